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

  /** How much of {@link #share} still rests on the {@link #PRIOR_BEACONS}. */
  private double priorWeight = 1;

  LossEstimate(int memory) {
    this.memory = memory;
  }

  /** Notes that the first beacons, so many, were all heard. */
  void beginAfter(long cleanBeacons) {
    samples = (int) Math.min(PRIOR_BEACONS + cleanBeacons, memory);
    priorWeight = (double) PRIOR_BEACONS / (double) (PRIOR_BEACONS + cleanBeacons);
  }

  /** Notes a beacon that was heard after this many that were not. */
  void heardAfter(int missed) {
    for (int i = 0; i <= Math.min(missed, MAX_TIMEOUT_FRAMES); i++) {
      samples = Math.min(samples + 1, memory);
      share += ((i < missed ? 1 : 0) - share) / samples;
      priorWeight = priorWeight < 1e-9 ? 0 : priorWeight - priorWeight / samples;
    }
    if (share < 1e-9) {
      share = 0; // Decay would end in subnormal numbers, which are slow.
    }
  }

  double share() {
    return share;
  }

  /** Returns the share that arrives, beginning at a half where {@link #share} begins at no loss. */
  double cautiousDelivery() {
    double observed = samples * (1 - priorWeight);
    return cautiousDelivery(Math.max(0, observed - samples * share), observed);
  }

  static double cautiousDelivery(double heard, double due) {
    return (heard + 1) / (due + 2);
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
