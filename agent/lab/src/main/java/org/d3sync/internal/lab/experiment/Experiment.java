package org.d3sync.internal.lab.experiment;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.TomlFile;
import org.d3sync.internal.config.syntax.VaryTable;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.text.Printable;

/**
 * A checked scenario file with a {@code [vary]} table.
 *
 * @param keys the varied ones, in the file's order
 */
public record Experiment(List<String> keys, List<Combination> combinations) {
  public static final int MAX_TRIALS = 1_000_000;
  private static final int DEFAULT_HOLD_FRAMES = 20;

  /**
   * One point of the grid.
   *
   * @param values of the varied keys, as text
   * @param holdFrames how long TDM must last for a trial to count as settled
   * @param endsEarly whether a trial ends then, which one that measures traffic does not
   */
  public record Combination(
      List<String> values, Scenario scenario, int holdFrames, boolean endsEarly) {
    public List<Long> seeds() {
      return LongStream.range(0, scenario.trials()).mapToObj(i -> scenario.seed() + i).toList();
    }

    /** Returns the frame from which holding counts: that of the last event. */
    int firstQuietFrame() {
      return Experiment.firstQuietFrame(scenario);
    }
  }

  /**
   * Checks every combination.
   *
   * @param reader makes a scenario of the file as each combination leaves it
   */
  public static Experiment read(TomlFile file, Function<TomlFile, Scenario> reader) {
    List<VaryTable.Combination> grid = VaryTable.combinations(file);
    Experiment experiment =
        new Experiment(
            List.copyOf(grid.get(0).values().keySet()),
            grid.stream().map(point -> read(point, reader)).toList());
    if (experiment.trials() > MAX_TRIALS) {
      throw file.table(VaryTable.TABLE)
          .error(
              "this takes %d trials, and the limit is %d. Lower trials, or list fewer values"
                  .formatted(experiment.trials(), MAX_TRIALS));
    }
    return experiment;
  }

  private static Combination read(
      VaryTable.Combination point, Function<TomlFile, Scenario> reader) {
    TomlFile file = point.file();
    try {
      Scenario scenario = reader.apply(file);
      return new Combination(
          List.copyOf(point.values().values()),
          scenario,
          holdFrames(file.table(Scenario.EXPERIMENT_TABLE), scenario),
          !scenario.spec().hasTraffic());
    } catch (InputException e) {
      if (point.values().isEmpty()) {
        throw e;
      }
      String values =
          describe(List.copyOf(point.values().keySet()), List.copyOf(point.values().values()));
      throw new InputException(e.getMessage() + "\nThe combination is: " + values, e);
    }
  }

  private static int holdFrames(Section table, Scenario scenario) {
    int quietFrames = scenario.spec().frames() - firstQuietFrame(scenario);
    int hold =
        table
            .get(Scenario.HOLD)
            .orElse(Math.max(1, Math.min(DEFAULT_HOLD_FRAMES, quietFrames / 2)));
    if (hold > quietFrames) {
      throw table.error(
          Scenario.HOLD,
          "is more than the %d frames that a trial has for it. Lower it, or raise [sim] frames"
              .formatted(quietFrames));
    }
    return hold;
  }

  private static int firstQuietFrame(Scenario scenario) {
    return scenario.events().stream().mapToInt(event -> (int) event.frame()).max().orElse(0);
  }

  public long trials() {
    return combinations.stream().mapToLong(each -> each.scenario().trials()).sum();
  }

  /** Returns a combination as {@code nodes = 4, alpha = 0.1}. */
  public String describe(Combination combination) {
    return describe(keys, combination.values());
  }

  static String describe(List<String> keys, List<String> values) {
    return IntStream.range(0, keys.size())
        .mapToObj(i -> keys.get(i) + " = " + Printable.shortened(values.get(i), 60))
        .collect(Collectors.joining(", "));
  }
}
