package org.d3sync.internal.recording;

import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.text.Printable;
import org.jspecify.annotations.Nullable;

/**
 * How far a replay got, and why it ended.
 *
 * @param decisions how many were identical
 * @param frame the agent's own count of frames at that point
 * @param elapsedNanos from the start of the recording to that point
 * @param ending of the recording; null if a difference came first
 * @param damage where and how the file is damaged, if that is the ending
 * @param failure what the replayed agent threw, if it did; without a difference, so did the
 *     recorded one
 */
public record ReplayResult(
    Header header,
    long decisions,
    long frame,
    long elapsedNanos,
    @Nullable Difference difference,
    @Nullable Ending ending,
    @Nullable String damage,
    @Nullable RuntimeException failure) {

  /**
   * The first decision that differs, in words.
   *
   * @param lastPacket the packet before it, which is often the cause
   */
  public record Difference(String recorded, String now, @Nullable String lastPacket) {}

  /** Returns whether the file is undamaged and all its decisions were made again. */
  public boolean isIdentical() {
    return difference == null && ending != Ending.DAMAGED;
  }

  /** Returns the failure as one line, or null. */
  public @Nullable String failureText() {
    if (failure == null) {
      return null;
    }
    return Printable.masked(
        failure instanceof HardwareException
            ? String.valueOf(failure.getMessage())
            : failure.toString());
  }
}
