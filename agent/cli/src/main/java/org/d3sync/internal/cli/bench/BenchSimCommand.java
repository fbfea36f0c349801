package org.d3sync.internal.cli.bench;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Callable;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.ProgressBar;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.lab.bench.Row;
import org.d3sync.internal.lab.bench.SimSpeed;
import org.d3sync.internal.lab.network.SimTable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code d3sync bench sim}. */
@Command(
    name = "sim",
    header = "Measure how fast the simulator runs, and how it scales.",
    description = "On the emulated nRF24, with 12 slots of 5 ms a node. Of three runs, the median.")
final class BenchSimCommand implements Callable<Integer> {
  private static final Setting<Integer> RECEPTIONS =
      Setting.integer("receptions", 10_000, 1_000_000_000);
  private static final List<Integer> NODE_COUNTS = List.of(10, 100, 256);
  private static final int ROUNDS = 3;

  @Option(
      names = "--receptions",
      paramLabel = "R",
      description = "The length of each run, in beacons received (default: 5000000).")
  private int receptions = 5_000_000;

  @Mixin private BenchReport report;

  @Override
  public Integer call() {
    RECEPTIONS.checkFlag(receptions);
    report.add(new Row().with("runs", medianRuns()));
    Row trials = SimSpeed.trials(receptions, SimTable.DEFAULT_SEED);
    report.add(trials).finish();
    return trials.json().get("parallel_same_results").getAsBoolean()
        ? ExitCode.GOOD
        : ExitCode.FAILED;
  }

  /** The sizes take turns, so that the compiler's warm-up and any other load hit them alike. */
  private List<Row> medianRuns() {
    List<Row> all = new ArrayList<>();
    try (ProgressBar bar = report.progress("sim", (long) ROUNDS * NODE_COUNTS.size())) {
      for (int round = 0; round < ROUNDS; round++) {
        for (int nodes : NODE_COUNTS) {
          all.add(SimSpeed.run(nodes, receptions, SimTable.DEFAULT_SEED));
          bar.step();
        }
      }
    }
    all.sort(Comparator.comparingDouble(run -> run.get("reception_ns")));
    return NODE_COUNTS.stream()
        .map(
            nodes -> all.stream().filter(run -> run.get("nodes") == nodes).toList().get(ROUNDS / 2))
        .toList();
  }
}
