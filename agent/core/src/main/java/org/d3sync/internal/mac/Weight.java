package org.d3sync.internal.mac;

/** A mesh node's claim on the frame, relative to the nodes that conflict with it. */
public final class Weight {
  public static final int MIN = 1;
  public static final int MAX = 16;

  /** In place of a number: the weight follows the node's backlog. */
  public static final int AUTO = 0;

  private static final double BUSY_SHARE = 0.7;

  /** Under half of {@link #BUSY_SHARE}, so that halving the weight does not make the node busy. */
  private static final double IDLE_SHARE = 0.25;

  private static final int BUSY_FRAMES = 2;

  /** Long enough for the window to have followed the last change. */
  private static final int IDLE_FRAMES = 16;

  private final boolean automatic;
  private int value;
  private int busyFrames;
  private int idleFrames;

  /** Takes a number from {@link #MIN} to {@link #MAX}, or {@link #AUTO}. */
  public Weight(int setting) {
    automatic = setting == AUTO;
    value = Math.max(MIN, setting);
  }

  public int value() {
    return value;
  }

  /**
   * A hush fills any window, and an outsider can cause one, so its frames count as neither busy nor
   * idle.
   */
  public void onHush() {
    busyFrames = 0;
    idleFrames = 0;
  }

  /** Takes the share of a window that packets filled. */
  public void onWindowUsed(double share) {
    if (!automatic) {
      return;
    }
    busyFrames = share > BUSY_SHARE ? busyFrames + 1 : 0;
    idleFrames = share < IDLE_SHARE ? idleFrames + 1 : 0;
    if (busyFrames == BUSY_FRAMES) {
      value = Math.min(MAX, 2 * value);
      busyFrames = 0;
    } else if (idleFrames == IDLE_FRAMES) {
      value = Math.max(MIN, value / 2);
      idleFrames = 0;
    }
  }
}
