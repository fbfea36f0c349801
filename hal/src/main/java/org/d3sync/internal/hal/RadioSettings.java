package org.d3sync.internal.hal;

import java.util.Map;
import java.util.OptionalLong;

/** A kind of radio with its wiring and tuning: all that is needed to plan slots and to open it. */
public interface RadioSettings {
  /** Returns the kind's name, as {@code sim --radio} spells it. */
  String chip();

  /** Returns the timing of a packet with this much payload. */
  RadioTiming timing(int payloadBytes);

  /** Returns the most that {@link Radio#load} takes. */
  int maxPayloadBytes();

  /**
   * Returns how many packets may leave back to back. Above 1, {@link Radio#load} and {@link
   * Radio#transmit} may be called again before the next {@link Radio#poll}, and each further packet
   * follows the last without a gap.
   */
  default int burstPackets() {
    return 1;
  }

  /** Returns how long {@link Radio#tune} leaves the radio deaf, or nothing if it cannot hop. */
  default OptionalLong tuneNanos() {
    return OptionalLong.empty();
  }

  /** Returns what these settings put on the air; where the maker does not say, a cautious bound. */
  Emission emission();

  /**
   * Returns these settings, retuned as near to {@code wanted} as the chip allows: the nearest
   * frequency and width, and the highest power that is not above it, or else the lowest.
   */
  RadioSettings nearest(Emission wanted);

  /** Returns the settings under their node-file keys, in order, as strings and numbers. */
  Map<String, Object> describe();

  /** Claims the bus and the pins. The chip is not touched until {@link Radio#start}. */
  Radio open(Board board);
}
