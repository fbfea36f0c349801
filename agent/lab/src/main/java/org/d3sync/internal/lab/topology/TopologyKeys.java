package org.d3sync.internal.lab.topology;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.text.Printable;

/** The keys and flags that name a topology. */
public final class TopologyKeys {
  public static final int MAX_NODES = 1024;
  public static final String CHOICES = "line, loop, star, grid:5x5, field, or a CSV or K7 file";

  public static final Setting<String> TOPOLOGY = Setting.text("topology", 4096);

  /** Which of a trace's channels to take. */
  public static final Setting<Integer> CHANNEL = Setting.integer("channel", 0, 9999);

  private static final Pattern GRID =
      Pattern.compile("(?i)grid\\s*:\\s*([0-9]{1,4})\\s*[x×]\\s*([0-9]{1,4})");

  private TopologyKeys() {}

  /** Reads the topology that a table or its flags name, and its file if it has one. */
  public static TopologyPlan read(Section table) {
    String name = table.get(TOPOLOGY).orElse(TopologyPlan.everyone().name());
    Optional<TopologyPlan> builtIn = builtIn(name, table);
    if (builtIn.isPresent()) {
      if (table.has(CHANNEL)) {
        throw table.error(CHANNEL, "chooses among the channels of a K7 topology. Remove it");
      }
      return builtIn.get();
    }
    Path file = table.path(TOPOLOGY).orElseThrow();
    if (!Files.exists(file)) {
      throw table.error(
          TOPOLOGY,
          "must be %s, and there is no file %s".formatted(CHOICES, Printable.revealed(file)));
    }
    return new TopologyPlan.Fixed(name, TopologyFile.read(file, table.get(CHANNEL)));
  }

  private static Optional<TopologyPlan> builtIn(String name, Section table) {
    Matcher grid = GRID.matcher(name);
    if (grid.matches()) {
      int columns = Integer.parseInt(grid.group(1));
      int rows = Integer.parseInt(grid.group(2));
      if (columns * rows < 1 || columns * rows > MAX_NODES) {
        throw table.error(
            TOPOLOGY,
            "has %d nodes. Choose a grid of 1 to %d".formatted(columns * rows, MAX_NODES));
      }
      return Optional.of(Shape.grid(columns, rows));
    }
    return Stream.concat(
            Stream.of(TopologyPlan.everyone()), Stream.of(Shape.values()).map(Shape::plan))
        .filter(plan -> plan.name().equalsIgnoreCase(name))
        .findFirst();
  }

  /** Returns the number of nodes, from the topology or the key, which must agree. */
  public static int nodes(TopologyPlan plan, Section table, Setting<Integer> key, int otherwise) {
    int nodes = table.get(key).orElse(plan.nodes().orElse(otherwise));
    if (nodes != plan.nodes().orElse(nodes)) {
      throw table.error(
          key,
          "is %d, but the topology %s has %d nodes. Leave it out"
              .formatted(nodes, plan.name(), plan.nodes().orElseThrow()));
    }
    return nodes;
  }
}
