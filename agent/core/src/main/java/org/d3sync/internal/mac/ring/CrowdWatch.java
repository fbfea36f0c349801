package org.d3sync.internal.mac.ring;

/**
 * Tells a node that waits for a free slot whether others are trying for it too.
 *
 * <p>Newcomers that collide in a free slot cannot be heard. But while the ring's nodes move, they
 * keep stepping into those slots, and then a crowd shows: as a beacon that is missing, or as a new
 * node. Loss looks the same, so on a lossy ring a crowd is never ruled out.
 */
final class CrowdWatch {
  private static final int CALM_FRAMES = 12;
  private static final int CALM_MOVES = 4;

  private final int slots;
  private long calmFromSlot;
  private int moves;

  CrowdWatch(int slots) {
    this.slots = slots;
  }

  /** Notes a beacon in this slot, and the slot of the last one heard from its sender. */
  void onFiring(long slot, long slotBefore) {
    long sinceSlots = slot - slotBefore;
    boolean newOrMissed = sinceSlots == 0 || sinceSlots > slots + slots / 2;
    if (newOrMissed) {
      beginAnew(slot);
    } else if (sinceSlots != slots) {
      moves = Math.min(moves + 1, CALM_MOVES);
    }
  }

  void beginAnew(long slot) {
    calmFromSlot = slot;
    moves = 0;
  }

  boolean rulesOutCrowd(long slot) {
    return moves == CALM_MOVES && slot - calmFromSlot >= (long) CALM_FRAMES * slots;
  }
}
