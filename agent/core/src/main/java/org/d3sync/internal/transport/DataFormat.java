package org.d3sync.internal.transport;

import static org.d3sync.internal.link.BigEndian.get;
import static org.d3sync.internal.link.BigEndian.put;

import org.d3sync.internal.link.ChecksumLink;
import org.d3sync.internal.link.Link;
import org.d3sync.internal.link.PacketKind;

/** Data packets as bytes, for one node. The layout stands in docs/data.md. */
final class DataFormat {

  /** Every radio carries this much. */
  static final int MIN_PACKET_BYTES = 32;

  /** The fields that follow the addresses take four bytes in every kind. */
  private static final int FIELD_BYTES = 4;

  private static final int SENDER_AT = 2;
  private static final int RECEIVER_AT = 5;
  private static final int ID_BYTES = 3;

  private final int ownId;
  final TransportSettings settings;

  /** An acknowledgement carries one block of a bitmap, after a byte with the block's index. */
  final int blockSegments;

  /**
   * In a best-effort packet's second field: the bit of the last fragment, with the index below it
   * and the run above.
   */
  final int lastFragmentBit;

  private final Link link;

  DataFormat(Link link, TransportSettings settings, int ownId) {
    this.settings = settings;
    // A sealed packet may hold so little that a message needs more than seven bits' worth of them.
    boolean isSealedShort = link.mtuBytes() + ChecksumLink.CHECKSUM_BYTES < MIN_PACKET_BYTES;
    lastFragmentBit = isSealedShort ? 0x100 : 0x80;
    blockSegments = isSealedShort ? 96 : 128;
    this.link = link;
    this.ownId = ownId;
  }

  /**
   * In place of a fragment's index: no content, and all messages before this one have been sent.
   */
  int markerIndex() {
    return lastFragmentBit - 1;
  }

  int runs() {
    return 0x10000 / (2 * lastFragmentBit);
  }

  static int fieldsAt(int kind) {
    return kind == PacketKind.BROADCAST ? RECEIVER_AT : RECEIVER_AT + ID_BYTES;
  }

  static int contentAt(int kind) {
    return fieldsAt(kind) + FIELD_BYTES;
  }

  /** Returns how much content a packet of this kind and size holds. */
  static int room(int kind, int packetBytes) {
    return packetBytes - contentAt(kind) - ChecksumLink.CHECKSUM_BYTES;
  }

  /** Completes a packet whose content is in place, and returns its length. */
  int finish(byte[] packet, int kind, int receiverId, int first, int second, int contentBytes) {

    packet[0] = (byte) (kind + settings.kindOffset());

    put(packet, SENDER_AT, ID_BYTES, ownId);
    if (kind != PacketKind.BROADCAST) {
      put(packet, RECEIVER_AT, ID_BYTES, receiverId);
    }
    put(packet, fieldsAt(kind), 2, first);
    put(packet, fieldsAt(kind) + 2, 2, second);
    return link.finish(packet, contentAt(kind) + contentBytes);
  }

  /** Returns whether a packet that the link has passed is long enough for its kind. */
  static boolean hasWholeHeader(byte[] packet) {
    return contentBytes(packet) >= 0;
  }

  boolean isForThisNode(byte[] packet) {
    return sender(packet) != ownId
        && (packet[0] == PacketKind.BROADCAST || get(packet, RECEIVER_AT, ID_BYTES) == ownId);
  }

  static int sender(byte[] packet) {
    return get(packet, SENDER_AT, ID_BYTES);
  }

  static int firstField(byte[] packet) {
    return get(packet, fieldsAt(packet[0]), 2);
  }

  static int secondField(byte[] packet) {
    return get(packet, fieldsAt(packet[0]) + 2, 2);
  }

  static int contentBytes(byte[] packet) {
    return ChecksumLink.statedBytes(packet) - contentAt(packet[0]);
  }
}
