package org.d3sync.internal.transport;

import java.util.BitSet;

/**
 * The envelopes for all neighbours that have begun to leave this node. Their fragments are mixed on
 * the air, and nobody repeats one, so they must have different numbers and fit into a receiver.
 */
final class OpenBroadcasts {
  /** It leaves a receiver some room for those that wait for a repeat. */
  private static final int MAX_OPEN = Peer.MAX_BROKEN_BROADCASTS * 3 / 4;

  private final BitSet numbers = new BitSet(Chunk.NUMBERS);

  /** Returns whether one more envelope of several fragments may begin. */
  boolean hasRoom() {
    return numbers.cardinality() < MAX_OPEN;
  }

  /** The crossing keeps its number unless another has it. */
  void add(Crossing crossing) {
    int free = numbers.nextClearBit(crossing.number);
    crossing.number = (free < Chunk.NUMBERS ? free : numbers.nextClearBit(0)) % Chunk.NUMBERS;
    numbers.set(crossing.number);
  }

  void remove(Crossing crossing) {
    numbers.clear(crossing.number);
  }
}
