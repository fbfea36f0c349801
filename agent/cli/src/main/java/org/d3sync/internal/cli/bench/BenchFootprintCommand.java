package org.d3sync.internal.cli.bench;

import com.google.gson.JsonObject;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.JsonFlag;
import org.d3sync.internal.cli.console.JsonOutput;
import org.d3sync.internal.cli.console.ProgressBar;
import org.d3sync.internal.cli.process.ThisCommand;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.hal.Board;
import org.d3sync.internal.hal.linux.LinuxBoard;
import org.d3sync.internal.lab.bench.BrokerProcess;
import org.d3sync.internal.lab.bench.Footprint;
import org.d3sync.internal.lab.bench.Reconnects;
import org.d3sync.internal.runtime.Boards;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code d3sync bench footprint}. */
@Command(
    name = "footprint",
    header = "Measure a node's start-up time, memory and processor use.",
    description =
        "One `d3sync run` with MQTT among nine others on a simulated air, with 100 slots of 10 ms;"
            + " then a node's telemetry through many broker reconnects. Needs Linux and 1 GB.")
final class BenchFootprintCommand implements Callable<Integer> {
  private static final Logger LOG = LoggerFactory.getLogger(BenchFootprintCommand.class);
  private static final Setting<Integer> SECONDS = Setting.integer("seconds", 1, 86_400);
  private static final Setting<Integer> RECONNECTS = Setting.integer("reconnects", 1, 1_000_000);

  @Spec private CommandSpec command;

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

  @Mixin private JsonFlag json;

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
      try (ProgressBar bar =
          new ProgressBar(command.commandLine().getErr(), "reconnects", reconnects)) {
        cuts = Reconnects.measure(reconnects, board.timer(), broker.url(), bar::step);
      }
      LOG.info("Starting {} nodes, and watching the last for {} s", Footprint.NODES, seconds);
      node = Footprint.measure(seconds, ThisCommand.words(), broker.url(), Boards.prioritiser());
    }
    PrintWriter out = command.commandLine().getOut();
    if (json.isGiven()) {
      JsonOutput.print(out, json(node, cuts));
    } else {
      print(out, node, cuts);
    }
    return ExitCode.GOOD;
  }

  static void print(PrintWriter out, Footprint node, Reconnects cuts) {
    out.printf(
        Locale.ROOT,
        "listening after  %.2f s%npeak resident    %.1f MB%nprocessor        %.2f %% of a core%n"
            + "threads          %d%n%nreconnects  live heap  Java threads%n",
        (double) node.listeningNanos() / 1e9,
        (double) node.peakResidentBytes() / 1e6,
        100 * node.coreShare(),
        node.threads());
    printRow(out, cuts.count() / 10, cuts.early());
    printRow(out, cuts.count(), cuts.last());
  }

  private static void printRow(PrintWriter out, int reconnects, Reconnects.Sample sample) {
    out.printf(
        Locale.ROOT, "%10d%8d kB%14d%n", reconnects, sample.heapBytes() / 1000, sample.threads());
  }

  static JsonObject json(Footprint node, Reconnects cuts) {
    JsonObject document = new JsonObject();
    document.addProperty("schema", 1);
    document.addProperty("listening_ms", node.listeningNanos() / 1_000_000);
    document.addProperty("peak_resident_bytes", node.peakResidentBytes());
    document.addProperty("core_share", node.coreShare());
    document.addProperty("threads", node.threads());
    document.addProperty("reconnects", cuts.count());
    document.addProperty(
        "reconnects_heap_growth_bytes", cuts.last().heapBytes() - cuts.early().heapBytes());
    document.addProperty(
        "reconnects_thread_growth", cuts.last().threads() - cuts.early().threads());
    return document;
  }
}
