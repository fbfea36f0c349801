package org.d3sync.internal.lab.guest;

import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.lab.network.Judge;
import org.d3sync.internal.lab.network.Tally;
import org.d3sync.internal.mac.ring.BeaconFormat;
import org.d3sync.internal.sim.Transmission;

/** What the air shows of the guest, up to its last beacon. */
final class AirWitness {
  private final int guest;
  private final long slotNanos;
  private final Tally tally;
  private final List<Long> offGridNanos = new ArrayList<>();
  private long peerBeaconNanos;
  private long tdmFrames;

  AirWitness(Judge judge, int guest, long slotNanos) {
    this.guest = guest;
    this.slotNanos = slotNanos;
    judge.setLive(guest, true, 0);
    tally = judge.tally(0, Long.MAX_VALUE);
  }

  /** Call after the judge has seen the packet. */
  void onTransmission(Transmission packet) {
    if (!BeaconFormat.isBeacon(packet.content())) {
      return;
    }
    if (packet.sender() != guest) {
      peerBeaconNanos = packet.startNanos();
      return;
    }
    long intoSlotNanos = Math.floorMod(packet.startNanos() - peerBeaconNanos, slotNanos);
    offGridNanos.add(Math.min(intoSlotNanos, slotNanos - intoSlotNanos));
    tdmFrames = tally.frames() - tally.settledFrame().orElse(tally.frames());
  }

  /** Returns for how many frames in a row the network had been TDM, with the guest in it. */
  long tdmFrames() {
    return tdmFrames;
  }

  /**
   * Returns how far the worst of the guest's last beacons was from its predecessor's slot edges.
   */
  long worstOffGridNanos(int beacons) {
    return offGridNanos.stream()
        .skip(Math.max(0, offGridNanos.size() - beacons))
        .max(Long::compare)
        .orElse(slotNanos);
  }
}
