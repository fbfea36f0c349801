package org.d3sync.internal.transport;

import static org.d3sync.internal.link.BigEndian.get;

import org.jspecify.annotations.Nullable;

/**
 * The tightest form of a broadcast of one hop, for a message that would otherwise need a second
 * packet. It has a coarse age, and it ends its packet.
 */
final class ShortBroadcast {
  /** On port 0. Another port takes one more. */
  static final int HEADER_BYTES = 4;

  private static final int HAS_PORT = 0x40;
  private static final int MAX_PORT = 0xFF;

  private ShortBroadcast() {}

  /** Returns the length of the envelope in this form, or the largest int if it cannot have it. */
  static int bytesOf(Envelope envelope, long airNanos) {
    boolean suits =
        envelope.type == Envelope.Type.BROADCAST
            && envelope.port <= MAX_PORT
            && envelope.lifetimeNanos == Message.FOR_EVER
            && Ages.coarse(envelope.ageNanos(airNanos)) <= Ages.MAX_COARSE;
    return suits
        ? HEADER_BYTES + (envelope.port == 0 ? 0 : 1) + envelope.length
        : Integer.MAX_VALUE;
  }

  static void write(Envelope envelope, PacketWriter packet) {
    int age = Ages.coarse(envelope.ageNanos(packet.airNanos()));
    packet.openLast(Chunk.SHORT | (envelope.port == 0 ? 0 : HAS_PORT) | age);
    packet.put(envelope.port == 0 ? 0 : 1, envelope.port);
    packet.put(1, envelope.run);
    packet.put(2, envelope.sequence);
    packet.put(envelope.content, 0, envelope.length);
  }

  /** Returns null if the chunk, which begins at {@code from}, is too short. */
  static @Nullable Envelope read(
      byte[] packet, int from, int to, int senderId, long airNanos, Envelopes envelopes) {
    int portBytes = (packet[from] & HAS_PORT) == 0 ? 0 : 1;
    int contentAt = from + HEADER_BYTES + portBytes;
    if (contentAt > to) {
      return null;
    }
    Envelope envelope = envelopes.take(Envelope.Type.BROADCAST, to - contentAt);
    envelope.originId = senderId;
    envelope.fromId = senderId;
    envelope.hops = 1;
    envelope.reach = 1;
    envelope.port = get(packet, from + 1, portBytes);
    envelope.run = get(packet, from + 1 + portBytes, 1);
    envelope.sequence = get(packet, from + 2 + portBytes, 2);
    envelope.leftNanos = airNanos - Ages.coarseNanos(packet[from] & Ages.MAX_COARSE);
    envelope.append(packet, contentAt, to - contentAt);
    return envelope;
  }
}
