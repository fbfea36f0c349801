package org.d3sync.internal.transport;

/** Durations on the air, as floating-point numbers of milliseconds. */
public final class Ages {
  /** Five bits of exponent and eleven of mantissa: exact up to 4 s, and then within 0.05 %. */
  public static final int BYTES = 2;

  /** The largest code of {@link #coarse}. */
  static final int MAX_COARSE = 63;

  private static final int MANTISSA_BITS = 11;
  private static final int COARSE_MANTISSA_BITS = 2;
  private static final int MAX_CODE = 0xFFFF;
  private static final long MILLISECOND_NANOS = 1_000_000;

  private Ages() {}

  /** Returns the code of the shortest duration that is no shorter than this. */
  public static int atLeast(long nanos) {
    return Math.min(MAX_CODE, roundedUp(nanos, MANTISSA_BITS));
  }

  /** Returns the code of the longest duration that is no longer than this, and at least 1 ms. */
  static int atMost(long nanos) {
    int code = atLeast(nanos);
    return Math.max(1, nanos(code) > nanos ? code - 1 : code);
  }

  public static long nanos(int code) {
    return millis(code, MANTISSA_BITS) * MILLISECOND_NANOS;
  }

  /** As {@link #atLeast}, in six bits and within a quarter. It may exceed {@link #MAX_COARSE}. */
  static int coarse(long nanos) {
    return roundedUp(nanos, COARSE_MANTISSA_BITS);
  }

  static long coarseNanos(int code) {
    return millis(code, COARSE_MANTISSA_BITS) * MILLISECOND_NANOS;
  }

  private static int roundedUp(long nanos, int mantissaBits) {
    long millis = nanos <= 0 ? 0 : (nanos - 1) / MILLISECOND_NANOS + 1;
    int shift = Math.max(0, Long.SIZE - 1 - Long.numberOfLeadingZeros(millis) - mantissaBits);
    return (shift << mantissaBits) + (int) ((millis + (1L << shift) - 1) >> shift);
  }

  private static long millis(int code, int mantissaBits) {
    int shift = Math.max(0, (code >> mantissaBits) - 1);
    return (long) (code - (shift << mantissaBits)) << shift;
  }
}
