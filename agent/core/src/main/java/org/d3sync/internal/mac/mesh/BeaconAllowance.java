package org.d3sync.internal.mac.mesh;

import java.util.Arrays;
import org.d3sync.internal.mac.Firing;

/**
 * Bounds how many beacons a node sends within the length of a frame. Each change of numbering cuts
 * a frame short, and each frame may have a beacon and a greeting, so nothing else bounds that.
 */
final class BeaconAllowance {
  private static final int MAX_BEACONS = 4;

  private final int slots;
  private final long[] sentSlots = new long[MAX_BEACONS];
  private int oldest;
  private boolean wasLate;

  BeaconAllowance(int slots) {
    this.slots = slots;
    Arrays.fill(sentSlots, Long.MIN_VALUE / 2);
  }

  boolean allows(long slot) {
    if (wasLate) {
      // A stall may have held that beacon back until just now.
      wasLate = false;
      count(slot);
    }
    return slot - sentSlots[oldest] > slots;
  }

  void onTurn(long slot, Firing outcome) {
    wasLate |= outcome == Firing.LATE;
    if (outcome == Firing.SENT) {
      count(slot);
    }
  }

  private void count(long slot) {
    sentSlots[oldest] = slot;
    oldest = (oldest + 1) % MAX_BEACONS;
  }
}
