package org.d3sync.internal.transport;

import static org.d3sync.internal.link.BigEndian.get;

import org.d3sync.internal.link.ChecksumLink;
import org.d3sync.internal.link.NodeId;
import org.jspecify.annotations.Nullable;

/** Hands each chunk of a data packet to the part of the transport that it is for. */
final class PacketReader {
  private final int ownId;
  private final Transport transport;

  PacketReader(int ownId, Transport transport) {
    this.ownId = ownId;
    this.transport = transport;
  }

  /** Reads a packet that was on the air at this time. Returns false if it is malformed. */
  boolean read(byte[] packet, long airNanos) {
    int end = ChecksumLink.statedBytes(packet);
    int senderId =
        end > Chunk.FIRST_AT ? get(packet, Chunk.SENDER_AT, Chunk.ID_BYTES) : NodeId.NONE;
    if (senderId == ownId || !NodeId.isValid(senderId)) {
      return senderId == ownId;
    }
    for (int at = Chunk.FIRST_AT, to; at < end; at = to) {
      int bits = get(packet, at, 1);
      if ((bits & Chunk.SHORT) != 0) {
        return handOver(
            ShortBroadcast.read(packet, at, end, senderId, airNanos, transport.envelopes));
      }
      boolean hasLength = (bits & Chunk.HAS_LENGTH) != 0;
      int from = at + (hasLength ? 2 : 1);
      to = hasLength && from <= end ? from + get(packet, at + 1, 1) : end;
      if (to > end || !read(bits, senderId, packet, from, to, airNanos)) {
        return false;
      }
    }
    return true;
  }

  private boolean read(int bits, int senderId, byte[] packet, int from, int to, long airNanos) {
    if ((bits & Chunk.FOR_ALL) != 0) {
      return readBroadcast(bits, senderId, packet, from, to, airNanos);
    }
    int bodyAt = from + Chunk.ID_BYTES;
    if (bodyAt >= to || get(packet, from, Chunk.ID_BYTES) != ownId) {
      return bodyAt < to;
    }
    int number = get(packet, bodyAt, 1);
    if ((bits & Chunk.FRAGMENT) != 0) {
      int offset = offsetOf(bits, packet, bodyAt, to);
      if (offset >= 0) {
        transport
            .receiverFrom(senderId)
            .onFragment(number, offset, packet, bodyAt + 2, to, airNanos);
      }
      return offset >= 0;
    }
    switch (bits & Chunk.KIND_MASK) {
      case Chunk.WHOLE ->
          transport
              .receiverFrom(senderId)
              .onWhole(number, transport.scratch, unpack(packet, bodyAt + 1, to), airNanos);
      case Chunk.STATUS -> transport.senderTo(senderId).onStatus(bits, packet, bodyAt, to);
      case Chunk.HOLES -> transport.senderTo(senderId).onHoles(bits, packet, bodyAt, to);
      default -> {
        return false;
      }
    }
    return true;
  }

  private boolean readBroadcast(
      int bits, int senderId, byte[] packet, int from, int to, long airNanos) {
    if ((bits & Chunk.FRAGMENT) == 0) {
      if ((bits & Chunk.KIND_MASK) != Chunk.WHOLE || from >= to) {
        return false;
      }
      int length = unpack(packet, from, to);
      long leftNanos = airNanos - EnvelopeFormat.transitNanos(transport.scratch);
      onBroadcast(transport.scratch, length, senderId, leftNanos);
      return true;
    }
    int offset = offsetOf(bits, packet, from, to);
    if (offset < 0) {
      return false;
    }
    Assemblies broken = transport.peer(senderId).broadcasts;
    Assembly assembly = broken.open(get(packet, from, 1));
    if (assembly.add(offset, packet, from + 2, to, airNanos, transport.format)) {
      onBroadcast(assembly.bytes, assembly.length(), senderId, assembly.leftNanos);
      broken.close(assembly.number);
    }
    return true;
  }

  private void onBroadcast(byte[] bytes, int length, int senderId, long leftNanos) {
    Envelope envelope = transport.read(bytes, length, senderId, true);
    if (envelope != null) {
      envelope.leftNanos = leftNanos;
      handOver(envelope);
    }
  }

  private boolean handOver(@Nullable Envelope envelope) {
    return envelope != null && transport.user.take(envelope, false);
  }

  /** Copies a whole envelope to where it would be behind its prefix, and returns that length. */
  private int unpack(byte[] packet, int from, int to) {
    System.arraycopy(packet, from, transport.scratch, EnvelopeFormat.PREFIX_BYTES, to - from);
    return EnvelopeFormat.PREFIX_BYTES + to - from;
  }

  /** Returns the offset of the fragment whose number stands at {@code at}, or -1 if it is none. */
  private static int offsetOf(int bits, byte[] packet, int at, int to) {
    int count = to - at - 2;
    if (count <= 0) {
      return -1;
    }
    int offset = ((bits & 0x0F) << Byte.SIZE) | get(packet, at + 1, 1);
    if (offset > 0) {
      return offset >= EnvelopeFormat.LEAD_BYTES && offset + count <= EnvelopeFormat.MAX_BYTES
          ? offset
          : -1;
    }
    int length =
        count < EnvelopeFormat.LEAD_BYTES
            ? 0
            : EnvelopeFormat.lengthOf(get(packet, at + 2, EnvelopeFormat.PREFIX_BYTES));
    return length >= count && length <= EnvelopeFormat.MAX_BYTES ? 0 : -1;
  }
}
