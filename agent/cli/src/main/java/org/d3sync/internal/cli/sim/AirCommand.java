package org.d3sync.internal.cli.sim;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.options.PcapFlag;
import org.d3sync.internal.cli.options.TopologyFlags;
import org.d3sync.internal.cli.process.StopSignal;
import org.d3sync.internal.config.host.AirAddress;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.hal.linux.RealTimePriority;
import org.d3sync.internal.lab.air.OpenAir;
import org.d3sync.internal.lab.network.AirFiles;
import org.d3sync.internal.lab.network.SimTable;
import org.d3sync.internal.lab.topology.TopologyKeys;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.runtime.Boards;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code d3sync air}. */
@Command(
    name = "air",
    header = "Run a simulated air that separate agents join.",
    description =
        "Emulates a radio for each `d3sync run` on this machine whose node file names a board"
            + " such as \"sim-nrf24\". Prints who joins and leaves, and when the schedule is TDM,"
            + " until Ctrl-C or SIGTERM. Each agent needs its own name and socket in [node].",
    footer = "%nExample: d3sync air --loss 0.1")
public final class AirCommand implements Callable<Integer> {
  private static final Logger LOG = LoggerFactory.getLogger(AirCommand.class);

  /** A reader that is further behind loses lines, and never holds up the air. */
  private static final int BACKLOG_LINES = 1000;

  @Spec private CommandSpec spec;

  @Option(
      names = "--socket",
      paramLabel = "PATH",
      description =
          "Where to listen; radio.air in the node files (default: /tmp/d3sync-USER-air.sock).")
  private @Nullable Path socket;

  @Option(
      names = "--loss",
      paramLabel = "P",
      description = "Chance that a packet is lost, for each receiver, from 0 to 1.")
  private @Nullable String loss;

  @Option(
      names = "--seed",
      paramLabel = "S",
      description = "Seed of the losses and the shadowing (default: 1).")
  private @Nullable String seed;

  @Option(
      names = "--air-log",
      paramLabel = "FILE",
      description = "Write every transmission to this CSV file.")
  private @Nullable Path airLog;

  @Mixin private PcapFlag pcap;

  @Mixin private TopologyFlags topology;

  @Option(
      names = "--nodes",
      paramLabel = "N",
      description =
          "The places of a shape. A node whose name ends in a number takes that one (default: 6).")
  private @Nullable String nodes;

  @Override
  public Integer call() {
    Section flags =
        topology
            .override(Section.empty())
            .withFlag(SimTable.NODES, nodes)
            .withFlag(SimTable.LOSS, loss)
            .withFlag(SimTable.SEED, seed);
    double lossShare = flags.get(SimTable.LOSS).orElse(0.0);
    long lossSeed = flags.get(SimTable.SEED).orElse(1L);
    TopologyPlan plan = TopologyKeys.read(flags);
    int places = TopologyKeys.nodes(plan, flags, SimTable.NODES, SimTable.DEFAULT_NODES);
    // Who is out of range depends on the radios, which are yet to join.
    (plan instanceof TopologyPlan.Placed placed ? placed.fileWarnings() : plan.warnings())
        .forEach(LOG::warn);
    Path path = socket == null ? AirAddress.standard() : socket.toAbsolutePath();
    // The log comes last, so that a second air that is refused leaves the first one's log alone.
    try (StopSignal stop = new StopSignal();
        Printer printer = new Printer(spec.commandLine().getOut());
        OpenAir air =
            new OpenAir(
                path, lossSeed, lossShare, plan, places, printer::print, Boards::prioritise);
        AirFiles log = new AirFiles(airLog, pcap.file())) {
      air.observe(packet -> log.add(0, packet));
      printer.print(
          "The air is at " + path + ". Nodes with board = \"sim-nrf24\" can join. Ctrl-C ends it.");
      RealTimePriority.requestForCollector();
      RealTimePriority.request().ifPresent(LOG::warn);
      air.serve(() -> !stop.isRequested());
    }
    return ExitCode.GOOD;
  }

  /** Prints lines on a thread of its own. */
  private static final class Printer implements AutoCloseable {
    private final PrintWriter out;
    private final ExecutorService thread =
        new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(BACKLOG_LINES),
            new ThreadPoolExecutor.DiscardOldestPolicy());

    Printer(PrintWriter out) {
      this.out = out;
    }

    void print(String line) {
      thread.execute(() -> out.println(line));
    }

    @Override
    public void close() {
      thread.shutdown();
      try {
        thread.awaitTermination(1, TimeUnit.SECONDS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
