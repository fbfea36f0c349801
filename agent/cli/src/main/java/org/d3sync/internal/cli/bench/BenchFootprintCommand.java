package org.d3sync.internal.cli.bench;

import java.util.concurrent.Callable;
import org.d3sync.internal.cli.console.ProgressBar;
import org.d3sync.internal.cli.process.ThisCommand;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.hal.Board;
import org.d3sync.internal.hal.linux.LinuxBoard;
import org.d3sync.internal.lab.bench.BrokerProcess;
import org.d3sync.internal.lab.bench.Footprint;
import org.d3sync.internal.lab.bench.Reconnects;
import org.d3sync.internal.lab.bench.Row;
import org.d3sync.internal.runtime.Boards;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code d3sync bench footprint}. */
@Command(
    name = "footprint",
    header = "Measure a node's start-up time, memory and processor use.",
    description =
        "One `d3sync run` with a key, a store and MQTT among nine others on a simulated air, with"
            + " 100 slots of 10 ms; then a node's telemetry through many broker reconnects. Needs Linux and 1 GB.")
final class BenchFootprintCommand implements Callable<Integer> {
  private static final Logger LOG = LoggerFactory.getLogger(BenchFootprintCommand.class);
  private static final Setting<Integer> SECONDS = Setting.integer("seconds", 1, 86_400);
  private static final Setting<Integer> RECONNECTS = Setting.integer("reconnects", 1, 1_000_000);

  @Option(
      names = "--seconds",
      paramLabel = "S",
      description = "How long the node is watched once it has joined (default: 60).")
  private int seconds = 60;

  @Option(
      names = "--reconnects",
      paramLabel = "N",
      description = "How many; three take a second (default: 1000).")
  private int reconnects = 1000;

  @Mixin private BenchReport report;

  @Override
  public Integer call() throws InterruptedException {
    SECONDS.checkFlag(seconds);
    RECONNECTS.checkFlag(reconnects);
    Footprint node;
    Reconnects cuts;
    try (Board board = LinuxBoard.open();
        BrokerProcess broker = new BrokerProcess()) {
      // First, since the threads that wait for child processes would blur the count.
      LOG.info("Cutting a connection to the broker {} times", reconnects);
      try (ProgressBar bar = report.progress("reconnects", reconnects)) {
        cuts = Reconnects.measure(reconnects, board.timer(), broker.url(), bar::step);
      }
      LOG.info("Starting {} nodes, and watching the last for {} s", Footprint.NODES, seconds);
      node = Footprint.measure(seconds, ThisCommand.words(), broker.url(), Boards.prioritiser());
    }
    Row figures =
        new Row()
            .with("listening_ms", node.listeningNanos() / 1_000_000)
            .with("peak_resident_bytes", node.peakResidentBytes())
            .with("core_share", node.coreShare())
            .with("threads", node.threads())
            .with("reconnects", cuts.count())
            .with(
                "reconnects_heap_growth_bytes", cuts.last().heapBytes() - cuts.early().heapBytes())
            .with("reconnects_thread_growth", cuts.last().threads() - cuts.early().threads());
    return report.add(figures).finish();
  }
}
