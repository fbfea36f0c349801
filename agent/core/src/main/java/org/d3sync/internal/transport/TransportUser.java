package org.d3sync.internal.transport;

/** The layer above the transport. No method may block or allocate. */
public interface TransportUser {
  /** Writes the chunks of its {@link HopFlow}s, as far as they fit. */
  void fill(PacketWriter packet);

  /**
   * Takes an envelope that has come, and must then release it.
   *
   * @param mayRefuse whether the transport can hold it, and offer it again later
   * @return false to refuse it
   */
  boolean take(Envelope envelope, boolean mayRefuse);
}
