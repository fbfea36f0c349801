package org.d3sync.internal.link;

/**
 * What a packet is, by its first byte: the version of the format in the high four bits, and the
 * kind in the low four.
 */
public final class PacketKind {
  public static final int BEACON = 0x10;

  /** Messages and acknowledgements, for any of the neighbours. */
  public static final int DATA = 0x11;

  /** A mesh node's neighbours, where they do not fit into its beacon. */
  public static final int REPORT = 0x15;

  private static final int VERSION = 1;

  private PacketKind() {}

  /** Returns whether a packet, sealed or not, is one of those in a beacon's slot. */
  public static boolean isOfSchedule(int kind) {
    int plain = Sealed.plainKind(kind);
    return plain == BEACON || plain == REPORT || plain == Sealed.HELLO;
  }

  /**
   * Returns whether a packet with this first byte states its length and ends with a tagged
   * checksum.
   */
  static boolean statesLength(int kind) {
    return kind == DATA || kind == REPORT;
  }

  static boolean isOfThisVersion(int kind) {
    return kind >> 4 == VERSION;
  }
}
