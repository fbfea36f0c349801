package org.d3sync.internal.routing;

/** The time, as the parts of the data path read it. Only the {@link DataPath} sets it. */
final class Now {
  /** In place of a frame: longer ago than any timer reaches. */
  static final long LONG_AGO = Long.MIN_VALUE / 2;

  long nanos;

  /** Counts from the node's start, and stands still in a pause. */
  long frame;

  long frameNanos;

  /** When the node started. It remembers nothing from before. */
  long startNanos;

  long framesSince(long earlierFrame) {
    return frame - earlierFrame;
  }
}
