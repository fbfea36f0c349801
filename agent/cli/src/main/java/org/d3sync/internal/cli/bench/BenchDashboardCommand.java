package org.d3sync.internal.cli.bench;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.JsonFlag;
import org.d3sync.internal.cli.console.JsonOutput;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.lab.bench.DashboardBench;
import org.d3sync.internal.lab.dashboard.Dashboard;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code d3sync bench dashboard}. */
@Command(
    name = "dashboard",
    header = "Measure how far the dashboard's event stream lags, and its heap.",
    description =
        "Synthetic nodes that all hear each other publish once a second through the embedded"
            + " broker. The lag is the age of the oldest state that the stream has not shown yet."
            + " The heap is read after a full collection, and includes the broker and the nodes.")
final class BenchDashboardCommand implements Callable<Integer> {
  private static final Setting<Integer> NODES = Setting.integer("nodes", 2, Dashboard.MAX_NODES);
  private static final Setting<Integer> SECONDS = Setting.integer("seconds", 1, 86_400);
  private static final double BYTES_PER_MIB = 1 << 20;

  @Spec private CommandSpec command;

  @Option(names = "--nodes", paramLabel = "N", description = "How many nodes (default: 256).")
  private int nodes = 256;

  @Option(
      names = "--seconds",
      paramLabel = "S",
      description =
          "How long, after a warm-up of " + DashboardBench.WARM_UP_SECONDS + " s (default: 600).")
  private int seconds = 600;

  @Mixin private JsonFlag json;

  @Override
  public Integer call() throws InterruptedException {
    NODES.checkFlag(nodes);
    SECONDS.checkFlag(seconds);
    PrintWriter out = command.commandLine().getOut();
    PrintWriter err = command.commandLine().getErr();
    DashboardBench.Result result;
    try (DashboardBench bench = new DashboardBench(nodes)) {
      err.println("Watch at " + bench.url());
      result = bench.run(seconds, sample -> print(json.isGiven() ? err : out, sample));
    }
    if (json.isGiven()) {
      JsonOutput.print(out, document(result));
    } else {
      out.printf(
          Locale.ROOT,
          "%d nodes for %d s: lag %d ms at the median, %d ms at 99 %%, %d ms at worst; %d messages unsent.%n",
          nodes,
          seconds,
          result.medianLagMillis(),
          result.p99LagMillis(),
          result.worstLagMillis(),
          result.unsent());
    }
    return ExitCode.GOOD;
  }

  private static void print(PrintWriter writer, DashboardBench.Sample sample) {
    writer.printf(
        Locale.ROOT,
        "%5d s  heap %6.1f MiB  worst lag %5d ms%n",
        sample.seconds(),
        (double) sample.heapBytes() / BYTES_PER_MIB,
        sample.worstLagMillis());
  }

  private JsonObject document(DashboardBench.Result result) {
    JsonObject document = new JsonObject();
    document.addProperty("schema", 1);
    document.addProperty("nodes", nodes);
    document.addProperty("seconds", seconds);
    document.addProperty("lag_median_ms", result.medianLagMillis());
    document.addProperty("lag_p99_ms", result.p99LagMillis());
    document.addProperty("lag_max_ms", result.worstLagMillis());
    document.addProperty("messages_unsent", result.unsent());
    JsonArray samples = new JsonArray();
    for (DashboardBench.Sample sample : result.samples()) {
      JsonObject entry = new JsonObject();
      entry.addProperty("seconds", sample.seconds());
      entry.addProperty("heap_bytes", sample.heapBytes());
      entry.addProperty("lag_max_ms", sample.worstLagMillis());
      samples.add(entry);
    }
    document.add("samples", samples);
    return document;
  }
}
