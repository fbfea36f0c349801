package org.d3sync.internal.lab.traffic;

import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.d3sync.internal.mailbox.Fate;
import org.jspecify.annotations.Nullable;

/** One message of a flow, from its offer on. */
final class Parcel {
  final int serial;
  final FlowAccount account;
  final int receiverId;
  final long offeredNanos;

  /** The best-effort messages that one run of its sender sent in the same way, or null. */
  @Nullable SentStream stream;

  /** Its place in the stream. */
  int place;

  /** What its sender was told, if anything. */
  @Nullable Fate fate;

  /** When it last arrived somewhere, or its sender was told that it had. */
  long completedNanos;

  /** When it first arrived anywhere. */
  long arrivedNanos = Long.MAX_VALUE;

  private final BitSet receivers = new BitSet(0);

  /** For each serial that it was read with, when the program that last did so had started. */
  private final Map<Long, Long> readers = new HashMap<>(0);

  Parcel(int serial, FlowAccount account, int receiverId, long offeredNanos) {
    this.receiverId = receiverId;
    this.serial = serial;
    this.account = account;
    this.offeredNanos = offeredNanos;
  }

  byte[] content() {
    byte[] bytes = new byte[account.flow.bytes()];
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = (byte) (serial + 31 * i);
    }
    return ByteBuffer.wrap(bytes).putInt(serial).array();
  }

  /** Notes an arrival, and returns whether it is the first at this node. */
  boolean arriveAt(int node) {
    boolean first = !receivers.get(node);
    receivers.set(node);
    return first;
  }

  /**
   * Notes that a program reads it with this serial. Returns whether an earlier program has done so,
   * which is how a reader tells a repeat after a restart.
   */
  boolean isRepeat(long storedSerial, long programStartedNanos) {
    Long earlierNanos = readers.put(storedSerial, programStartedNanos);
    return earlierNanos != null && earlierNanos < programStartedNanos;
  }

  boolean hasArrivedAt(int node) {
    return receivers.get(node);
  }

  boolean hasArrived() {
    return !receivers.isEmpty();
  }

  @Override
  public String toString() {
    return account.flow.delivery().key() + " message " + serial + " of node " + account.flow.from();
  }
}
