package org.d3sync.internal.mac.neighbour;

import org.d3sync.internal.mac.Heard;

/** What a node knows of another that it hears. Slots are numbered on the hearer's own grid. */
public final class Neighbour implements Heard {
  private static final int NO_OFFSET = -1;

  public final int id;
  private final LossEstimate loss = new LossEstimate(LossEstimate.LINK_MEMORY);
  private LossRuns runs = new LossRuns();

  /**
   * Until a link shows loss, its beacons are only counted here. In a large simulated ring, noting
   * each in the link's history would miss the cache.
   */
  private long cleanBeacons;

  private boolean hasHistory;

  /** Its latest firing with a time that could be trusted. */
  public long firedSlot;

  /** When it was last heard at all. */
  long heardSlot;

  /** Its latest firing that another node echoed. */
  long echoedSlot = Long.MIN_VALUE;

  /** How often in a row the node after it has missed it, by its echoes. */
  int missedByNext;

  public int windowSlots;
  public long edgeErrorNanos;
  public int rssiDbm;
  public boolean confirmed;

  /** The hearer's slot number minus the neighbour's, modulo 256. It stays as long as both run. */
  private int counterOffset = NO_OFFSET;

  private int doubtedOffset = NO_OFFSET;
  private int repeatsNeeded;

  Neighbour(int id, long slot, boolean confirmed) {
    this.id = id;
    this.confirmed = confirmed;
    firedSlot = slot;
    heardSlot = slot;
  }

  /** Returns the record of a node that may be heard later: see {@link NeighbourTable#readmit}. */
  public static Neighbour unheard(int id) {
    return new Neighbour(id, 0, false);
  }

  /**
   * Returns the share of its beacons that can be counted on. One beacon alone makes that a half.
   */
  public double delivery() {
    return hasHistory
        ? loss.cautiousDelivery()
        : LossEstimate.cautiousDelivery((double) cleanBeacons, (double) cleanBeacons);
  }

  /** Returns whether the loss on this link alone cannot explain so many misses in a row. */
  public boolean seemsDead(int misses) {
    // Every neighbour is asked about in every frame, and few need their link's history.
    return misses >= LossEstimate.MIN_TIMEOUT_FRAMES
        && LossEstimate.timesOut(misses, lossShare())
        && runs.timesOut(misses);
  }

  /**
   * Judges whether a beacon arrived in the slot that its sender meant. One that a stall made late
   * does not fit the counter; a new fit must repeat: once after a restart, else twice.
   */
  public boolean trusts(long slot, int counter) {
    int offset = (int) ((slot - counter) & 0xFF);
    if (counterOffset != NO_OFFSET && offset != counterOffset) {
      if (offset != doubtedOffset) {
        doubtedOffset = offset;
        repeatsNeeded = confirmed ? 2 : 1;
        return false;
      }
      if (--repeatsNeeded > 0) {
        return false;
      }
    }
    counterOffset = offset;
    doubtedOffset = NO_OFFSET;
    return true;
  }

  /** Notes a beacon that was heard after this many that were not. */
  void heardAfter(int missed) {
    if (missed == 0 && !hasHistory) {
      cleanBeacons++;
      return;
    }
    beginHistory();
    runs.heardAfter(missed);
    loss.heardAfter(missed);
  }

  /** Notes that the node after it has heard it, which ends a run of loss on that link. */
  void heardByNext() {
    if (missedByNext > 0) {
      beginHistory();
      runs.add(missedByNext);
      missedByNext = 0;
    }
  }

  /** Takes over the runs of loss that the same node showed before it was dropped. */
  void inheritRuns(Neighbour dropped) {
    dropped.beginHistory();
    beginHistory();
    runs = dropped.runs;
  }

  private void beginHistory() {
    if (!hasHistory) {
      hasHistory = true;
      runs.beginAfter(cleanBeacons);
      loss.beginAfter(cleanBeacons);
    }
  }

  LossRuns runs() {
    return runs;
  }

  @Override
  public int id() {
    return id;
  }

  @Override
  public double lossShare() {
    return hasHistory ? loss.share() : 0;
  }

  @Override
  public int rssiDbm() {
    return rssiDbm;
  }
}
