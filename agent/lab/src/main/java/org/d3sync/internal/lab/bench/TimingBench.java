package org.d3sync.internal.lab.bench;

import java.io.IOException;
import java.net.URI;
import org.HdrHistogram.Histogram;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.lab.network.SimRadio;
import org.d3sync.internal.node.SlotBudget;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.telemetry.LinkTiming;
import org.d3sync.internal.telemetry.Telemetry;

/** Collects how late the agent's loop wakes and fires, and how late cyclictest wakes. */
public final class TimingBench {
  public static final long INTERVAL_NANOS = LoneNode.NETWORK.frameNanos();

  private static final long HIGHEST_NANOS = 3_600_000_000_000L;
  private static final int DIGITS = 3;
  private static final long ADVICE_STEP_NANOS = 100_000;
  private static final SlotBudget BUDGET = SimRadio.NRF24.budget();

  private final Histogram firings = new Histogram(HIGHEST_NANOS, DIGITS);
  private final Histogram wakeUps = new Histogram(HIGHEST_NANOS, DIGITS);
  private final Histogram cyclictest = new Histogram(HIGHEST_NANOS, DIGITS);
  private long skipped;

  /** Runs a new agent, with telemetry, on the calling thread for this long. */
  @SuppressWarnings("try") // The telemetry works on a thread of its own.
  public void runAgent(SlotTimer timer, URI broker, long nanos) {
    LoneNode node = LoneNode.on(timer, broker, MqttSettings.DEFAULT_STATE_INTERVAL_NANOS);
    try (Telemetry telemetry =
        Telemetry.start(node.config(), "benchmark", node, null, null, LinkTiming.DEFAULT)) {
      loop(node, timer, nanos);
    }
  }

  /** Is {@code Agent.run} with a stopwatch. A beacon that is left out counts with its lateness. */
  void loop(LoneNode node, SlotTimer timer, long nanos) {
    long endNanos = timer.nowNanos() + nanos;
    long deadlineNanos = node.agent().step();
    while (deadlineNanos < endNanos) {
      while (timer.nowNanos() < deadlineNanos) {
        timer.awaitEvent(deadlineNanos);
      }
      long wokeNanos = timer.nowNanos();
      long dueNanos = deadlineNanos + BUDGET.leadNanos() - BUDGET.beacon().sendLagNanos();
      long skippedBefore = wokeNanos > dueNanos ? skippedBy(node) : 0;
      long nextNanos = node.agent().step();
      long firedNanos = node.radio().takeFiredNanos();
      wakeUps.recordValue(wokeNanos - deadlineNanos);
      if (firedNanos != MuteRadio.NEVER_FIRED) {
        firings.recordValue(firedNanos - dueNanos);
      } else if (wokeNanos > dueNanos && skippedBy(node) > skippedBefore) {
        // Not one of the turns that a node spends listening.
        firings.recordValue(wokeNanos - dueNanos);
      }
      deadlineNanos = nextNanos;
    }
    skipped += skippedBy(node);
  }

  private static long skippedBy(LoneNode node) {
    return node.status().counters().getOrDefault(Counter.BEACONS_SKIPPED, 0L);
  }

  /** Runs cyclictest for this long, at the agent's interval. */
  public void runCyclictest(Cyclictest program, long nanos) throws IOException {
    program.measure(INTERVAL_NANOS, nanos / INTERVAL_NANOS, cyclictest);
  }

  /** Returns the nanoseconds from when the radio was due to be fired until it was. */
  public Histogram firings() {
    return firings;
  }

  /** Returns the nanoseconds by which the thread woke late to prepare a firing. */
  public Histogram wakeUps() {
    return wakeUps;
  }

  public Histogram cyclictest() {
    return cyclictest;
  }

  public long skipped() {
    return skipped;
  }

  /** Returns the nRF24's budget with a host latency that covers 99.9 % of the wake-ups. */
  public SlotBudget safeBudget() {
    long steps = wakeUps.getValueAtPercentile(99.9) / ADVICE_STEP_NANOS + 1;
    return new SlotBudget(
        BUDGET.beacon(), Math.max(BUDGET.hostLatencyNanos(), steps * ADVICE_STEP_NANOS));
  }
}
