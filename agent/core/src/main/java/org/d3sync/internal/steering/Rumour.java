package org.d3sync.internal.steering;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What a node tells its neighbours of a change. docs/wire-format.md has the layout. */
sealed interface Rumour {
  /** Asks for the end or the times of a change. */
  record Question(long number) implements Rumour {}

  /**
   * The times of a trial, from when the message was offered.
   *
   * @param isLinked whether its sender has heard the coordinator on the new settings
   */
  record Timeline(long number, int switchInMillis, int endInMillis, boolean isLinked)
      implements Rumour {}

  /** Says that all changes up to a number have ended, and which was the last to be confirmed. */
  record Verdict(long decided, long confirmed) implements Rumour {}

  byte QUESTION = 1;
  byte TIMELINE = 2;
  byte LINKED_TIMELINE = 3;
  byte VERDICT = 4;

  default byte[] write() {
    ByteBuffer out = ByteBuffer.allocate(1 + 2 * Long.BYTES);
    if (this instanceof Question question) {
      out.put(QUESTION).putLong(question.number);
    } else if (this instanceof Timeline times) {
      out.put(times.isLinked ? LINKED_TIMELINE : TIMELINE)
          .putLong(times.number)
          .putInt(times.switchInMillis)
          .putInt(times.endInMillis);
    } else if (this instanceof Verdict verdict) {
      out.put(VERDICT).putLong(verdict.decided).putLong(verdict.confirmed);
    }
    return Arrays.copyOf(out.array(), out.position());
  }

  /** Returns null for bytes that are none. */
  static @Nullable Rumour read(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    try {
      byte kind = in.get();
      return switch (kind) {
        case QUESTION -> new Question(in.getLong());
        case TIMELINE, LINKED_TIMELINE ->
            new Timeline(in.getLong(), in.getInt(), in.getInt(), kind == LINKED_TIMELINE);
        case VERDICT -> new Verdict(in.getLong(), in.getLong());
        default -> null;
      };
    } catch (BufferUnderflowException e) {
      return null;
    }
  }
}
