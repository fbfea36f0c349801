package org.d3sync.internal.link.seal;

import static org.d3sync.internal.link.BigEndian.get;

import org.d3sync.internal.link.ChecksumLink;
import org.d3sync.internal.link.PacketKind;
import org.d3sync.internal.link.Sealed;

/** Where the parts of a sealed packet are; docs/security.md has the layout. */
final class SealFormat {
  static final int COUNTER_BYTES = 2;

  static final int HELLO_SALT_AT = 4;
  static final int HELLO_COUNTER_AT = 12;
  static final int HELLO_ANSWERS_AT = 16;
  static final int HELLO_ANSWERS = 3;

  private static final int BEACON_SENDER_AT = 6;
  private static final int SENDER_AT = 2;
  private static final int ID_BYTES = 3;

  private SealFormat() {}

  /** Returns the length without checksum, counter and tag, as the packet states it. */
  static int contentBytes(byte[] packet) {
    return isBeacon(packet)
        ? ChecksumLink.beaconContentBytes(packet)
        : ChecksumLink.statedBytes(packet);
  }

  static boolean isBeacon(byte[] packet) {
    return Sealed.plainKind(packet[0]) == PacketKind.BEACON;
  }

  /** Returns the fewest bytes of content that name the sender and hold the stated length. */
  static int leastContentBytes(byte[] packet) {
    return isBeacon(packet) ? ChecksumLink.leastBeaconContentBytes(packet) : SENDER_AT + ID_BYTES;
  }

  static int senderId(byte[] packet) {
    return get(packet, isBeacon(packet) ? BEACON_SENDER_AT : SENDER_AT, ID_BYTES);
  }

  /** Returns how much stays in the clear: all of the schedule's packets, and of data the sender. */
  static int clearBytes(byte[] packet) {
    return Sealed.plainKind(packet[0]) == PacketKind.DATA
        ? SENDER_AT + ID_BYTES
        : contentBytes(packet);
  }
}
