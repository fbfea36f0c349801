package org.d3sync.internal.cli.bench;

import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.HdrHistogram.Histogram;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.JsonFlag;
import org.d3sync.internal.cli.console.JsonOutput;
import org.d3sync.internal.cli.console.ProgressBar;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.hal.Board;
import org.d3sync.internal.hal.linux.LinuxBoard;
import org.d3sync.internal.hal.linux.RealTimePriority;
import org.d3sync.internal.lab.bench.BrokerProcess;
import org.d3sync.internal.lab.bench.Cyclictest;
import org.d3sync.internal.lab.bench.TimingBench;
import org.d3sync.internal.node.SlotBudget;
import org.d3sync.internal.runtime.JitWarmUp;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code d3sync bench timing}. */
@Command(
    name = "timing",
    header = "Measure how late this machine fires, and which slot is safe on it.",
    description =
        "Runs the agent's loop on the Linux timer, with telemetry, firing every 4 ms. No radio is"
            + " needed and nothing is sent. If cyclictest is installed (rt-tests), the two take"
            + " turns at the same priority.")
final class BenchTimingCommand implements Callable<Integer> {
  private static final Logger LOG = LoggerFactory.getLogger(BenchTimingCommand.class);
  private static final Setting<Integer> SECONDS = Setting.integer("seconds", 1, 86_400);
  private static final long FIRST_CONNECTION_NANOS = 2_000_000_000;
  private static final int TURN_SECONDS = 10;

  @Spec private CommandSpec command;

  @Option(
      names = "--seconds",
      paramLabel = "S",
      description = "How long the agent runs, and cyclictest as long again (default: 30).")
  private int seconds = 30;

  @Mixin private JsonFlag json;

  @Override
  public Integer call() {
    SECONDS.checkFlag(seconds);
    TimingBench bench = new TimingBench();
    boolean realTime;
    try (Board board = LinuxBoard.open();
        BrokerProcess broker = new BrokerProcess()) {
      JitWarmUp.run();
      RealTimePriority.requestForCollector();
      Optional<String> refusal = RealTimePriority.request();
      refusal.ifPresent(LOG::warn);
      realTime = refusal.isEmpty();
      measure(bench, board, broker, realTime ? RealTimePriority.PRIORITY : 0);
    }
    PrintWriter out = command.commandLine().getOut();
    if (json.isGiven()) {
      JsonOutput.print(out, json(bench, realTime));
    } else {
      print(out, bench);
    }
    return ExitCode.GOOD;
  }

  private void measure(TimingBench bench, Board board, BrokerProcess broker, int priority) {
    Optional<Cyclictest> rival = Cyclictest.find(priority);
    if (rival.isEmpty()) {
      LOG.info("For a comparison with C, install cyclictest: sudo apt install rt-tests");
    }
    // The MQTT client loads its classes at the first connection, while a node is still listening.
    new TimingBench().runAgent(board.timer(), broker.url(), FIRST_CONNECTION_NANOS);
    int turns = (seconds + TURN_SECONDS - 1) / TURN_SECONDS;
    long turnNanos = seconds * 1_000_000_000L / turns;
    try (ProgressBar bar = new ProgressBar(command.commandLine().getErr(), "timing", turns)) {
      for (int turn = 0; turn < turns; turn++) {
        bench.runAgent(board.timer(), broker.url(), turnNanos);
        try {
          if (rival.isPresent()) {
            bench.runCyclictest(rival.get(), turnNanos);
          }
        } catch (IOException e) {
          LOG.warn("Going on without cyclictest, which may need root. It said: {}", e.getMessage());
          rival = Optional.empty();
        }
        bar.step();
      }
    }
  }

  static void print(PrintWriter out, TimingBench bench) {
    out.println("lateness in us         count    median       p99     p99.9       max");
    printRow(out, "firing", bench.firings());
    printRow(out, "waking to fire", bench.wakeUps());
    printRow(out, "cyclictest waking", bench.cyclictest());
    SlotBudget safe = bench.safeBudget();
    out.printf(
        Locale.ROOT,
        "%n%d beacons were skipped. The agent wakes early and spins to the edge.%n"
            + "host_latency = \"%s\" covers 99.9 %% of the wake-ups; an nRF24 then needs slots of %s"
            + " or more.%nFor another radio, put that in the node file and run `d3sync check`.%n",
        bench.skipped(),
        Durations.format(safe.hostLatencyNanos()),
        Durations.format(safe.shortestSlotNanos()));
  }

  private static void printRow(PrintWriter out, String label, Histogram nanos) {
    if (nanos.getTotalCount() > 0) {
      out.printf(
          Locale.ROOT,
          "%-18s%10d%10.1f%10.1f%10.1f%10.1f%n",
          label,
          nanos.getTotalCount(),
          micros(nanos, 50),
          micros(nanos, 99),
          micros(nanos, 99.9),
          micros(nanos, 100));
    }
  }

  static JsonObject json(TimingBench bench, boolean realTime) {
    JsonObject document = new JsonObject();
    document.addProperty("schema", 1);
    document.addProperty("real_time_priority", realTime);
    document.addProperty("interval_us", TimingBench.INTERVAL_NANOS / 1000);
    summarise(bench.firings(), document);
    document.addProperty("skipped", bench.skipped());
    document.add("wake_up", summarise(bench.wakeUps(), new JsonObject()));
    document.add(
        "cyclictest",
        bench.cyclictest().getTotalCount() == 0
            ? JsonNull.INSTANCE
            : summarise(bench.cyclictest(), new JsonObject()));
    document.addProperty("safe_host_latency_us", bench.safeBudget().hostLatencyNanos() / 1000);
    document.addProperty("safe_nrf24_slot_us", bench.safeBudget().shortestSlotNanos() / 1000);
    return document;
  }

  private static JsonObject summarise(Histogram nanos, JsonObject into) {
    into.addProperty("count", nanos.getTotalCount());
    into.addProperty("median_us", micros(nanos, 50));
    into.addProperty("p99_us", micros(nanos, 99));
    into.addProperty("p999_us", micros(nanos, 99.9));
    into.addProperty("max_us", micros(nanos, 100));
    return into;
  }

  private static double micros(Histogram nanos, double percentile) {
    return (double) nanos.getValueAtPercentile(percentile) / 1000;
  }
}
