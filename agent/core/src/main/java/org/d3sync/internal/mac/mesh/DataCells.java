package org.d3sync.internal.mac.mesh;

import java.util.BitSet;
import java.util.function.LongPredicate;

/** The slots of one frame in which a node may send data: those of its window that are usable. */
final class DataCells {
  static final long NONE = Long.MAX_VALUE;

  private final MeshClock clock;
  private final LongPredicate isUsable;

  /** By their distance from {@link #frameSlot}. */
  private final BitSet slots;

  private long frameSlot;
  private boolean isHushed;

  DataCells(MeshClock clock, int slotsInFrame, LongPredicate isUsable) {
    this.isUsable = isUsable;
    this.clock = clock;
    slots = new BitSet(slotsInFrame);
  }

  void plan(long firstSlot, int position, int cells, int strideCells) {
    frameSlot = firstSlot;
    isHushed = strideCells > 1;
    slots.clear();
    // The last cell is the least likely to have the beacon.
    for (int offset = cells - 1; offset >= 0; offset -= strideCells) {
      long slot = clock.slotOf(position + offset, firstSlot);
      slots.set((int) (slot - firstSlot), isUsable.test(slot));
    }
  }

  void remove(long slot) {
    if (slot >= frameSlot && slot - frameSlot < slots.length()) {
      slots.clear((int) (slot - frameSlot));
    }
  }

  void clear() {
    slots.clear();
  }

  int count() {
    return slots.cardinality();
  }

  boolean isHushed() {
    return isHushed;
  }

  /** Returns the first of them from this slot on, or {@link #NONE}. */
  long firstFrom(long slot) {
    int next =
        slot - frameSlot < slots.length()
            ? slots.nextSetBit((int) Math.max(0, slot - frameSlot))
            : -1;
    return next < 0 ? NONE : frameSlot + next;
  }

  /** Returns the slot after the last of them. */
  long endSlot() {
    return frameSlot + slots.length();
  }
}
