package org.d3sync.internal.mac.neighbour;

/** The share of recent beacons that were missed, and how long a silence that explains. */
final class LossEstimate {
  static final int LINK_MEMORY = 128;
  static final int NETWORK_MEMORY = 256;

  /**
   * Beacons that count as heard at the start, so that one early miss does not look like a trend.
   */
  private static final int PRIOR_BEACONS = 16;

  static final int MIN_TIMEOUT_FRAMES = 8;
  private static final int MAX_TIMEOUT_FRAMES = 40;

  /** The chance that loss alone causes a silence as long as the timeout: about never in a year. */
  private static final double LOG_FALSE_ALARM = StrictMath.log(1e-10);

  private final int memory;
  private int samples = PRIOR_BEACONS;
  private double share;

  LossEstimate(int memory) {
    this.memory = memory;
  }

  /** Notes that the first beacons, so many, were all heard. */
  void beginAfter(long cleanBeacons) {
    samples = (int) Math.min(PRIOR_BEACONS + cleanBeacons, memory);
  }

  /** Notes a beacon that was heard after this many that were not. */
  void heardAfter(int missed) {
    if (missed == 0 && share == 0) {
      samples = Math.min(samples + 1, memory);
      return;
    }
    for (int i = 0; i <= Math.min(missed, MAX_TIMEOUT_FRAMES); i++) {
      samples = Math.min(samples + 1, memory);
      share += ((i < missed ? 1 : 0) - share) / samples;
    }
    if (share < 1e-9) {
      share = 0; // Decay would end in subnormal numbers, which are slow.
    }
  }

  double share() {
    return share;
  }

  /** Returns whether this many misses in a row are too many to blame on a loss of this share. */
  static boolean timesOut(long misses, double share) {
    return misses >= MIN_TIMEOUT_FRAMES
        && (misses >= MAX_TIMEOUT_FRAMES || isUnlikely(misses, share));
  }

  /** Returns whether so many misses in a row, each with this chance, about never happen. */
  static boolean isUnlikely(long misses, double chance) {
    return (double) misses * StrictMath.log(chance) <= LOG_FALSE_ALARM;
  }
}
