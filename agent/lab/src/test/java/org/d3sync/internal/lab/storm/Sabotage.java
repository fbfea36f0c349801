package org.d3sync.internal.lab.storm;

import static net.bytebuddy.matcher.ElementMatchers.named;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.Method;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.agent.ByteBuddyAgent;
import net.bytebuddy.dynamic.loading.ClassReloadingStrategy;
import net.bytebuddy.implementation.Implementation;
import net.bytebuddy.implementation.StubMethod;

/**
 * Empties one method of the product in this JVM until it is closed, so that the method does nothing
 * and returns 0 or false. The product thus needs no switch for being broken.
 */
final class Sabotage implements AutoCloseable {
  private final Class<?> victim;
  private final ClassReloadingStrategy reloading;

  Sabotage(String className, String methodName) throws ClassNotFoundException {
    victim = Class.forName("org.d3sync.internal." + className);
    assertThat(victim.getDeclaredMethods()).extracting(Method::getName).contains(methodName);
    reloading = ClassReloadingStrategy.of(ByteBuddyAgent.install());
    new ByteBuddy()
        .with(Implementation.Context.Disabled.Factory.INSTANCE)
        .redefine(victim)
        .method(named(methodName))
        .intercept(StubMethod.INSTANCE)
        .make()
        .load(victim.getClassLoader(), reloading);
  }

  @Override
  public void close() throws IOException {
    reloading.reset(victim);
  }
}
