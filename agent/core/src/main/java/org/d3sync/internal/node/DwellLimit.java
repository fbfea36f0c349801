package org.d3sync.internal.node;

import org.d3sync.internal.mac.HopPlan;

/** Keeps a node that hops to the time that it may send on each channel: see {@link HopPlan}. */
final class DwellLimit {
  /** Of each channel. Where more lie in one period, the oldest counts as part of the next. */
  private static final int REMEMBERED_PACKETS = 32;

  /** A period is reckoned this much longer, for a fast clock and the radio's lag. */
  private static final double PERIOD_MARGIN = 1.01;

  private final long dwellNanos;
  private final long periodNanos;
  private final long[][] endsNanos;
  private final long[][] airtimesNanos;
  private final int[] oldest;

  DwellLimit(HopPlan hops) {
    dwellNanos = hops.dwellNanos();
    periodNanos = (long) (PERIOD_MARGIN * (double) dwellNanos * hops.channels());
    endsNanos = new long[hops.channels()][REMEMBERED_PACKETS];
    airtimesNanos = new long[hops.channels()][REMEMBERED_PACKETS];
    oldest = new int[hops.channels()];
  }

  long longestNanos() {
    return dwellNanos == HopPlan.ANY_DWELL ? Long.MAX_VALUE : dwellNanos;
  }

  /** Returns whether a packet that starts at the one time may still count at the other. */
  boolean remembers(long startNanos, long atNanos) {
    return atNanos - startNanos < dwellNanos + periodNanos;
  }

  /** Returns how much may be sent on the channel from this time on. */
  long availableNanos(int channel, long atNanos) {
    long leftNanos = longestNanos();
    for (int i = 0; dwellNanos != HopPlan.ANY_DWELL && i < REMEMBERED_PACKETS; i++) {
      leftNanos -= atNanos - endsNanos[channel][i] < periodNanos ? airtimesNanos[channel][i] : 0;
    }
    return leftNanos;
  }

  void spend(int channel, long airtimeNanos, long atNanos) {
    int place = oldest[channel];
    oldest[channel] = (place + 1) % REMEMBERED_PACKETS;
    if (atNanos - endsNanos[channel][place] < periodNanos) {
      airtimesNanos[channel][oldest[channel]] += airtimesNanos[channel][place];
    }
    endsNanos[channel][place] = atNanos + airtimeNanos;
    airtimesNanos[channel][place] = airtimeNanos;
  }
}
