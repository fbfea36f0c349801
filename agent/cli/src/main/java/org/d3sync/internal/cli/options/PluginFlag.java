package org.d3sync.internal.cli.options;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.d3sync.internal.config.plugin.Plugins;
import org.d3sync.internal.config.syntax.Section;
import picocli.CommandLine.Option;

/** {@code --plugin}, for commands that read scenarios. */
public final class PluginFlag {
  @Option(
      names = "--plugin",
      paramLabel = "JAR",
      description = "A jar with update rules of your own, in place of the file's. May be repeated.")
  private List<String> jars = new ArrayList<>();

  /** Lays the flag over a {@code [sim]} table. */
  public Section override(Section table) {
    return table.withFlags(Plugins.FLAG, jars);
  }

  public List<Path> jars() {
    return jars.stream().map(Path::of).toList();
  }

  /** Returns the flags as they were given. */
  public List<String> words() {
    return jars.stream().flatMap(jar -> Stream.of("--plugin", jar)).toList();
  }
}
