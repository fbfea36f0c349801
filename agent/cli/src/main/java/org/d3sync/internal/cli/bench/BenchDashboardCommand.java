package org.d3sync.internal.cli.bench;

import java.util.concurrent.Callable;
import org.d3sync.internal.cli.console.ProgressBar;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.lab.bench.DashboardBench;
import org.d3sync.internal.lab.bench.Row;
import org.d3sync.internal.lab.dashboard.Dashboard;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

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

  @Option(names = "--nodes", paramLabel = "N", description = "How many nodes (default: 256).")
  private int nodes = 256;

  @Option(
      names = "--seconds",
      paramLabel = "S",
      description =
          "How long, after a warm-up of " + DashboardBench.WARM_UP_SECONDS + " s (default: 600).")
  private int seconds = 600;

  @Mixin private BenchReport report;

  @Override
  public Integer call() throws InterruptedException {
    NODES.checkFlag(nodes);
    SECONDS.checkFlag(seconds);
    try (DashboardBench bench = new DashboardBench(nodes)) {
      report.notes().println("Watch at " + bench.url());
      report.notes().flush();
      Row figures;
      try (ProgressBar bar = report.progress("dashboard", seconds)) {
        figures = bench.run(seconds, bar::step);
      }
      return report.add(figures).finish();
    }
  }
}
