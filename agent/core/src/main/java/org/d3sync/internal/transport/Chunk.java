package org.d3sync.internal.transport;

import org.d3sync.internal.link.ChecksumLink;
import org.d3sync.internal.link.NodeId;

/**
 * The parts of a data packet, which follow its sender's ID; docs/wire-format.md has the layout.
 * Each begins with one byte of these bits, and may be for another neighbour than the one before it.
 */
final class Chunk {
  /** Where the first begins. */
  static final int FIRST_AT = 5;

  static final int SENDER_AT = 2;
  static final int ID_BYTES = 3;

  /** A {@link ShortBroadcast}, which uses the other bits in its own way. */
  static final int SHORT = 0x80;

  /** Another chunk follows, so this one states its length. */
  static final int HAS_LENGTH = 0x40;

  /** A fragment of an envelope. The low four bits are the high ones of its offset. */
  static final int FRAGMENT = 0x20;

  /** It is for all neighbours, and names none. */
  static final int FOR_ALL = 0x10;

  static final int KIND_MASK = 0x0C;
  static final int WHOLE = 0x00;

  /** What the receiver has done with the envelopes of a run of numbers. */
  static final int STATUS = 0x04;

  /** Which bytes of one envelope the receiver has. */
  static final int HOLES = 0x08;

  /** In a status: it has nothing of the lower numbers. */
  static final int NONE_BEFORE = 0x02;

  /** In a status or holes: it has nothing of the higher numbers or bytes. */
  static final int NONE_AFTER = 0x01;

  /** Envelopes are numbered on each hop, modulo this. */
  static final int NUMBERS = 256;

  // A status has one of these, and a count from 1 to MAX_RUN, in each byte.
  static final int ABSENT = 0;
  static final int TAKEN = 1;
  static final int HELD = 2;
  static final int PARTIAL = 3;
  static final int RUN_BITS = 6;
  static final int MAX_RUN = 1 << RUN_BITS;

  /** In holes: a length from this one on takes two bytes, and has this bit in the first. */
  static final int LONG_RUN = 0x80;

  private Chunk() {}

  /** Returns how many bytes of chunks a packet of this size holds. */
  static int roomIn(int packetBytes) {
    return packetBytes - FIRST_AT - ChecksumLink.CHECKSUM_BYTES;
  }

  /** Returns the bytes before the body of a packet's last chunk. */
  static int headBytes(int receiverId) {
    return receiverId == NodeId.NONE ? 1 : 1 + ID_BYTES;
  }
}
