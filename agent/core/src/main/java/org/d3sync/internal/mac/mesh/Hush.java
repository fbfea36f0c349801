package org.d3sync.internal.mac.mesh;

/**
 * Makes room for a handshake. Nodes with a key that do not know each other must exchange hellos,
 * and the data of neighbours that are hidden from the stranger can drown those for good. So a node
 * that keeps hearing beacons which it cannot vouch for asks its neighbours to use few of their
 * cells for a while, and does so itself.
 */
final class Hush {
  /** A handshake on a calm air is over before a stranger has been heard in so many frames. */
  private static final int PATIENT_FRAMES = 3;

  private static final int FORGETTING_FRAMES = 128;
  private static final int HUSH_FRAMES = 4;

  /** Anyone can forge a beacon, so a node asks only once in so many frames. */
  private static final int PERIOD_FRAMES = 16;

  /** A node that is asked in one frame is still in that and the next. */
  private static final int ASKED_FRAMES = 2;

  /** While it lasts, one cell in so many carries data. */
  private static final int STRIDE_CELLS = 8;

  private long frame;
  private long strangerFrame = Long.MIN_VALUE / 2;
  private int strangerFrames;
  private int quietBeacons;
  private long begunFrame = Long.MIN_VALUE / 2;
  private long askedFrame = Long.MIN_VALUE / 2;

  void onUnprovenBeacon() {
    if (strangerFrame != frame) {
      strangerFrames = frame - strangerFrame > FORGETTING_FRAMES ? 1 : strangerFrames + 1;
      strangerFrame = frame;
    }
    if (strangerFrames >= PATIENT_FRAMES) {
      begin();
    }
  }

  /**
   * A member of this mesh that is too faint for a handshake loses nothing by waiting. One that is
   * heard in quiet cells alone is being drowned.
   */
  void onUnprovenMember(boolean isInQuietCell) {
    quietBeacons = isInQuietCell ? quietBeacons + 1 : 0;
    if (quietBeacons >= PATIENT_FRAMES) {
      begin();
    }
  }

  boolean mayBegin() {
    return frame - begunFrame >= PERIOD_FRAMES;
  }

  /** Begins one, unless the last is too recent. */
  void begin() {
    if (mayBegin()) {
      begunFrame = frame;
    }
  }

  void onNewNeighbour() {
    strangerFrames = 0;
    quietBeacons = 0;
  }

  void onAsked() {
    askedFrame = frame;
  }

  void onFrame() {
    frame++;
  }

  /** Returns whether the node's beacon is to ask for it. */
  boolean asks() {
    return frame - begunFrame <= HUSH_FRAMES;
  }

  /** Returns how many cells apart those of this frame are that may carry data. */
  int strideCells() {
    return asks() || frame - askedFrame <= ASKED_FRAMES ? STRIDE_CELLS : 1;
  }
}
