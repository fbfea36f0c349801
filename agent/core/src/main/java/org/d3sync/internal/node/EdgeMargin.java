package org.d3sync.internal.node;

/**
 * How far a neighbour's slot edges may be from this node's, by the errors that their beacons show.
 * The budget's guard is for good time stamps. Noisy ones make the edges wander further, and data
 * must then end sooner so that it does not run into the next node's beacon.
 */
final class EdgeMargin {
  private static final double WEIGHT = 1.0 / 32;

  /** The edges' true distance is about half of what a beacon shows, so this is six deviations. */
  private static final double DEVIATIONS = 3;

  /** An error above this share of a slot is a stall or a change of grid, and no noise. */
  private static final int OUTLIER_SHARE = 8;

  private double meanSquareNanos;
  private long nanos;

  /** Takes the worst error of a frame, which is 0 if nobody was heard. */
  void onFrame(long errorNanos, long slotNanos) {
    long limitNanos = slotNanos / OUTLIER_SHARE;
    if (errorNanos > 0 && errorNanos <= limitNanos) {
      meanSquareNanos += WEIGHT * ((double) errorNanos * (double) errorNanos - meanSquareNanos);
    }
    nanos = Math.min(limitNanos, (long) (DEVIATIONS * Math.sqrt(meanSquareNanos)));
  }

  long nanos() {
    return nanos;
  }
}
