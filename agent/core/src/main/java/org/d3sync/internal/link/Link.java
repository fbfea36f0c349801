package org.d3sync.internal.link;

/**
 * One network's packets on the air. The layers above write the content, and this vouches for it.
 */
public interface Link {
  /** The layer that a received packet is for. */
  enum Destination {
    MAC,
    TRANSPORT,
    /** It is damaged, of another network, or of an unknown kind. */
    NOBODY
  }

  /** Returns the most bytes that {@link #finish} takes. */
  int mtuBytes();

  /**
   * Makes a packet ready for the air, in place.
   *
   * @param length of its header and content, from its {@link PacketKind} on
   * @return its length on the air
   */
  int finish(byte[] packet, int length);

  /** Returns whether a beacon, sealed or not, says that it is of this network. */
  boolean isOwnBeacon(byte[] packet);

  /** Checks a received packet, and reports a bad one. Only its destination may read it. */
  Destination check(byte[] packet, int length);
}
