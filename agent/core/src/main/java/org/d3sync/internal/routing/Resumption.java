package org.d3sync.internal.routing;

import org.d3sync.internal.transport.Envelope;

/** What a node's store knows of a stream of reliable messages, packed into one number. */
public final class Resumption {
  /** An earlier run of this node may or may not have had the message. */
  public static final long UNKNOWN = -1;

  /** No earlier run has had any message of the stream. */
  public static final long FRESH = -2;

  private static final int EXPIRED_AT = 24;

  private Resumption() {}

  /**
   * Describes a run of the stream's numbering that has got so far.
   *
   * @param absent bit i says that the message i + 1 before the next was never handed over
   */
  public static long of(int nextSequence, int absent) {
    return Integer.toUnsignedLong(absent) << EXPIRED_AT | nextSequence;
  }

  /** Returns a run as it is after one more message, which may have skipped some numbers. */
  public static long after(long resumption, int sequence) {
    int skipped = (sequence - nextSequence(resumption)) & Envelope.RELIABLE_MASK;
    long absent = skipped < Integer.SIZE ? ((absent(resumption) + 1L) << skipped) - 1 : -1;
    return of((sequence + 1) & Envelope.RELIABLE_MASK, (int) (absent << 1));
  }

  static int nextSequence(long resumption) {
    return (int) resumption & Envelope.RELIABLE_MASK;
  }

  static int absent(long resumption) {
    return (int) (resumption >>> EXPIRED_AT);
  }
}
