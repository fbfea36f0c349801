package org.d3sync.internal.cli.bench;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.JsonFlag;
import org.d3sync.internal.cli.console.JsonOutput;
import org.d3sync.internal.cli.console.ProgressBar;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.lab.bench.SimSpeed;
import org.d3sync.internal.lab.network.SimTable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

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

  @Spec private CommandSpec command;

  @Option(
      names = "--receptions",
      paramLabel = "R",
      description = "The length of each run, in beacons received (default: 5000000).")
  private int receptions = 5_000_000;

  @Mixin private JsonFlag json;

  @Override
  public Integer call() {
    RECEPTIONS.checkFlag(receptions);
    List<SimSpeed.Run> runs = medianRuns();
    SimSpeed.Trials trials = SimSpeed.trials(receptions, SimTable.DEFAULT_SEED);
    PrintWriter out = command.commandLine().getOut();
    if (json.isGiven()) {
      JsonOutput.print(out, json(runs, trials));
    } else {
      print(out, runs, trials);
    }
    return trials.sameResults() ? ExitCode.GOOD : ExitCode.FAILED;
  }

  /** The sizes take turns, so that the compiler's warm-up and any other load hit them alike. */
  private List<SimSpeed.Run> medianRuns() {
    List<SimSpeed.Run> all = new ArrayList<>();
    int total = ROUNDS * NODE_COUNTS.size();
    try (ProgressBar bar = new ProgressBar(command.commandLine().getErr(), "sim", total)) {
      for (int round = 0; round < ROUNDS; round++) {
        for (int nodes : NODE_COUNTS) {
          all.add(SimSpeed.run(nodes, receptions, SimTable.DEFAULT_SEED));
          bar.step();
        }
      }
    }
    all.sort(Comparator.comparingDouble(SimSpeed.Run::receptionNanos));
    return NODE_COUNTS.stream()
        .map(nodes -> all.stream().filter(run -> run.nodes() == nodes).toList().get(ROUNDS / 2))
        .toList();
  }

  static void print(PrintWriter out, List<SimSpeed.Run> runs, SimSpeed.Trials trials) {
    out.println("nodes   frames  times real time  ns a reception  of the first  heap grew");
    for (SimSpeed.Run run : runs) {
      out.printf(
          Locale.ROOT,
          "%5d%9d%17.0f%16.0f%14.2f%8d kB%n",
          run.nodes(),
          run.frames(),
          run.speedUp(),
          run.receptionNanos(),
          run.receptionNanos() / runs.get(0).receptionNanos(),
          run.heapGrowthBytes() / 1000);
    }
    out.printf(
        Locale.ROOT,
        "%n%d trials on %d cores ran %.2f times as fast as on one, with %s results.%n",
        trials.trials(),
        trials.cores(),
        trials.speedUp(),
        trials.sameResults() ? "the same" : "DIFFERENT");
  }

  static JsonObject json(List<SimSpeed.Run> runs, SimSpeed.Trials trials) {
    JsonArray entries = new JsonArray();
    for (SimSpeed.Run run : runs) {
      JsonObject entry = new JsonObject();
      entry.addProperty("nodes", run.nodes());
      entry.addProperty("frames", run.frames());
      entry.addProperty("times_real_time", run.speedUp());
      entry.addProperty("reception_ns", run.receptionNanos());
      entry.addProperty("heap_growth_bytes", run.heapGrowthBytes());
      entries.add(entry);
    }
    JsonObject document = new JsonObject();
    document.addProperty("schema", 1);
    document.add("runs", entries);
    document.addProperty("cores", trials.cores());
    document.addProperty("parallel_speed_up", trials.speedUp());
    document.addProperty("parallel_same_results", trials.sameResults());
    return document;
  }
}
