package org.d3sync.internal.mac.mesh;

import org.d3sync.internal.link.NodeId;
import org.jspecify.annotations.Nullable;

/** The nodes that conflict with one position in the frame. Surveyed again for each frame. */
final class ConflictSurvey {
  /** A neighbour that has been in the mesh for long may be deafened by data until a quiet cell. */
  private static final int FRAMES_TO_QUIET = 16;

  private static final int PATIENCE_FRAMES = 6;

  private final int slots;
  private final TwoHopTable table;

  /** The position that was surveyed. */
  int position;

  /** Cells to the nearest conflicting positions. */
  int before;

  int after;

  int weightBefore;

  /**
   * Of the neediest node that stands behind windows of one cell just before this one, and is
   * heavier than the predecessor: its weight, or 0 without one, and its cells.
   */
  int weightBehind;

  int cellsBehind;

  /** Of this node and all that conflict with it. */
  int totalWeight;

  int conflicts;

  /** The lowest ID of the others in this very cell, or {@link NodeId#NONE}. */
  int clashId;

  /** Whether a steady neighbour has yet to name this node, and may still do so. */
  boolean awaitsNaming;

  /** Whether one has had time enough, so that this node's beacon may be colliding there. */
  boolean seemsUnheard;

  /** Whether a steady neighbour does not name this node, for however long. */
  boolean isUnnamed;

  ConflictSurvey(int slots, TwoHopTable table) {
    this.slots = slots;
    this.table = table;
  }

  void survey(int position, int weight) {
    this.position = position;
    before = slots;
    after = slots;
    weightBefore = weight;
    totalWeight = weight;
    conflicts = 0;
    clashId = NodeId.NONE;
    awaitsNaming = false;
    seemsUnheard = false;
    isUnnamed = false;
    for (int i = 0; i < table.size(); i++) {
      KnownNode node = table.get(i);
      if (node.conflicts()) {
        conflicts++;
        totalWeight += node.weight;
        measure(node, Math.floorMod(node.position - position, slots));
      }
      if (node.isNeighbour()
          && node.link.returnQuality == Report.GONE
          && node.link.hasStreak()
          && table.missedFrames(node) <= 1) {
        weighSilence(node.link);
      }
    }
    lookBehind();
  }

  private void lookBehind() {
    weightBehind = 0;
    cellsBehind = 1;
    for (int passed = before, cells = before; cells == 1; passed += cells) {
      KnownNode node = nearestBehind(passed);
      if (node == null) {
        return;
      }
      cells = Math.floorMod(position - node.position, slots) - passed;
      if (node.weight > weightBefore && node.weight * cellsBehind > weightBehind * cells) {
        weightBehind = node.weight;
        cellsBehind = cells;
      }
    }
  }

  /** Returns the heaviest of the nearest that stand more than so many cells before the position. */
  private @Nullable KnownNode nearestBehind(int passedCells) {
    KnownNode nearest = null;
    int least = slots;
    for (int i = 0; i < table.size(); i++) {
      KnownNode node = table.get(i);
      int cells = Math.floorMod(position - node.position, slots);
      if (node.conflicts()
          && cells > passedCells
          && (nearest == null
              || cells < least
              || (cells == least && node.weight > nearest.weight))) {
        nearest = node;
        least = cells;
      }
    }
    return nearest;
  }

  private void measure(KnownNode node, int aheadCells) {
    if (aheadCells == 0) {
      clashId = clashId == NodeId.NONE ? node.id : Math.min(clashId, node.id);
      return;
    }
    after = Math.min(after, aheadCells);
    // Of several that are hidden from each other at one position, the heaviest needs the room.
    if (slots - aheadCells < before
        || (slots - aheadCells == before && node.weight > weightBefore)) {
      before = slots - aheadCells;
      weightBefore = node.weight;
    }
  }

  /** A neighbour that never names this node is taken for a one-way link in the end. */
  private void weighSilence(HeardLink link) {
    isUnnamed = true;
    int rounds = Math.max(1, (link.degree + Report.MAX_ENTRIES - 1) / Report.MAX_ENTRIES);
    int patience = 2 * rounds + PATIENCE_FRAMES;
    awaitsNaming |= link.beaconsSinceNamed <= patience + (link.established ? FRAMES_TO_QUIET : 0);
    seemsUnheard |= link.beaconsSinceNamed > rounds + 1 && link.beaconsSinceNamed <= patience;
  }

  boolean hasClash() {
    return clashId != NodeId.NONE;
  }
}
