package org.d3sync.internal.routing;

import org.d3sync.internal.link.BigEndian;
import org.d3sync.internal.transport.Envelope;
import org.d3sync.internal.transport.Outcome;
import org.jspecify.annotations.Nullable;

/**
 * The content of a confirmation, whose sequence number is that of the first message that the
 * receiver does not vouch for. A plain one has none.
 */
final class Confirmation {
  /** The receiver has no room for the next message. */
  static final int FULL = 0x01;

  /** A later message or a query has come before the next one. */
  static final int LACKS = 0x02;

  /** The receiver does not know the run, and vouches for nothing. */
  static final int UNKNOWN = 0x04;

  /** The receiver cannot tell whether it had this message before it restarted. */
  static final int FORGOTTEN = 0x08;

  /** The receiver has nowhere to store messages. */
  static final int NO_STORE = 0x10;

  /** The receiver has no key, and has not been told to do without. */
  static final int NO_KEY = 0x20;

  static final int MAX_BYTES = 1 + Integer.BYTES;

  private Confirmation() {}

  /** Bit i of {@code expired} says that the message i + 1 before the next had expired. */
  static void write(Envelope into, int flags, int expired) {
    into.appendNumber(flags == 0 && expired == 0 ? 0 : 1, flags);
    into.appendNumber(expired == 0 ? 0 : Integer.BYTES, expired);
  }

  static boolean says(Envelope confirmation, int flags) {
    return confirmation.length > 0 && (confirmation.content[0] & flags) != 0;
  }

  /** Returns why the receiver will not take the message, if it says so. */
  static @Nullable Outcome refusal(Envelope confirmation) {
    if (says(confirmation, NO_KEY)) {
      return Outcome.NO_KEY;
    } else if (says(confirmation, NO_STORE)) {
      return Outcome.NO_STORE;
    }
    return says(confirmation, FORGOTTEN) ? Outcome.RECEIVER_RESTARTED : null;
  }

  /** Returns whether the message so many before the next, from 1 on, had expired. */
  static boolean hadExpired(Envelope confirmation, int before) {
    return confirmation.length == MAX_BYTES
        && ((BigEndian.get(confirmation.content, 1, Integer.BYTES) >> (before - 1)) & 1) != 0;
  }

  /** Returns how far one reliable message's number is ahead of another's. */
  static int ahead(int sequence, int of) {
    return ((sequence - of) << Byte.SIZE) >> Byte.SIZE;
  }
}
