package org.d3sync.internal.transport;

/** How reliable messages are numbered. Both ends have the same kind of radio. */
final class Segments {
  /** Numbers have 15 bits; the 16th marks a message's last segment. */
  static final int MASK = 0x7FFF;

  static final int LAST = 0x8000;

  /** In a segment it asks for a session; in an acknowledgement it says that there is none. */
  static final int NO_SESSION = 0;

  /** Marks an acknowledgement of a session in which nothing has arrived yet. */
  static final int FRESH = 0x8000;

  /** In a request for a session. Any other mark is repeated, in place of the empty bitmap. */
  static final int NO_MARK = 0;

  static final int MARK_BYTES = 2;

  private static final int LONGEST_PACKET_BYTES = 255;

  private Segments() {}

  /** Returns how many segments may be under way: enough for a long window, in bounded memory. */
  static int inFlight(int maxPacketBytes) {
    return hasShortPackets(maxPacketBytes) ? 512 : 64;
  }

  /** Returns the longest packet to expect. A LoRa peer with a faster bus sends longer ones. */
  static int peerPacketBytes(int maxPacketBytes) {
    return hasShortPackets(maxPacketBytes) ? maxPacketBytes : LONGEST_PACKET_BYTES;
  }

  private static boolean hasShortPackets(int maxPacketBytes) {
    return maxPacketBytes <= 2 * DataFormat.MIN_PACKET_BYTES;
  }
}
