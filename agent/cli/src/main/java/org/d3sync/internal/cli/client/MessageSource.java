package org.d3sync.internal.cli.client;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.d3sync.internal.config.syntax.InputException;
import org.jspecify.annotations.Nullable;

/** What {@code send} sends, one message at a time. */
interface MessageSource {
  /** Waits for the next message, and returns null at the end. */
  byte @Nullable [] next() throws IOException;

  static MessageSource single(byte[] message) {
    Queue<byte[]> left = new ArrayDeque<>(List.of(message));
    return left::poll;
  }

  /** Takes what has arrived, without waiting for a full message. */
  static MessageSource pieces(InputStream in, int maxBytes) {
    byte[] buffer = new byte[maxBytes];
    return () -> {
      int length = in.read(buffer);
      return length < 0 ? null : Arrays.copyOf(buffer, length);
    };
  }

  /** Each line keeps its end, so that the messages add up to the input. */
  static MessageSource lines(InputStream in, int maxBytes) {
    AtomicLong number = new AtomicLong();
    return () -> {
      number.incrementAndGet();
      ByteArrayOutputStream line = new ByteArrayOutputStream();
      for (int next = in.read(); next >= 0; next = in.read()) {
        if (line.size() == maxBytes) {
          throw new InputException(
              "line %s is over a message's limit of %s bytes. Shorten it, or leave out --lines"
                  .formatted(number, maxBytes));
        }
        line.write(next);
        if (next == '\n') {
          break;
        }
      }
      return line.size() == 0 ? null : line.toByteArray();
    };
  }

  /** Follows the last message with an {@link EndMark}. An input that fails gets none. */
  static MessageSource marked(MessageSource source) {
    EndMark sent = new EndMark();
    AtomicBoolean ended = new AtomicBoolean();
    return () -> {
      if (ended.get()) {
        return null;
      }
      byte[] message = source.next();
      if (message == null) {
        ended.set(true);
        return sent.toMessage();
      }
      sent.add(message);
      return message;
    };
  }
}
