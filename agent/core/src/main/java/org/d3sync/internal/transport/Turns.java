package org.d3sync.internal.transport;

import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.mac.PeerTurns;
import org.jspecify.annotations.Nullable;

/** Packet sources that are served in turn. A source keeps its turn until its packet has left. */
final class Turns {
  private final List<PacketSource> sources = new ArrayList<>();
  private int turn;
  private int preparedIndex;

  void add(PacketSource source) {
    sources.add(source);
  }

  void remove(@Nullable PacketSource source) {
    sources.remove(source);
  }

  void onFrame(boolean hadRoom) {
    for (int i = 0; i < sources.size(); i++) {
      sources.get(i).onFrame(hadRoom);
    }
  }

  void onTurn(long lastSlot, long slot, PeerTurns peers) {
    for (int i = 0; i < sources.size(); i++) {
      sources.get(i).onTurn(lastSlot, slot, peers);
    }
  }

  /** Returns how many sources need a window. */
  int busy() {
    int busy = 0;
    for (int i = 0; i < sources.size(); i++) {
      busy += sources.get(i).isBusy() ? 1 : 0;
    }
    return busy;
  }

  /** Writes the next packet and returns its length, or 0 if no source has one that fits. */
  int prepare(byte[] packet, int maxBytes) {
    for (int i = 0; i < sources.size(); i++) {
      preparedIndex = (turn + i) % sources.size();
      int length = sources.get(preparedIndex).prepare(packet, maxBytes);
      if (length > 0) {
        return length;
      }
    }
    return 0;
  }

  /** Says that the packet prepared last has left. */
  void sent() {
    sources.get(preparedIndex).sent();
    turn = preparedIndex + 1;
  }
}
