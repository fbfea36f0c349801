package org.d3sync.internal.lab.dashboard;

/**
 * Numbers a network's frames by the dashboard's steady clock. The count goes on while nobody
 * reports and never goes back, so no outage, restart or wild counter of a node can move it.
 */
final class FrameClock {
  /** The frame of what has not been seen. It is far enough from overflow to subtract. */
  static final long NEVER = Long.MIN_VALUE / 4;

  private static final double NANOS_PER_MILLI = 1e6;

  private static final int STARTING_FRAMES = 8;

  /** Where an earlier dashboard's count ended, and how long ago. */
  record Earlier(long frame, long agoMillis) {}

  private double originFrame;
  private long originMillis;
  private double frameMillis;
  private String starter = "";
  private long startFrame;
  private long startOwnFrame;

  boolean isRunning() {
    return frameMillis > 0;
  }

  /** Starts at this frame, by a node's state that has this count and has just arrived. */
  void start(long frame, String node, long ownFrame, long frameNanos, long nowMillis) {
    starter = node;
    startFrame = frame;
    startOwnFrame = ownFrame;
    originFrame = (double) frame;
    originMillis = nowMillis;
    frameMillis = millisOf(frameNanos);
  }

  /** Moves on if a node's next few states show that the one that started the clock was late. */
  void catchUp(String node, long ownFrame, long nowMillis) {
    long counted = ownFrame - startOwnFrame;
    if (node.equals(starter)
        && counted <= STARTING_FRAMES
        && startFrame + counted > frameAt(nowMillis)) {
      originFrame = (double) (startFrame + counted);
      originMillis = nowMillis;
    }
  }

  /** Returns where to go on counting: the frames in between count if a node has run for them. */
  static long resume(Earlier earlier, long nodesFrame, long frameNanos) {
    long passed = (long) ((double) Math.max(0, earlier.agoMillis()) / millisOf(frameNanos));
    return Math.max(nodesFrame, earlier.frame() + 1 + Math.min(passed, nodesFrame));
  }

  /** Counts frames of this length from now on. */
  void setFrameNanos(long frameNanos, long nowMillis) {
    if (isRunning() && millisOf(frameNanos) != frameMillis) {
      originFrame = positionAt((double) nowMillis);
      originMillis = nowMillis;
      frameMillis = millisOf(frameNanos);
    }
  }

  /** Returns the frame with its fraction. */
  double positionAt(double millis) {
    return isRunning() ? originFrame + (millis - (double) originMillis) / frameMillis : 0;
  }

  long frameAt(long millis) {
    return (long) Math.floor(positionAt((double) millis));
  }

  private static double millisOf(long frameNanos) {
    return Math.max(1, (double) frameNanos / NANOS_PER_MILLI);
  }
}
