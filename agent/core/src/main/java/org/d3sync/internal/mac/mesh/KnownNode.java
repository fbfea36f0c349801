package org.d3sync.internal.mac.mesh;

import org.d3sync.internal.mac.Heard;
import org.d3sync.internal.mac.neighbour.Neighbour;

/** Another node within two hops. Its record outlives it, so that a weak link keeps its history. */
final class KnownNode implements Heard {
  static final int NOT_HEARD = -1;

  final int id;
  final Neighbour heard;
  final HeardLink link = new HeardLink();

  /** Where its next window begins, in the hearer's own cells. Never later than the truth. */
  int position;

  int weight = 1;

  /** A slot of the frame in which it took that position or weight. */
  long changedSlot = Long.MIN_VALUE / 2;

  /** The frames in a row that it had missed before its last beacon. */
  int missedBefore;

  /** Its place among the neighbours, or {@link #NOT_HEARD}. */
  int neighbourIndex = NOT_HEARD;

  /** A bit for each neighbour that has named it. */
  long relays;

  /** The same for those that heard it well when they last did. */
  long goodRelays;

  /** How many of that neighbour's beacons had been heard when it last did. */
  final int[] namedAtBeacon = new int[TwoHopTable.MAX_NEIGHBOURS];

  /** How often it is still to be named ahead of its turn. */
  int news;

  KnownNode(int id) {
    this.id = id;
    heard = Neighbour.unheard(id);
  }

  @Override
  public int id() {
    return id;
  }

  @Override
  public double lossShare() {
    return 1 - heard.delivery();
  }

  @Override
  public int rssiDbm() {
    return heard.rssiDbm;
  }

  int quality() {
    return Math.max(1, (int) Math.round(heard.delivery() * Report.BEST_QUALITY));
  }

  boolean isNeighbour() {
    return neighbourIndex != NOT_HEARD;
  }

  boolean conflicts() {
    return isNeighbour() || relays != 0;
  }
}
