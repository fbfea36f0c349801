package org.d3sync.internal.doctor;

import java.util.Arrays;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.node.SlotBudget;
import org.jspecify.annotations.Nullable;

/** Measures how late the thread wakes, and holds that against the slot's budget. */
final class TimerCheck {
  private static final int WAKE_UPS = 500;
  private static final long PAUSE_NANOS = 2_000_000;
  private static final long ADVICE_STEP_NANOS = 100_000;

  private TimerCheck() {}

  static Finding run(SlotTimer timer, @Nullable NodeConfig node) {
    long[] lateNanos = new long[WAKE_UPS];
    for (int i = 0; i < WAKE_UPS; i++) {
      long deadlineNanos = timer.nowNanos() + PAUSE_NANOS;
      // Not sleepUntil: its busy wait would hide the delay with which an edge wakes the agent.
      while (timer.nowNanos() < deadlineNanos) {
        timer.awaitEvent(deadlineNanos);
      }
      lateNanos[i] = timer.nowNanos() - deadlineNanos;
    }
    Arrays.sort(lateNanos);
    long usualNanos = lateNanos[WAKE_UPS * 99 / 100 - 1];
    long allowedNanos =
        node == null ? SlotBudget.DEFAULT_HOST_LATENCY_NANOS : node.hostLatencyNanos();
    String seen =
        "99 %% of %d wake-ups were at most %s late (worst %s); host_latency is %s"
            .formatted(
                WAKE_UPS,
                Durations.rounded(usualNanos),
                Durations.rounded(lateNanos[WAKE_UPS - 1]),
                Durations.format(allowedNanos));
    if (usualNanos <= allowedNanos) {
      return new Finding(Finding.Topic.TIMER, Finding.Status.OK, seen);
    }
    long advisedNanos = (usualNanos / ADVICE_STEP_NANOS + 1) * ADVICE_STEP_NANOS;
    String cure =
        "%s. Take load off this machine, or set node.host_latency = \"%s\""
            .formatted(seen, Durations.format(advisedNanos));
    long neededNanos =
        node == null ? 0 : SlotBudget.of(node.radio(), advisedNanos).shortestSlotNanos();
    if (node == null || neededNanos <= node.network().slotNanos()) {
      return new Finding(Finding.Topic.TIMER, Finding.Status.WARN, cure + ".");
    }
    return new Finding(
        Finding.Topic.TIMER,
        Finding.Status.FAIL,
        "%s and, as a slot of %s cannot hold that, network.slot = \"%s\" or more on every node."
            .formatted(
                cure, Durations.format(node.network().slotNanos()), Durations.format(neededNanos)));
  }
}
