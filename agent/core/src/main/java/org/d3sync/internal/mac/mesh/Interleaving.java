package org.d3sync.internal.mac.mesh;

import java.util.stream.IntStream;

/**
 * Spreads neighbouring cells over the frame. Cell c has the slot c·k mod L, where k is the number
 * nearest to 0.382·L that shares no factor with L. That is the golden section, so the slots of any
 * run of cells lie about evenly.
 *
 * <p>Since k is a factor, shifting all slots alike shifts all cells alike.
 */
public final class Interleaving {
  private static final double GOLDEN_SECTION = 0.382;

  private final int count;
  private final int stride;
  private final int inverse;

  public Interleaving(int count) {
    this.count = count;
    stride =
        IntStream.rangeClosed(1, count)
            .filter(k -> greatestCommonDivisor(k, count) == 1)
            .reduce(
                (best, k) ->
                    Math.abs(k - GOLDEN_SECTION * count) < Math.abs(best - GOLDEN_SECTION * count)
                        ? k
                        : best)
            .orElseThrow();
    inverse =
        IntStream.range(0, count)
            .filter(each -> each * stride % count == 1 % count)
            .findFirst()
            .orElseThrow();
  }

  private static int greatestCommonDivisor(int one, int other) {
    return other == 0 ? one : greatestCommonDivisor(other, one % other);
  }

  /** Returns the cells of a frame, which are as many as its slots. */
  public int count() {
    return count;
  }

  /** Takes a slot of any frame. */
  public int cellOf(long slot) {
    return Math.floorMod(slot, count) * inverse % count;
  }

  /** Returns a cell's place among the frame's slots. The cell may lie beyond the last. */
  public int slotOf(int cell) {
    return Math.floorMod(cell, count) * stride % count;
  }
}
