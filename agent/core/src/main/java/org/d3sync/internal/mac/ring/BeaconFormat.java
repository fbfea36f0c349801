package org.d3sync.internal.mac.ring;

import static org.d3sync.internal.link.BigEndian.get;
import static org.d3sync.internal.link.BigEndian.put;

import org.d3sync.internal.link.PacketKind;
import org.d3sync.internal.link.Protocol;
import org.d3sync.internal.link.Sealed;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.SettingsFormat;
import org.d3sync.internal.report.EventKind;
import org.jspecify.annotations.Nullable;

/** Beacons as bytes, for one network. The layout stands in docs/wire-format.md. */
public final class BeaconFormat {

  private static final int GOODBYE = 0x01;
  private static final int CONFIRMED = 0x02;

  private static final int MESH_CLAIMS = 0x0C;
  private static final int FLAGS_AT = 1;

  private static final int DIGEST_AT = 4;
  private static final int ID_AT = 6;
  private static final int COUNTER_AT = 9;
  private static final int ECHO_AT = 10;
  private static final int WINDOW_AT = 13;
  private static final int END_AT = 15;

  private final int digest;

  BeaconFormat(NetworkSettings network) {

    digest = SettingsFormat.digest(network);
  }

  /** Returns whether a packet that a node sent is a beacon. */
  public static boolean isBeacon(byte[] packet) {
    return packet.length >= Beacon.LENGTH_BYTES && Sealed.plainKind(packet[0]) == PacketKind.BEACON;
  }

  /** Returns whether a packet that a node sent is its last beacon. */
  public static boolean isGoodbye(byte[] packet) {
    return isBeacon(packet) && (packet[FLAGS_AT] & GOODBYE) != 0;
  }

  public static int senderId(byte[] packet) {
    return get(packet, ID_AT, 3);
  }

  /** Returns why a beacon of any rule is not of a node like this one, or null if it is. */
  public static @Nullable EventKind mismatch(byte[] packet, int ownDigest) {
    if ((packet[FLAGS_AT] & Protocol.FLAGS_MASK) != Protocol.FLAGS) {
      return EventKind.OTHER_PROTOCOL;
    }
    return get(packet, DIGEST_AT, 2) == ownDigest ? null : EventKind.SETTINGS_MISMATCH;
  }

  /** Clears the flags by which a mesh's beacon claims that its slot numbers must prevail. */
  public static void withdrawClaims(byte[] packet) {
    packet[FLAGS_AT] = (byte) (packet[FLAGS_AT] & ~MESH_CLAIMS);
  }

  /**
   * Turns a beacon of any rule into a plain one with other settings. Returns its length, as {@link
   * #write} does.
   */
  public static int rewriteAsStrangers(byte[] packet) {
    packet[0] = PacketKind.BEACON;
    put(packet, FLAGS_AT, 1, packet[FLAGS_AT] & (GOODBYE | CONFIRMED | Protocol.FLAGS_MASK));
    put(packet, DIGEST_AT, 2, ~get(packet, DIGEST_AT, 2));
    return END_AT;
  }

  int digest() {
    return digest;
  }

  /** Writes all but what the link adds, and returns the length. */
  int write(Beacon beacon, byte[] packet) {
    packet[0] = PacketKind.BEACON;
    put(
        packet,
        FLAGS_AT,
        1,
        Protocol.FLAGS | (beacon.goodbye ? GOODBYE : 0) | (beacon.confirmed ? CONFIRMED : 0));

    put(packet, DIGEST_AT, 2, digest);
    put(packet, ID_AT, 3, beacon.id);
    put(packet, COUNTER_AT, 1, beacon.counter);
    put(packet, ECHO_AT, 3, beacon.echo);
    put(packet, WINDOW_AT, 2, beacon.windowSlots);
    return END_AT;
  }

  /** Reads a beacon that the link has passed. */
  void read(byte[] packet, Beacon into) {
    into.id = get(packet, ID_AT, 3);
    into.goodbye = (packet[FLAGS_AT] & GOODBYE) != 0;
    into.confirmed = (packet[FLAGS_AT] & CONFIRMED) != 0;
    into.counter = get(packet, COUNTER_AT, 1);
    into.echo = get(packet, ECHO_AT, 3);
    into.windowSlots = get(packet, WINDOW_AT, 2);
    into.digest = get(packet, DIGEST_AT, 2);
  }
}
