package org.d3sync.internal.link;

/**
 * What the layers above the seal know of it. A sealed packet has the format version 2 in its first
 * byte, and keeps its header in the clear.
 */
public final class Sealed {
  /**
   * Starts sessions. A node loads one of {@link #HELLO_BYTES} with this first byte, and the seal
   * fills it in.
   */
  public static final int HELLO = 0x1A;

  public static final int HELLO_BYTES = 28;

  /** The second byte of a hello as it is loaded, if it is the first since the node had no slot. */
  public static final byte AFTER_SILENCE = 1;

  /**
   * Where such a request has the three bytes of a node that must be answered even if that is not
   * due, or {@link NodeId#NONE}.
   */
  public static final int PEER_AT = 2;

  /**
   * Never on the air: the seal's word to its own node. Then come flags, and the packets that
   * failed, in two bytes.
   */
  public static final int NOTICE = 0x1E;

  public static final int NOTICE_BYTES = 4;

  /** In a notice: a hello should follow the next beacon. */
  public static final int WANTS_HELLO = 0x01;

  /** In a notice: beacons of this network were heard that have no seal. */
  public static final int HEARD_OPEN = 0x02;

  private static final int MARK = 0x30;

  private Sealed() {}

  public static boolean isSealed(int kind) {
    return (kind & 0xF0) == 0x20;
  }

  /** Returns the first byte of a packet of this kind when it is sealed. */
  public static byte sealedKind(int kind) {
    return (byte) (kind ^ MARK);
  }

  /** Returns the {@link PacketKind} of a packet with this first byte, sealed or not. */
  public static int plainKind(int kind) {
    return isSealed(kind) ? kind ^ MARK : kind;
  }
}
