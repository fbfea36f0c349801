package org.d3sync.internal.mac.mesh;

/**
 * The beacons that were heard on each channel. Beacons use all channels alike, so one on which far
 * fewer arrive is disturbed.
 */
final class ChannelCounts {
  /** For each channel. A verdict rests on so many beacons that chance hardly ever halves them. */
  private static final int MEMORY_BEACONS = 128;

  private static final int MIN_BEACONS = 64;

  private final long[] totals;
  private final double[] recent;

  ChannelCounts(int channels) {
    totals = new long[channels];
    recent = new double[channels];
  }

  void onBeacon(int channel) {
    totals[channel]++;
    if (++recent[channel] >= 2 * MEMORY_BEACONS) {
      for (int each = 0; each < recent.length; each++) {
        recent[each] = Math.floor(recent[each] / 2);
      }
    }
  }

  int channels() {
    return totals.length;
  }

  long total(int channel) {
    return totals[channel];
  }

  /**
   * Returns by what share it has lately carried fewer than the best channel, or NaN if it is too
   * soon to say.
   */
  double lossShare(int channel) {
    double best = 0;
    for (double count : recent) {
      best = Math.max(best, count);
    }
    return best < MIN_BEACONS ? Double.NaN : 1 - recent[channel] / best;
  }

  /** Returns whether it has lately carried under half of what the others have on average. */
  boolean isBad(int channel) {
    double others = 0;
    for (int each = 0; each < recent.length; each++) {
      others += each == channel ? 0 : recent[each] / (recent.length - 1);
    }
    return others >= MIN_BEACONS && recent[channel] < others / 2;
  }
}
