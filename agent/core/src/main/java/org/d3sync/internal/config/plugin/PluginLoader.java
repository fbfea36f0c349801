package org.d3sync.internal.config.plugin;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.function.Function;
import java.util.jar.JarFile;
import org.d3sync.internal.config.syntax.Echo;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.mac.PluginRule;
import org.d3sync.internal.mac.RuleName;
import org.d3sync.internal.text.Printable;
import org.d3sync.rule.SlotRule;

/**
 * Finds the rules in users' jars. They share one class loader, so a jar may be a rule's library.
 */
final class PluginLoader {
  private record Stamp(Path jar, long bytes, FileTime modified) {}

  /** An experiment names the same jars in each of thousands of combinations. */
  private static final Map<List<Stamp>, Plugins> LOADED = new HashMap<>();

  private PluginLoader() {}

  /** Loads the jars. {@code refusal} is given a complaint that follows the name of their key. */
  static synchronized Plugins load(List<Path> jars, Function<String, InputException> refusal) {
    List<Stamp> stamps = new ArrayList<>();
    List<URL> urls = new ArrayList<>();
    for (Path jar : jars) {
      try {
        new JarFile(jar.toFile()).close();
        Path absolute = jar.toAbsolutePath();
        stamps.add(new Stamp(absolute, Files.size(jar), Files.getLastModifiedTime(jar)));
        urls.add(absolute.toUri().toURL());
      } catch (IOException e) {
        throw refusal.apply(
            "names %s, which is no jar or is damaged. Name the jar that your build has made"
                .formatted(Printable.revealed(jar)));
      }
    }
    return LOADED.computeIfAbsent(
        stamps, key -> new Plugins(key.stream().map(Stamp::jar).toList(), rulesIn(urls, refusal)));
  }

  private static Map<String, Plugin> rulesIn(
      List<URL> urls, Function<String, InputException> refusal) {
    // It stays open for as long as the process, since classes load as a rule first needs them.
    ClassLoader loader =
        new URLClassLoader(urls.toArray(URL[]::new), SlotRule.class.getClassLoader());
    Map<String, Plugin> rules = new HashMap<>();
    for (ServiceLoader.Provider<SlotRule> provider : providers(loader, refusal)) {
      String name = nameOf(provider, refusal);
      if (rules.put(name, new Plugin(provider)) != null) {
        throw refusal.apply(
            "has two rules named " + Echo.quoted(name) + ". Rename one, or leave its jar out");
      }
    }
    if (rules.isEmpty()) {
      throw refusal.apply(
          "names no jar with a rule. Write your class's full name in the jar's META-INF/services/"
              + SlotRule.class.getName());
    }
    return Map.copyOf(rules);
  }

  private static List<ServiceLoader.Provider<SlotRule>> providers(
      ClassLoader loader, Function<String, InputException> refusal) {
    try {
      return ServiceLoader.load(SlotRule.class, loader).stream().toList();
    } catch (UnsupportedClassVersionError e) {
      throw refusal.apply(
          "has a rule that was compiled for a newer Java than this one, %d. Compile it with --release 17"
              .formatted(Runtime.version().feature()));
    } catch (ServiceConfigurationError | LinkageError e) {
      throw refusal.apply(
          "has a rule that cannot be loaded (%s). It must be a public class that implements SlotRule and has a public constructor without parameters, and its libraries must be listed too"
              .formatted(Printable.masked(String.valueOf(e.getMessage()))));
    }
  }

  private static String nameOf(
      ServiceLoader.Provider<SlotRule> provider, Function<String, InputException> refusal) {
    String type = provider.type().getName();
    String name;
    try {
      name = Objects.requireNonNull(provider.get().name(), "name() returned null");
    } catch (RuntimeException | ServiceConfigurationError | LinkageError e) {
      Throwable cause = e;
      while (cause.getCause() != null && !(cause instanceof RuntimeException)) {
        cause = cause.getCause();
      }
      throw refusal.apply(
          "has the rule %s, which threw %s. Mend its constructor or its name()"
              .formatted(type, Printable.masked(cause.toString())));
    }
    if (!(RuleName.of(name).orElse(null) instanceof PluginRule rule) || rule.isMesh()) {
      throw refusal.apply(
          "has the rule %s, whose name is %s. Choose up to 32 of a-z, 0-9, - and _, with a letter first, and no built-in rule's name"
              .formatted(type, Echo.quoted(name)));
    }
    return name;
  }
}
