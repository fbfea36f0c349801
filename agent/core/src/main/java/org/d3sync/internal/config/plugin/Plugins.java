package org.d3sync.internal.config.plugin;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import org.d3sync.internal.config.network.NetworkKey;
import org.d3sync.internal.config.syntax.FilePaths;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.config.syntax.TomlSyntax;
import org.d3sync.internal.mac.PluginRule;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.mac.RuleName;

/**
 * The users' rules that a node or a scenario can name.
 *
 * @param jars where they come from
 */
public record Plugins(List<Path> jars, Map<String, Plugin> byName) {
  public static final Plugins NONE = new Plugins(List.of(), Map.of());

  private static final int MAX_JARS = 32;

  /** The key of {@code [node]} and of {@code [sim]}. */
  public static final Setting<List<String>> KEY = jarList("plugins");

  /** The flag, whose name is a key of {@code [sim]} as well. */
  public static final Setting<List<String>> FLAG = jarList("plugin");

  private static Setting<List<String>> jarList(String key) {
    Setting<String> path = FilePaths.setting(key);
    return Setting.of(
        key,
        "a list of up to " + MAX_JARS + " jar files, such as [\"my-rule.jar\"]",
        raw -> {
          List<?> items = raw instanceof List<?> list ? list : List.of(raw);
          List<String> paths = items.stream().flatMap(item -> path.read(item).stream()).toList();
          return Optional.of(paths)
              .filter(all -> all.size() == items.size() && all.size() <= MAX_JARS);
        });
  }

  /**
   * Loads the jars that the table names, which runs their code. The flag takes the place of the
   * file's jars.
   *
   * @throws InputException if a jar or a rule in it is unusable
   */
  public static Plugins read(Section table) {
    Setting<List<String>> key = table.has(FLAG) ? FLAG : KEY;
    if (table.has(FLAG) && table.has(KEY) && !table.isFlag(FLAG)) {
      throw table.error(FLAG, "and plugins are the same setting. List all jars in plugins");
    }
    List<Path> jars = table.readableFiles(key);
    return jars.isEmpty()
        ? NONE
        : PluginLoader.load(jars, complaint -> table.error(key, complaint));
  }

  /** Returns the line of a node file that names these jars. */
  public String toToml() {
    return TomlSyntax.line(KEY.key(), jars.stream().map(Path::toString).toList());
  }

  /** Returns the table with its {@code rule} checked, which may name one of these. */
  public Section checkRule(Section networkTable) {
    return networkTable.checkedBy(NetworkKey.ruleAmong(rules()));
  }

  /** Returns the built-in rules, and each of these on a ring and in a mesh. */
  public List<RuleName> rules() {
    List<RuleName> known = new ArrayList<>(List.of(Rule.values()));
    for (String name : new TreeSet<>(byName.keySet())) {
      known.add(new PluginRule(name, false));
      known.add(new PluginRule(name, true));
    }
    return known;
  }
}
