package org.d3sync.internal.mac.mesh;

/**
 * Says when to greet a stranger of another numbering again. One that is busy with data hears
 * nothing but in its quiet cells, so a knock is aimed at one of those. A hello may need more room,
 * and a handshake needs it on both sides at once. So the side whose numbering is ahead begins a
 * {@link Hush} as it knocks, the other joins in on hearing that, and both then knock in each frame.
 */
final class Knock {
  /** A node knocks for so long after it has last heard the stranger. */
  private static final int SEEKING_FRAMES = 48;

  /** A stranger that has heard a greeting needs so long to answer. */
  private static final int PAUSE_FRAMES = 4;

  private final Hush hush;
  private int seekingFrames;
  private int pauseFrames;
  private boolean leads;

  Knock(Hush hush) {
    this.hush = hush;
  }

  /** Takes a beacon of another numbering, which this node does not take over. */
  void onStranger(boolean isAhead, boolean asksForHush) {
    pauseFrames = isSeeking() ? pauseFrames : PAUSE_FRAMES;
    seekingFrames = SEEKING_FRAMES;
    leads = !isAhead;
    if (asksForHush) {
      hush.begin();
    }
  }

  /** Says that the stranger may have become a neighbour. If not, it will be heard again. */
  void end() {
    seekingFrames = 0;
  }

  boolean isSeeking() {
    return seekingFrames > 0;
  }

  boolean isDue() {
    return isSeeking() && (hush.asks() || (pauseFrames == 0 && (!leads || hush.mayBegin())));
  }

  boolean needsQuietCell() {
    return !hush.asks();
  }

  /** Says that a cell of this frame has been found for it. */
  void onPlanned() {
    pauseFrames = PAUSE_FRAMES;
    if (leads) {
      hush.begin();
    }
  }

  void onFrame() {
    seekingFrames = Math.max(0, seekingFrames - 1);
    pauseFrames = Math.max(0, pauseFrames - 1);
  }
}
