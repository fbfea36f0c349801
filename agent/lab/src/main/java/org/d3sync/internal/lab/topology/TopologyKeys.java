package org.d3sync.internal.lab.topology;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.sim.physics.PathLoss;
import org.d3sync.internal.sim.physics.Terrain;
import org.d3sync.internal.text.Printable;

/** The keys and flags that name a topology. */
public final class TopologyKeys {
  public static final int MAX_NODES = 1024;
  public static final String CHOICES =
      "line, loop, star, grid:5x5, field, or a file of positions, links or a K7 trace";

  public static final Setting<String> TOPOLOGY = Setting.text("topology", 4096);

  /** Which of a trace's channels to take. */
  public static final Setting<Integer> CHANNEL = Setting.integer("channel", 0, 9999);

  public static final Setting<Terrain> TERRAIN =
      Setting.choice("terrain", List.of(Terrain.values()), Terrain::key);
  public static final Setting<Double> PATH_LOSS_EXPONENT =
      Setting.number("path_loss_exponent", 1, 8);
  public static final Setting<Double> SHADOWING_DB = Setting.number("shadowing_db", 0, 20);
  public static final Setting<Double> FADING_DB = Setting.number("fading_db", 0, 20);

  private static final List<Setting<?>> PHYSICS =
      List.of(TERRAIN, PATH_LOSS_EXPONENT, SHADOWING_DB, FADING_DB);

  private static final Pattern GRID =
      Pattern.compile("(?i)grid\\s*:\\s*([0-9]{1,4})\\s*[x×]\\s*([0-9]{1,4})");

  private TopologyKeys() {}

  /** Reads the topology that a table or its flags name, and its file if it has one. */
  public static TopologyPlan read(Section table) {
    TopologyPlan plan = named(table);
    for (Setting<?> key : PHYSICS) {
      if (table.has(key) && !(plan instanceof TopologyPlan.Placed)) {
        throw table.error(
            key,
            "needs positions, and the topology %s has none. Set topology to a file of them, or remove it"
                .formatted(plan.name()));
      }
    }
    return plan;
  }

  /** Reads a file that no table names. */
  public static TopologyPlan file(Path file) {
    return TopologyFile.read(Printable.revealed(file), file, Section.empty());
  }

  private static TopologyPlan named(Section table) {
    String name = table.get(TOPOLOGY).orElse(TopologyPlan.everyone().name());
    Optional<TopologyPlan> builtIn = builtIn(name, table);
    if (builtIn.isPresent()) {
      refuseChannel(table);
      return builtIn.get();
    }
    Path file = table.path(TOPOLOGY).orElseThrow();
    if (!Files.exists(file)) {
      throw table.error(
          TOPOLOGY,
          "must be %s, and there is no file %s".formatted(CHOICES, Printable.revealed(file)));
    }
    return TopologyFile.read(name, file, table);
  }

  static void refuseChannel(Section table) {
    if (table.has(CHANNEL)) {
      throw table.error(CHANNEL, "chooses among the channels of a K7 topology. Remove it");
    }
  }

  /** An exponent of the user's own is the whole law, so the ground's reflection goes with it. */
  static PathLoss pathLoss(Section table) {
    PathLoss terrain = table.get(TERRAIN).orElse(Terrain.RURAL).pathLoss();
    return new PathLoss(
        table.get(PATH_LOSS_EXPONENT).orElse(terrain.exponent()),
        terrain.reflectsOffGround() && !table.has(PATH_LOSS_EXPONENT),
        table.get(SHADOWING_DB).orElse(terrain.shadowingDb()),
        table.get(FADING_DB).orElse(terrain.fadingDb()));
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
