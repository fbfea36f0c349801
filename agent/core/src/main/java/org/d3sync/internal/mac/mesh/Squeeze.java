package org.d3sync.internal.mac.mesh;

import org.d3sync.internal.mac.Weight;

/**
 * Finds that a busy node is stuck in one cell. A window grows only when the next nodes move on.
 * Over weak links, one of those may be known without knowing anything in turn, and so never move.
 */
final class Squeeze {
  private static final int PATIENCE_FRAMES = 16;

  /** A node that is due fewer cells gains too little from joining again. */
  private static final int LEAST_SHARE_CELLS = 4;

  private final int slots;
  private final TwoHopTable table;
  private int stuckFrames;

  Squeeze(int slots, TwoHopTable table) {
    this.slots = slots;
    this.table = table;
  }

  /** Takes each frame's survey. Returns whether the node should look for another position. */
  boolean isTimeToLeave(ConflictSurvey survey, int weight) {
    boolean isStuck =
        weight == Weight.MAX
            && survey.after == 1
            && slots * weight / survey.totalWeight >= LEAST_SHARE_CELLS
            && hasWeakLink();
    stuckFrames = isStuck ? stuckFrames + 1 : 0;
    return isStuck && stuckFrames % PATIENCE_FRAMES == 0;
  }

  private boolean hasWeakLink() {
    for (int i = 0; i < table.size(); i++) {
      if (table.get(i).isNeighbour() && table.get(i).quality() < Report.GOOD_QUALITY) {
        return true;
      }
    }
    return false;
  }
}
