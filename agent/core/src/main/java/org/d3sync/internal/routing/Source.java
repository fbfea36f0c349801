package org.d3sync.internal.routing;

import org.d3sync.internal.transport.Envelope;
import org.jspecify.annotations.Nullable;

/**
 * Where a lane's envelopes start. They are taken only as their packet is made, so until then they
 * may be replaced or expire, and take no number.
 */
interface Source {
  /** Returns whether its lane is to stay open. */
  boolean isBusy();

  /** Returns the next envelope as it would leave over this hop, or null if none may now. */
  @Nullable Envelope peek(int hopId);

  /** Hands over what it has just shown, or a copy, for a packet with so much room left. */
  Envelope take(int roomBytes);

  /** Returns about how many bytes wait behind the next envelope. */
  default int waitingBytes() {
    return 0;
  }

  /** Says that all of an envelope has been on the air. */
  default void onLeft(Envelope envelope) {}
}
