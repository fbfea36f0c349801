package org.d3sync.internal.mac.ring;

import java.util.BitSet;
import java.util.random.RandomGenerator;
import org.d3sync.internal.mac.neighbour.Neighbour;
import org.d3sync.internal.mac.neighbour.NeighbourTable;

/** When and where a node without a slot takes one. */
final class SlotChoice {
  /** Every slot is some node's. */
  static final int FULL = -1;

  /** Some slots are nobody's, but windows cover them for now. */
  static final int COVERED = -2;

  /** After failed joins a node listens for up to so many frames, to let crowds thin out. */
  private static final int MAX_BACKOFF_FRAMES = 32;

  /** The longest wait of a node that keeps failing to get the last free slot. */
  private static final int CROWD_BACKOFF_FRAMES = 512;

  private static final int UNCROWDED_BACKOFF_FRAMES = 16;
  private static final int MAX_DOUBLINGS = 16;
  private static final int CROWDED_FAILURES = 8;

  private final int slots;
  private final NeighbourTable neighbours;
  private final RandomGenerator random;
  private final BitSet taken;
  private int failedJoins;
  private boolean shunsHole;

  SlotChoice(int slots, NeighbourTable neighbours, RandomGenerator random) {
    this.slots = slots;
    this.neighbours = neighbours;
    this.random = random;
    taken = new BitSet(slots);
  }

  /** Says whether the next join is to ignore the ring's one hole. */
  void setShunsHole(boolean shunsHole) {
    this.shunsHole = shunsHole;
  }

  void onJoined() {
    shunsHole = false;
    failedJoins = 0;
  }

  void onCollision() {
    failedJoins++;
  }

  /** Draws how long to listen: a frame or two, or more after failures. */
  int drawListenSlots() {
    int doublings = Math.max(0, Math.min(failedJoins - 2, MAX_DOUBLINGS));
    // The fewer slots a crowd competes for, the thinner it must get.
    int freeSlots = Math.max(1, slots - neighbours.size());
    int mostFrames = Math.max(MAX_BACKOFF_FRAMES, CROWD_BACKOFF_FRAMES / freeSlots);
    return slots + random.nextInt(slots * Math.min(1 << doublings, mostFrames) + 1);
  }

  /**
   * Cuts short a wait that was meant to thin out a crowd, since there is none. Returns how long it
   * is still to last.
   */
  long shorten(long waitSlots) {
    boolean isForCrowd = waitSlots > (1L + MAX_BACKOFF_FRAMES) * slots;
    return isForCrowd ? 1 + random.nextInt(slots * UNCROWDED_BACKOFF_FRAMES) : waitSlots;
  }

  /** Returns whether the node has failed often, and hears so many that this is likely why. */
  boolean isCrowdedOut() {
    return failedJoins >= CROWDED_FAILURES
        && neighbours.size() + neighbours.size() / 4 + 1 >= slots;
  }

  /** Returns how many slots after this one to fire first, or {@link #FULL} or {@link #COVERED}. */
  int choose(long fromSlot) {
    neighbours.sortFrom(fromSlot);
    taken.clear();
    for (int i = 0; i < neighbours.size(); i++) {
      taken.set(neighbours.offset(neighbours.get(i), fromSlot));
    }
    if (taken.cardinality() == slots) {
      return FULL;
    }
    for (int i = 0; i < neighbours.size(); i++) {
      int offset = neighbours.offset(neighbours.get(i), fromSlot);
      int end = offset + Math.min(neighbours.get(i).windowSlots, slots);
      taken.set(offset, Math.min(end, slots));
      taken.set(0, Math.max(0, end - slots));
    }
    int hole = failedJoins == 0 && !shunsHole ? onlyHole(fromSlot) : FULL;
    return hole >= 0 && !taken.get(hole) ? hole : anyFree();
  }

  private int anyFree() {
    int free = slots - taken.cardinality();
    if (free == 0) {
      return COVERED;
    }
    int choice = taken.nextClearBit(0);
    for (int skip = random.nextInt(free); skip > 0; skip--) {
      choice = taken.nextClearBit(choice + 1);
    }
    return choice;
  }

  /**
   * Returns the middle of the one hole in a ring that is otherwise TDM with this node in it, or
   * {@link #FULL}. That is what a node finds that restarts before the others have closed up.
   */
  private int onlyHole(long fromSlot) {
    int nodes = neighbours.size() + 1;
    int choice = FULL;
    for (int i = 0; nodes > 2 && i < neighbours.size(); i++) {
      Neighbour neighbour = neighbours.get(i);
      int gap = neighbours.offset(neighbours.get((i + 1) % neighbours.size()), neighbour.firedSlot);
      if (!neighbour.confirmed) {
        return FULL;
      }
      if (!Fairness.isFair(gap, slots, nodes)) {
        if (choice != FULL
            || !Fairness.isFair(gap / 2, slots, nodes)
            || !Fairness.isFair(gap - gap / 2, slots, nodes)) {
          return FULL;
        }
        choice = (neighbours.offset(neighbour, fromSlot) + gap / 2) % slots;
      }
    }
    return choice;
  }
}
