package org.d3sync.internal.hal.lora;

import org.d3sync.internal.hal.HardwareException;

/**
 * The bus commands of one family of LoRa chips, for {@link SpiLoraRadio} to put in order. The chip
 * may reset itself between any two of them. The methods that check throw {@link HardwareException}.
 */
public interface LoraChip {
  /** What {@link #fetch} returns for a packet that is damaged or has gone. */
  int NO_PACKET = 0;

  /** Returns the family's name, for messages. */
  String name();

  /** Returns the name of the chip's interrupt pin, for messages. */
  String irqName();

  /** Takes a chip that has just been reset, or is in any state, to standby, set up and checked. */
  void configure();

  /** Ends sending or listening and clears the flags. */
  void standBy();

  /** In standby: checks the tuning and stores a packet. */
  void load(byte[] packet, int length);

  /** Starts the packet, unless the chip has been reset since {@link #load}. */
  void transmit();

  /** In standby: takes another frequency of the same band, until {@link #configure}. */
  void setFrequency(long frequencyHz);

  /** In standby: starts listening without end. */
  void listen();

  boolean hasSent();

  boolean hasReceived();

  /** Copies the newest packet to the start of {@code into} and returns its length. */
  int fetch(byte[] into);

  /** Returns the strength of the packet last fetched. */
  int rssiDbm();

  /** Clears the flags, so that the interrupt pin falls. */
  void clearFlags();

  /** Checks, quickly, that the chip answers and has not been reset. */
  void verifyNotReset();

  /** Checks that the chip listens, and all else that can be read back. */
  void verifyListening();

  /** In standby: frees a receiver whose gain has stuck, and sets it up again. Blocks. */
  void recalibrate();

  /** Returns how long {@link #recalibrate} takes at most; 0 on a chip that never needs it. */
  long recalibrationNanos();

  /** Returns false if the chip has been on a frequency that {@link #recalibrate} must add. */
  default boolean isCalibratedForEveryChannel() {
    return true;
  }

  /** Takes the edges of pins other than the interrupt, which would end every wait on the timer. */
  default void discardEdges() {}
}
