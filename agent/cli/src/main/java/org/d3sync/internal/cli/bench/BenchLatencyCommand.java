package org.d3sync.internal.cli.bench;

import java.util.concurrent.Callable;
import org.d3sync.internal.lab.bench.LatencyBench;
import org.d3sync.internal.lab.bench.Row;
import org.d3sync.internal.lab.network.SimTable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code d3sync bench latency}. */
@Command(
    name = "latency",
    header = "Measure how long a short message takes, for a few frames.",
    description = "On the emulated nRF24 at 10 %% loss: in a ring, and over four hops of a mesh.")
final class BenchLatencyCommand implements Callable<Integer> {
  @Option(names = "--seed", paramLabel = "S", description = "The seed (default: 1).")
  private long seed = SimTable.DEFAULT_SEED;

  @Mixin private BenchReport report;

  @Override
  public Integer call() {
    return report
        .add(new Row().with("seed", seed).with("results", LatencyBench.measure(seed)))
        .finish();
  }
}
