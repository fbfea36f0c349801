package org.d3sync.internal.mac.mesh;

import java.util.random.RandomGenerator;

/**
 * Chooses the cell of the window in which each frame's beacon goes.
 *
 * <p>Two nodes that fire together cannot be told apart by anybody, and a node that others do not
 * know of is drowned by their data. So now and then a beacon goes in a quiet cell, and much more
 * often while its sender joins or nobody names it.
 */
final class BeaconCell {
  /** In place of a cell: the node listens, for want of a second cell to send in. */
  static final int NONE = -1;

  /** A neighbour repeats its complaint, and needs time to see whether the new cell helps. */
  private static final int FRAMES_BETWEEN_CHANGES = 8;

  private final MeshClock clock;
  private final RandomGenerator random;

  /** Where in the window the beacon usually goes. */
  private int usualOffset;

  private int framesSinceChange = FRAMES_BETWEEN_CHANGES;

  BeaconCell(MeshClock clock, RandomGenerator random) {
    this.clock = clock;
    this.random = random;
  }

  /** Takes another usual cell, since a sender that nobody nearby can hear has the present one. */
  void evade(int cells) {
    if (cells > 1 && framesSinceChange == FRAMES_BETWEEN_CHANGES) {
      usualOffset = (usualOffset + 1 + random.nextInt(cells - 1)) % cells;
      framesSinceChange = 0;
    }
  }

  /**
   * Returns how many cells after the position the beacon goes, or {@link #NONE}.
   *
   * @param wantsNotice whether the node is joining, or nobody names it
   * @param mostlyListens whether a single cell may hold many that nobody can make out
   */
  int choose(long frameSlot, int position, int cells, boolean wantsNotice, boolean mostlyListens) {
    framesSinceChange = Math.min(framesSinceChange + 1, FRAMES_BETWEEN_CHANGES);
    int quiet = drawQuiet(frameSlot, position, cells);
    if (cells == 1) {
      boolean listens =
          (wantsNotice || quiet != NONE) && random.nextInt(4) < (mostlyListens ? 3 : 1);
      return listens ? NONE : 0;
    }
    double quietChance = wantsNotice ? 0.5 : Math.min(0.5, 2.0 / cells);
    if (quiet != NONE && random.nextDouble() < quietChance) {
      return quiet;
    }
    return wantsNotice && random.nextBoolean() ? random.nextInt(cells) : usualOffset % cells;
  }

  /**
   * For a node that a neighbour does not hear, whose own cells are seldom quiet and may be shared
   * with others like it. Half of the time it returns one of this frame's quiet cells, whoever's
   * that is, as {@link #choose} does. Otherwise it returns {@link #NONE}.
   */
  int roam(long frameSlot, int position) {
    return random.nextBoolean() ? drawQuiet(frameSlot, position, clock.cells().count()) : NONE;
  }

  private int drawQuiet(long frameSlot, int position, int cells) {
    int drawn = NONE;
    int seen = 0;
    for (int offset = 0; offset < cells; offset++) {
      if (clock.isQuiet(clock.slotOf(position + offset, frameSlot))
          && random.nextInt(++seen) == 0) {
        drawn = offset;
      }
    }
    return drawn;
  }
}
