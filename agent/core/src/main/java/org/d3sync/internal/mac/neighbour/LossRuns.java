package org.d3sync.internal.mac.neighbour;

/**
 * The runs of missed beacons that a link has shown lately. Real links lose in bursts, of which the
 * share of loss says nothing.
 */
public final class LossRuns {
  /** No timeout is longer, whatever a link has shown. */
  public static final int MAX_TIMEOUT_FRAMES = 120;

  /** A run is remembered for one to two periods of this many beacons heard. */
  private static final int PERIOD_BEACONS = 256;

  private int beacons;
  private int runs;
  private int misses;
  private int runsBefore;
  private int missesBefore;

  /** Notes that the link's first beacons, so many, were all heard. */
  void beginAfter(long cleanBeacons) {
    beacons = (int) (cleanBeacons % PERIOD_BEACONS);
  }

  /** Notes a beacon that was heard after this many that were not. */
  public void heardAfter(long missed) {
    if (++beacons == PERIOD_BEACONS) {
      beacons = 0;
      runsBefore = runs;
      missesBefore = misses;
      runs = 0;
      misses = 0;
    }
    add(missed);
  }

  /** Notes a run of this length, perhaps on another link from the same sender. */
  void add(long missed) {
    // A silence longer than any timeout was an absence, and says nothing of the link.
    if (missed > 0 && missed < MAX_TIMEOUT_FRAMES) {
      runs++;
      misses += (int) missed;
    }
  }

  int runs() {
    return runs + runsBefore;
  }

  int misses() {
    return misses + missesBefore;
  }

  /** Returns whether runs like those seen could hardly last this long. */
  public boolean timesOut(long silentFrames) {
    return timesOut(silentFrames, runs(), misses());
  }

  static boolean timesOut(long silentFrames, int runs, int misses) {
    double goesOn = (misses - runs) / (misses + 1.0);
    return silentFrames >= MAX_TIMEOUT_FRAMES || LossEstimate.isUnlikely(silentFrames, goesOn);
  }
}
