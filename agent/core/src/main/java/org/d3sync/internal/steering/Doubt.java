package org.d3sync.internal.steering;

import java.util.random.RandomGenerator;

/**
 * The search of a node that has missed the end of a change. Those who know it are on one of the two
 * settings, so it tries both in turn. It stays longer and longer on the old ones, so that a network
 * whose coordinator has died goes on working.
 */
final class Doubt {
  /** Enough to join a mesh with a key, and to ask. */
  private static final int LEAST_FRAMES = 40;

  private static final int MOST_FRAMES = 1000;
  private static final double GROWTH = 1.3;

  private final RandomGenerator random;
  private double homeFrames = LEAST_FRAMES;
  private long sinceNanos;
  private double stretch;

  Doubt(RandomGenerator random, long nowNanos) {
    this.random = random;
    begin(nowNanos);
  }

  /** Two neighbours that kept in step might never meet. */
  private void begin(long nowNanos) {
    sinceNanos = nowNanos;
    stretch = random.nextDouble(1, 2);
  }

  /**
   * Returns whether it is time for the other settings. A node that is alone has nothing to lose.
   */
  boolean isTimeToMove(boolean isOnStaged, boolean isAlone, long frameNanos, long nowNanos) {
    double frames = isOnStaged || isAlone ? LEAST_FRAMES : homeFrames;
    if ((double) (nowNanos - sinceNanos) < stretch * frames * (double) frameNanos) {
      return false;
    }
    homeFrames = isOnStaged ? Math.min(MOST_FRAMES, GROWTH * homeFrames) : homeFrames;
    begin(nowNanos);
    return true;
  }
}
