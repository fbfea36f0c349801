package org.d3sync.internal.transport;

import org.d3sync.internal.mac.PeerTurns;

/** Something that has packets to send. A packet counts as sent only once it has left. */
interface PacketSource {
  /** Returns whether it needs a window, now or soon. */
  boolean isBusy();

  /** Writes its next packet and returns the length, or 0 if it has none that fits now. */
  int prepare(byte[] packet, int maxBytes);

  /**
   * Called as each frame begins.
   *
   * @param hadRoom whether the frame that ends had a window with time for a packet
   */
  default void onFrame(boolean hadRoom) {}

  /** Called as a turn for data begins in this slot. The turn before it began in the last. */
  default void onTurn(long lastSlot, long slot, PeerTurns peers) {}

  /** Says that the packet prepared last has left. */
  void sent();
}
