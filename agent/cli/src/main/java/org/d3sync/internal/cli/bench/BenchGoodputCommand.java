package org.d3sync.internal.cli.bench;

import java.util.List;
import java.util.concurrent.Callable;
import org.d3sync.internal.cli.console.ProgressBar;
import org.d3sync.internal.lab.bench.GoodputBench;
import org.d3sync.internal.lab.bench.Row;
import org.d3sync.internal.lab.network.SimTable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code d3sync bench goodput}. */
@Command(
    name = "goodput",
    header = "Compare what saturated nodes deliver with a lone sender, CSMA and ALOHA.",
    description =
        "On the emulated nRF24 at 1 Mbps, with 20 slots of 5 ms a node and no loss."
            + " lone sleeps until the radio's interrupt, as the agent does, and lone_spinning"
            + " busy-waits. CSMA senses ideally and at once, and then needs the chip's turnaround."
            + " The rates at 2 Mbps and of reliable messages are those of ten agents.")
final class BenchGoodputCommand implements Callable<Integer> {
  private static final List<Integer> NODE_COUNTS = List.of(4, 10, 20);
  private static final long SPAN_NANOS = 10_000_000_000L;

  @Option(names = "--seed", paramLabel = "S", description = "The seed (default: 1).")
  private long seed = SimTable.DEFAULT_SEED;

  @Mixin private BenchReport report;

  @Override
  public Integer call() {
    Row figures;
    try (ProgressBar bar = report.progress("goodput", NODE_COUNTS.size())) {
      figures = new GoodputBench(seed, SPAN_NANOS).measure(NODE_COUNTS, bar::step);
    }
    return report.add(figures).finish();
  }
}
