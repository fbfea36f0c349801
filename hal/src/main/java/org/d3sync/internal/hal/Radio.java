package org.d3sync.internal.hal;

/**
 * A half-duplex broadcast radio, owned by one thread. It listens whenever it is not sending.
 *
 * <p>Every method but {@link #stop} throws {@link HardwareException} when the chip misbehaves; the
 * radio is then of no use until {@link #start} has succeeded again.
 */
public interface Radio {
  /** Finds the chip, sets all of it up whatever state it is in, and listens. Blocks. */
  void start();

  /**
   * Stops listening and copies a packet into the chip. {@link #transmit} or {@link #cancel} must
   * come next. Blocks for at most {@link RadioTiming#loadNanos}.
   */
  void load(byte[] packet, int length);

  /**
   * Starts the loaded packet, whose first bit leaves {@link RadioTiming#sendLagNanos} after the
   * call. Does not wait for it; a later {@link #poll} goes back to listening.
   */
  void transmit();

  /** Drops the loaded packet and listens again. */
  void cancel();

  /** Returns whether a packet is under way, as of the last {@link #poll}. */
  boolean isSending();

  /**
   * Does what the chip needs done, without waiting for the air. Call it after every wake-up, until
   * it returns false.
   *
   * @return whether {@code into} now holds a packet
   */
  boolean poll(Reception into);

  /** Returns when {@link #poll} is next due if no event comes first. */
  long pollDeadlineNanos();

  /** Leaves the chip idle, as far as it still answers. */
  void stop();

  /**
   * Listens and sends on this frequency from now on, until {@link #start}. It must not be called
   * while a packet is loaded or under way. The radio hears again within {@link
   * RadioSettings#tuneNanos}, and a packet that is arriving meanwhile is lost.
   */
  default void tune(long frequencyHz) {
    throw new UnsupportedOperationException("this radio cannot hop");
  }

  /**
   * Returns for how long the chip must be taken off the air for upkeep that is due; 0 if none is.
   */
  default long upkeepNanos() {
    return 0;
  }

  /**
   * Does the upkeep that is due, and listens again. No packet may be loaded or under way. Blocks.
   */
  default void keepUp() {}
}
