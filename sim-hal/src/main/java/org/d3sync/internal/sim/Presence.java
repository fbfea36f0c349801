package org.d3sync.internal.sim;

import java.util.ArrayList;
import java.util.List;

/** One packet at one station, which may be its sender. */
final class Presence {
  /** In place of a strength that nobody has measured or drawn. */
  static final double UNKNOWN_DBM = Double.NaN;

  final Transmission packet;
  final int station;

  /** Whether the station would receive it on a quiet air. If not, it can only disturb. */
  final boolean isAudible;

  /** Whether it came over a {@link RadioLink#isSteady steady} link. */
  final boolean isSteady;

  final double rssiDbm;

  /** For one that is audible: the others here that overlap it in time and frequency, so far. */
  List<Presence> rivals = List.of();

  /** Whether the station sent meanwhile. */
  boolean metSending;

  Presence(Transmission packet, int station, boolean isAudible, boolean isSteady, double rssiDbm) {
    this.packet = packet;
    this.station = station;
    this.isAudible = isAudible;
    this.isSteady = isSteady;
    this.rssiDbm = rssiDbm;
  }

  boolean isAtSender() {
    return packet.sender() == station;
  }

  /** Notes another packet at this station that overlaps this one in time. */
  void meet(Presence other) {
    if (other.isAtSender()) {
      metSending = true;
    } else if (isAudible && packet.signal.overlaps(other.packet.signal)) {
      if (rivals.isEmpty()) {
        rivals = new ArrayList<>();
      }
      rivals.add(other);
    }
  }
}
