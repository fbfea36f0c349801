package org.d3sync.internal.node;

import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.mac.HopPlan;
import org.d3sync.internal.mac.Mac;
import org.d3sync.internal.mac.Turn;

/**
 * The one way onto the air. It keeps the radio on the MAC's channel, and books every packet against
 * the duty cycle and the dwell time.
 *
 * <p>All channels share one budget, that of the strictest sub-band among them. So the duty cycle is
 * kept in each sub-band wherever the hops happen to fall.
 */
final class Transmitter {
  private static final int UNTUNED = -1;

  private final Radio radio;
  private final AirtimeBudget airtime;
  private final DwellLimit dwell;
  private final long[] frequenciesHz;
  private int channel = UNTUNED;

  /** When the next beacon may need this channel. */
  private long beaconNanos;

  Transmitter(Radio radio, AirtimeBudget airtime, HopPlan hops) {
    this.radio = radio;
    this.airtime = airtime;
    dwell = new DwellLimit(hops);
    frequenciesHz = hops.frequenciesHz().stream().mapToLong(Long::longValue).toArray();
  }

  /** Says that the radio has been set up afresh, and so is on no channel of the list. */
  void onRadioStarted() {
    channel = UNTUNED;
  }

  /**
   * Puts the radio on the channel that the MAC has so soon after now, unless it is sending. Returns
   * when that is next due.
   */
  long follow(Mac mac, long nowNanos, long leadNanos) {
    if (frequenciesHz.length == 0) {
      return SlotTimer.NEVER;
    }
    int wanted = mac.channelAt(nowNanos + leadNanos);
    if (wanted != channel && !radio.isSending()) {
      radio.tune(frequenciesHz[wanted]);
      channel = wanted;
    }
    Turn next = mac.nextTurn();
    long frameOrBeaconNanos = next.startNanos();
    boolean isElsewhere =
        next.kind() == Turn.Kind.BEACON && mac.channelAt(frameOrBeaconNanos) != channel;
    beaconNanos = isElsewhere ? mac.windowEndNanos() : frameOrBeaconNanos;
    return mac.nextHopNanos(nowNanos + leadNanos) - leadNanos;
  }

  /** Returns how much may be sent at this time. */
  long availableNanos(long atNanos) {
    return Math.min(
        airtime.availableNanos(atNanos), dwell.availableNanos(Math.max(0, channel), atNanos));
  }

  /** Returns how much data may take at this time, if so much is to be left for the next beacon. */
  long spareNanos(long atNanos, long keptNanos) {
    long keptOnChannelNanos = dwell.remembers(atNanos, beaconNanos) ? keptNanos : 0;
    return Math.min(
        airtime.availableNanos(atNanos) - keptNanos,
        dwell.availableNanos(Math.max(0, channel), atNanos) - keptOnChannelNanos);
  }

  /** Returns the longest packet that waiting can pay for. */
  long longestPacketNanos() {
    return Math.min(airtime.longestPacketNanos(), dwell.longestNanos());
  }

  /** Starts the loaded packet, which lasts so long. */
  void transmit(long airtimeNanos, long atNanos) {
    airtime.spend(airtimeNanos, atNanos);
    dwell.spend(Math.max(0, channel), airtimeNanos, atNanos);
    radio.transmit();
  }
}
