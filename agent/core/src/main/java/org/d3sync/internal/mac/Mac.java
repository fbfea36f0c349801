package org.d3sync.internal.mac;

import org.jspecify.annotations.Nullable;

/**
 * One node's medium access. It has no clock and no radio: its owner tells it of each beacon, plays
 * the turns that it gives, and tells it what became of them.
 *
 * <p>A node without a slot still has a turn once a frame, in which it decides whether to take one.
 */
public interface Mac extends PeerTurns {
  /** Makes a MAC that starts to listen at {@code nowNanos}, with no memory of the network. */
  @FunctionalInterface
  interface Factory {
    Mac create(NetworkSettings network, long nowNanos);
  }

  /** Skips the listening and first fires on this edge: the start that the paper assumes. */
  void placeAt(long edgeNanos);

  /** Makes a new instance carry on for one that has counted so many frames. */
  void takeOver(long frames, Rejoin rejoin);

  Phase phase();

  /** Returns the number of frames that have ended. */
  long frame();

  MacView view();

  /**
   * Returns the next turn that must be played and ended, which is never one for data alone. Any
   * packet may move it.
   */
  Turn nextTurn();

  /** Returns the first turn for data that ends after this time, if this frame has one left. */
  @Nullable Turn dataTurn(long afterNanos);

  /** Returns when the last of this frame's turns for data ends, if it has any. */
  long windowEndNanos();

  /** Writes the beacon for the next turn. Returns its length, or 0 if there is to be none. */
  int prepare(byte[] packet, boolean goodbye, boolean wantsWindow);

  /**
   * Writes a packet to follow the beacon in its slot. Returns its length, or 0 if there is none.
   */
  default int prepareFollowUp(byte[] packet) {
    return 0;
  }

  /** Takes how many of this frame's turns for data its packets filled, in fractions too. */
  default void onTurnsFilled(double turns) {}

  /** Returns the {@link HopPlan}'s channel for this time. */
  default int channelAt(long nanos) {
    return 0;
  }

  /** Returns the first edge after this time on which the channel may change. */
  default long nextHopNanos(long afterNanos) {
    return Long.MAX_VALUE;
  }

  /** Ends the {@link #nextTurn}. */
  void endTurn(Firing outcome);

  /**
   * Takes a packet that the link has passed, and that has a time stamp.
   *
   * @param startNanos when its first bit was on the air
   * @param readyNanos the earliest edge on which the node could now fire
   */
  void onPacket(byte[] packet, int rssiDbm, long startNanos, long readyNanos);

  /** Takes what other threads have worked out. It may move the next turn, to this time or later. */
  default void poll(long readyNanos) {}

  /** Says that a beacon which nobody vouches for has come. It must move nothing by itself. */
  default void onUnprovenBeacon(byte[] packet, long startNanos) {}

  /** Takes a packet that has no time stamp. It shows who is alive, but moves nothing. */
  void onUntimedPacket(byte[] packet, long nowNanos);
}
