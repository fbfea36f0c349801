package org.d3sync.internal.cli.bench;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.HdrHistogram.Histogram;
import org.d3sync.internal.cli.console.ProgressBar;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.hal.Board;
import org.d3sync.internal.hal.linux.LinuxBoard;
import org.d3sync.internal.hal.linux.RealTimePriority;
import org.d3sync.internal.lab.bench.BrokerProcess;
import org.d3sync.internal.lab.bench.Cyclictest;
import org.d3sync.internal.lab.bench.Row;
import org.d3sync.internal.lab.bench.TimingBench;
import org.d3sync.internal.node.SlotBudget;
import org.d3sync.internal.runtime.JitWarmUp;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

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

  @Option(
      names = "--seconds",
      paramLabel = "S",
      description = "How long the agent runs, and cyclictest as long again (default: 30).")
  private int seconds = 30;

  @Mixin private BenchReport report;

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
    if (report.isJson()) {
      report.add(figures(bench, realTime));
    } else {
      print(bench);
    }
    return report.finish();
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
    try (ProgressBar bar = report.progress("timing", turns)) {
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

  private void print(TimingBench bench) {
    List<Row> lateness =
        List.of(
            summarise(bench.firings(), Row.of("firing")),
            summarise(bench.wakeUps(), Row.of("waking to fire")),
            summarise(bench.cyclictest(), Row.of("cyclictest waking")));
    report.add(
        new Row().with("lateness", lateness.stream().filter(row -> row.get("count") > 0).toList()));
    SlotBudget safe = bench.safeBudget();
    report
        .notes()
        .printf(
            Locale.ROOT,
            "%n%d beacons were skipped. The agent wakes early and spins to the edge.%n"
                + "host_latency = \"%s\" covers 99.9 %% of the wake-ups; an nRF24 then needs slots of %s"
                + " or more.%nFor another radio, put that in the node file and run `d3sync check`.%n",
            bench.skipped(),
            Durations.format(safe.hostLatencyNanos()),
            Durations.format(safe.shortestSlotNanos()));
  }

  private static Row figures(TimingBench bench, boolean realTime) {
    Histogram rival = bench.cyclictest();
    return summarise(bench.firings(), new Row())
        .with("real_time_priority", realTime)
        .with("interval_us", TimingBench.INTERVAL_NANOS / 1000)
        .with("skipped", bench.skipped())
        .with("wake_up", summarise(bench.wakeUps(), new Row()))
        .with("cyclictest", rival.getTotalCount() == 0 ? null : summarise(rival, new Row()))
        .with("safe_host_latency_us", bench.safeBudget().hostLatencyNanos() / 1000)
        .with("safe_nrf24_slot_us", bench.safeBudget().shortestSlotNanos() / 1000);
  }

  private static Row summarise(Histogram nanos, Row into) {
    return into.with("count", nanos.getTotalCount())
        .with("median_us", micros(nanos, 50))
        .with("p99_us", micros(nanos, 99))
        .with("p999_us", micros(nanos, 99.9))
        .with("max_us", micros(nanos, 100));
  }

  private static double micros(Histogram nanos, double percentile) {
    return (double) nanos.getValueAtPercentile(percentile) / 1000;
  }
}
