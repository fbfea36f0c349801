package org.d3sync.internal.sim.physics;

import java.util.SplittableRandom;

/** Random numbers that depend on a key alone, so that no order of asking changes them. */
public final class Noise {
  private Noise() {}

  /** Returns a key that stands for both of these. */
  public static long keyOf(long key, long more) {
    return new SplittableRandom(new SplittableRandom(key).nextLong() + more).nextLong();
  }

  /** Returns a number from 0 up to 1. */
  public static double uniform(long key) {
    return new SplittableRandom(key).nextDouble();
  }

  /** Returns a normal deviate that changes smoothly along the way, and is new after each unit. */
  static double normalAlong(long key, double way) {
    long unit = (long) way;
    double here = new SplittableRandom(keyOf(key, unit)).nextGaussian();
    if (way == (double) unit) {
      return here;
    }
    double next = new SplittableRandom(keyOf(key, unit + 1)).nextGaussian();
    double angle = (way - (double) unit) * Math.PI / 2;
    return here * StrictMath.cos(angle) + next * StrictMath.sin(angle);
  }
}
