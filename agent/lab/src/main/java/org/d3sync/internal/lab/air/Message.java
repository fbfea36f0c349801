package org.d3sync.internal.lab.air;

import java.io.IOException;
import java.util.List;

/**
 * The kinds of message between a board and the air. A board has one request under way at a time,
 * and each but the first starts with the time of the call (8 bytes, {@code CLOCK_MONOTONIC}).
 *
 * <p>A further bus takes a request for what the host does and, like {@link #EDGE}, a notice for
 * what arrives. Add them at the end, handle them in {@link Header} and {@link AirBoard}, and raise
 * {@link Hello#VERSION}.
 */
enum Message {
  /**
   * See {@link Hello}. The answer holds the air's clock, a sessionId and the crystal's error in ppm
   * (8 bytes each).
   */
  HELLO,
  /** The answer to a request that failed: a text for the user. The same in every version. */
  FAULT,
  /** The answer to a request that succeeded. */
  DONE,
  /** The answer to {@link #HELLO} will take as long as it takes. */
  HOLD,
  /** Bus, chip select, speed (4 bytes), data. The answer holds the chip's bytes. */
  TRANSFER,
  /** Pin, level. */
  DRIVE,
  /** Pin, active level: asks for an {@link #EDGE} at each change to that level. */
  WATCH,
  /** Pin. The answer holds its level. */
  READ,
  /** Pin, stamp (8 bytes). Comes unasked, ahead of any answer from a later instant. */
  EDGE,
  /**
   * Opens a board's second connection, with the sessionId from the first. The air then sends it
   * there, empty, after notices, so that a thread can wait for those without waking at every
   * answer.
   */
  BELL,
  /** Baud (4 bytes), device. The answer holds whether the device is there. */
  SERIAL_OPEN,
  /** Data. */
  SERIAL_WRITE,
  /** Stamp (8 bytes), data. Comes unasked, like {@link #EDGE}. */
  SERIAL_INPUT,
  /** Empty. Comes unasked when the port has failed. */
  SERIAL_GONE,
  /** Slots (4 bytes), slot in ns (8): remote control has changed the frame. */
  FRAME;

  private static final List<Message> ALL = List.of(values());

  byte code() {
    return (byte) ALL.indexOf(this);
  }

  static Message of(byte code) throws IOException {
    if (code < 0 || code >= ALL.size()) {
      throw new IOException("a message of unknown kind " + code);
    }
    return ALL.get(code);
  }
}
