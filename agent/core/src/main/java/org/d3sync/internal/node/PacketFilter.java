package org.d3sync.internal.node;

import org.d3sync.internal.hal.Reception;
import org.d3sync.internal.mac.Alarm;
import org.d3sync.internal.mac.Mac;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Phase;

/** Decides what becomes of the packets that have to do with a seal, before the link sees them. */
interface PacketFilter {
  /** Returns whether the link is to have this packet, which may have been rewritten. */
  boolean admits(Reception packet, Mac mac, NetworkSettings network);

  /** Called at each of the node's turns. */
  void onTurn(Phase phase);

  /**
   * Writes a packet to follow the beacon, and returns its length, or 0 if there is none.
   *
   * @param peerId a node that it must answer in any case, or 0 for none
   */
  default int prepareHello(byte[] packet, int peerId) {
    return 0;
  }

  /** Returns what is wrong with the node's key, if anything seems to be. */
  Alarm alarm();
}
