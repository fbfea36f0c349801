package org.d3sync.internal.lab.broker;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Set;
import org.apache.activemq.artemis.core.security.CheckType;
import org.apache.activemq.artemis.core.security.Role;
import org.apache.activemq.artemis.spi.core.security.ActiveMQSecurityManager;
import org.jspecify.annotations.Nullable;

/** The embedded broker's one user, who may use every topic but not manage the broker. */
public final class Login implements ActiveMQSecurityManager {
  private final String username;
  private final byte[] password;

  public Login(String username, String password) {
    this.username = username;
    this.password = password.getBytes(StandardCharsets.UTF_8);
  }

  @Override
  public boolean validateUser(@Nullable String user, @Nullable String given) {
    return username.equals(user)
        && given != null
        && MessageDigest.isEqual(given.getBytes(StandardCharsets.UTF_8), password);
  }

  @Override
  public boolean validateUserAndRole(
      @Nullable String user, @Nullable String given, Set<Role> roles, CheckType check) {
    return check != CheckType.MANAGE && validateUser(user, given);
  }
}
