package org.d3sync.internal.link;

/**
 * What a packet is, by its first byte: the version of the format in the high four bits, and the
 * kind in the low four.
 */
public final class PacketKind {
  public static final int BEACON = 0x10;
  public static final int BROADCAST = 0x11;
  public static final int ADDRESSED = 0x12;
  public static final int RELIABLE = 0x13;
  public static final int ACK = 0x14;

  /** A mesh node's neighbours, where they do not fit into its beacon. */
  public static final int REPORT = 0x15;

  /** Added to the four kinds of data, for the packets of messages that have a router's header. */
  public static final int ROUTED_OFFSET = 5;

  private static final int VERSION = 1;

  private PacketKind() {}

  /** Returns whether a packet with this first byte is for the transport. */
  public static boolean isData(int kind) {
    return (kind >= BROADCAST && kind <= ACK) || isRouted(kind);
  }

  /** Returns whether a packet, sealed or not, is one of those in a beacon's slot. */
  public static boolean isOfSchedule(int kind) {
    int plain = Sealed.plainKind(kind);
    return plain == BEACON || plain == REPORT || plain == Sealed.HELLO;
  }

  public static boolean isRouted(int kind) {
    return kind >= BROADCAST + ROUTED_OFFSET && kind <= ACK + ROUTED_OFFSET;
  }

  /**
   * Returns whether a packet with this first byte states its length and ends with a tagged
   * checksum.
   */
  static boolean statesLength(int kind) {
    return isData(kind) || kind == REPORT;
  }

  static boolean isOfThisVersion(int kind) {
    return kind >> 4 == VERSION;
  }
}
