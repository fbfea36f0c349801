package org.d3sync.internal.mac;

/** Tells a sender whether a neighbour could have answered by now. */
@FunctionalInterface
public interface PeerTurns {
  /** A frame or more has passed, so no answer is worth waiting for. */
  int MANY = Integer.MAX_VALUE;

  /** Returns how many turns for data the neighbour had between the turns in these two slots. */
  int turnsBetween(int peerId, long fromSlot, long toSlot);
}
