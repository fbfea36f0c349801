package org.d3sync.internal.recording;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.Optional;

/**
 * Recorded beacons in words. It has its own copy of their layout, so that a change of the format on
 * the air cannot make it misread a stored file. It judges nothing: a bad beacon is worth seeing
 * too.
 */
final class BeaconWording {
  /** Protocols up to this one share the layout below. */
  private static final int LAST_PROTOCOL = 5;

  private static final int OPEN = 0x10;
  private static final int UNPROVEN = 0x20;
  private static final int RING_BYTES = 17;

  private static final int GOODBYE = 0x01;
  private static final int CONFIRMED = 0x02;
  private static final int OF_MESH = 0x80;

  private static final int FLAGS_AT = 1;
  private static final int ID_AT = 6;
  private static final int COUNTER_AT = 9;
  private static final int ECHO_AT = 10;

  private BeaconWording() {}

  /** Returns nothing for a packet that is no beacon, or of a protocol whose layout is not known. */
  static Optional<String> of(byte[] packet, int protocol) {
    if (protocol > LAST_PROTOCOL
        || packet.length < RING_BYTES
        || (packet[0] != OPEN && packet[0] != UNPROVEN)) {
      return Optional.empty();
    }
    int flags = packet[FLAGS_AT];
    boolean ofMesh = (flags & OF_MESH) != 0;
    return Optional.of(
        "a %s of node %s (%s) [%s]"
            .formatted(
                (flags & GOODBYE) != 0 ? "goodbye" : "beacon",
                id(packet, ID_AT),
                ofMesh ? meshFields(flags) : ringFields(packet, flags),
                HexFormat.of().formatHex(packet, 0, ofMesh ? packet.length : RING_BYTES)));
  }

  private static String meshFields(int flags) {
    return (flags & CONFIRMED) == 0 ? "mesh, joining" : "mesh, joined";
  }

  private static String ringFields(byte[] packet, int flags) {
    int echo = id(packet, ECHO_AT);
    return "slot counter %s, echoes %s, %s"
        .formatted(
            packet[COUNTER_AT] & 0xFF,
            echo == 0 ? "nobody" : "node " + echo,
            (flags & CONFIRMED) == 0 ? "unconfirmed" : "confirmed");
  }

  private static int id(byte[] packet, int at) {
    return ByteBuffer.wrap(packet).getInt(at) >>> Byte.SIZE;
  }
}
