package org.d3sync.internal.routing;

import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;

/**
 * The user's side of the data path, as the timing thread sees it. No method may block or allocate.
 */
public interface DataPort {
  /** What {@link #storage} returns while reliable messages can be made safe. */
  int STORE_WORKS = 0;

  /** What it returns while the disk takes nothing. */
  int STORE_FAILS = 1;

  /** What it returns if there is nowhere to store them. */
  int STORE_IS_MISSING = 2;

  /** What it returns if the node takes no data at all, for want of a key. */
  int LACKS_KEY = 3;

  /** For a node that has nothing to send and drops what it receives. */
  DataPort NONE =
      new DataPort() {
        @Override
        public boolean poll(Message into) {
          return false;
        }

        @Override
        public boolean deliver(Message message) {
          return true;
        }
      };

  /**
   * Takes the next message to send, if there is one. Whoever queues one wakes the timer. The data
   * path takes thousands, so the port decides how many may be without a fate at once.
   */
  boolean poll(Message into);

  /** Hands over a received message, which must be copied. Returns false if there is no room. */
  boolean deliver(Message message);

  /** Reports the end of a message. They are numbered from 0 in the order of {@link #poll}. */
  default void finished(long number, Outcome outcome) {}

  /** Reports a run of messages that will never be delivered. */
  default void missed(int senderId, int onPort, Delivery delivery, int firstSequence, int count) {}

  /** Returns how many of users' messages wait to be polled. Only the status shows it. */
  default int queued() {
    return 0;
  }

  /**
   * Returns how many of the reliable messages that {@link #deliver} has accepted are safe, so that
   * they may be confirmed. Whoever raises it wakes the timer.
   */
  default long stored() {
    return Long.MAX_VALUE;
  }

  /** Returns the state of the store, as one of the constants. Recordings hold these. */
  default int storage() {
    return STORE_WORKS;
  }

  /**
   * Returns what the node's earlier runs knew of a reliable message's stream, as a {@link
   * Resumption}. The message has no content.
   */
  default long resume(Message message) {
    return Resumption.UNKNOWN;
  }

  /** Only the status shows it. */
  default StoreView store() {
    return StoreView.EMPTY;
  }

  /** Returns how many messages have found no room since the last call. Only the status shows it. */
  default int takeRefusals() {
    return 0;
  }

  /** Reports that a frame has begun, with or without a window. */
  default void onFrame() {}

  /** Returns whether the node offers itself as a gateway. */
  default boolean isGateway() {
    return false;
  }

  /**
   * Returns whether to open a window in every frame, and each of its turns, even with nothing to
   * send yet.
   */
  default boolean wantsWindows() {
    return false;
  }

  /**
   * Reports that a frame's first turn for data has begun, and when its last ends on the timer's
   * clock.
   */
  default void windowOpened(long endNanos) {}

  /** Reports that a turn for data has begun, and when it ends. In a ring it is the whole window. */
  default void turnOpened(long endNanos) {}

  /**
   * Reports the start of a frame, on the timer's clock, while the node is part of a mesh.
   *
   * @param number that the mesh shares
   * @param stretch by what share the mesh's time is longer on the timer
   * @param epoch changes whenever the mesh's time jumps
   */
  default void frameBegan(
      long number, long frameNanos, long startNanos, double stretch, int epoch) {}
}
