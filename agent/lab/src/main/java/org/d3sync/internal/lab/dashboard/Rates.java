package org.d3sync.internal.lab.dashboard;

import org.d3sync.internal.report.Counter;
import org.d3sync.internal.schema.State;
import org.jspecify.annotations.Nullable;

/** A node's rates, timed by its own frames, which the broker's delays do not disturb. */
final class Rates {
  private static final long WINDOW_NANOS = 3_000_000_000L;

  record Figures(double airtimeRatio, double sentPerSecond, double receivedPerSecond) {}

  private @Nullable State base;
  private @Nullable Figures figures;

  /** Returns null until two states have followed each other. */
  @Nullable Figures figures() {
    return figures;
  }

  void take(State next, boolean follows) {
    State from = base;
    if (from == null || !follows || !next.fires()) {
      base = next;
      figures = null;
      return;
    }
    double nanos = (double) (next.frame() - from.frame()) * (double) next.frameNanos();
    if (nanos >= WINDOW_NANOS || (figures == null && nanos > 0)) {
      figures =
          new Figures(
              (double) Math.max(0, next.airtime().totalNs() - from.airtime().totalNs()) / nanos,
              growth(from, next, Counter.BYTES_SENT) * 1e9 / nanos,
              growth(from, next, Counter.BYTES_RECEIVED) * 1e9 / nanos);
      base = next;
    }
  }

  private static double growth(State from, State to, Counter counter) {
    return (double) Math.max(0, to.count(counter) - from.count(counter));
  }
}
