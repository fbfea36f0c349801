package org.d3sync.internal.cli.bench;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.JsonFlag;
import org.d3sync.internal.cli.console.JsonOutput;
import org.d3sync.internal.cli.console.Plural;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.lab.bench.LatencyBench;
import org.d3sync.internal.lab.network.SimTable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code d3sync bench latency}. */
@Command(
    name = "latency",
    header = "Measure how long a short message takes, for a few frames.",
    description = "On the emulated nRF24 at 10 %% loss: in a ring, and over four hops of a mesh.")
final class BenchLatencyCommand implements Callable<Integer> {
  @Spec private CommandSpec command;

  @Option(names = "--seed", paramLabel = "S", description = "The seed (default: 1).")
  private long seed = SimTable.DEFAULT_SEED;

  @Mixin private JsonFlag json;

  @Override
  public Integer call() {
    PrintWriter out = command.commandLine().getOut();
    JsonArray entries = new JsonArray();
    for (LatencyBench.Result result : LatencyBench.measure(seed)) {
      JsonObject entry = new JsonObject();
      entry.addProperty("nodes", result.nodes());
      entry.addProperty("slots", result.slots());
      entry.addProperty("slot_ns", result.slotNanos());
      entry.addProperty("hops", result.hops());
      entry.addProperty("reliable", result.reliable());
      entry.addProperty("latency_p50_ns", result.medianNanos());
      entry.addProperty("latency_p99_ns", result.p99Nanos());
      entries.add(entry);
      if (!json.isGiven()) {
        out.printf(
            "%s, %s, %d slots of %s: half within %s, 99 %% within %s%n",
            result.reliable() ? "reliable" : "best effort",
            Plural.of(result.hops(), "hop"),
            result.slots(),
            Durations.format(result.slotNanos()),
            Durations.rounded(result.medianNanos()),
            Durations.rounded(result.p99Nanos()));
      }
    }
    if (json.isGiven()) {
      JsonObject document = new JsonObject();
      document.addProperty("schema", 1);
      document.addProperty("seed", seed);
      document.add("results", entries);
      JsonOutput.print(out, document);
    }
    return ExitCode.GOOD;
  }
}
