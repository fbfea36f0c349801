package org.d3sync.internal.mac.mesh;

import org.d3sync.internal.mac.neighbour.NeighbourTable;

/** What a mesh node knows of a link, besides what the {@link NeighbourTable} knows. */
final class HeardLink {
  /** A beacon in a quiet cell is a sign of interference only after so many that were missed. */
  private static final int TELLING_MISSES = 2;

  /** A sender uses a quiet cell about every tenth frame, so a link with longer silences is weak. */
  private static final int MAX_TELLING_MISSES = 40;

  private static final int SIGNS_TO_TELL = 2;
  private static final int SIGNS_TO_ALARM = 6;

  int degree;
  boolean established;

  /** Its window as its last beacon gave it: the first of the hearer's own cells, and how many. */
  int windowStart;

  int windowCells;

  /** Whether its last beacon was of another numbering. */
  boolean doubted;

  /** What it last said of this node, from {@link Report#GONE} to {@link Report#BEST_QUALITY}. */
  int returnQuality;

  /** Its beacons since it last named this node, while this one fired. */
  int beaconsSinceNamed;

  private long beacons;
  private int streak;
  private int signsOfInterference;

  void onBeacon(int missedBefore) {
    streak = beacons++ > 0 && missedBefore <= 1 ? streak + 1 : 1;
  }

  /**
   * Notes in what kind of cell a beacon came. If they get through in quiet cells alone, a sender
   * that cannot be heard drowns them in the others. Returns whether this beacon has shown that
   * anew.
   */
  boolean weighCell(boolean isQuiet, int missedBefore) {
    boolean isSign =
        isQuiet && missedBefore >= TELLING_MISSES && missedBefore <= MAX_TELLING_MISSES;
    if (isSign) {
      signsOfInterference++;
    } else if (!isQuiet) {
      signsOfInterference = 0;
    }
    return isSign && isDrowned();
  }

  boolean isDrowned() {
    return signsOfInterference >= SIGNS_TO_TELL;
  }

  /**
   * Returns whether it has been drowned for so long that other cells for its beacon did not help.
   */
  boolean staysDrowned() {
    return signsOfInterference >= SIGNS_TO_ALARM;
  }

  long beacons() {
    return beacons;
  }

  /** Returns whether its last beacons came frame after frame. */
  boolean hasStreak() {
    return streak >= 2;
  }
}
