package org.d3sync.internal.mac.mesh;

/**
 * Decides whose slot numbers hold. One that has long been in use beats a young one, so that a
 * newcomer cannot drag a network along; between equals, the one that is ahead wins. A node whose
 * numbering nobody shares or takes over is not being heard, and yields whatever its claim.
 */
final class Numbering {
  private static final int ESTABLISHED_FRAMES = 16;
  private static final int NEWS_FRAMES = 8;

  /** Those who hear a better numbering take it over within so many frames. */
  private static final int UNSHARED_FRAMES = 20;

  private int joinedFrames;
  private boolean established;
  private int newsFrames;
  private boolean doubtedInFrame;
  private boolean doubtedInLastFrame;

  /** Frames with beacons of another numbering, since the last of this one. */
  private int unsharedFrames;

  boolean isEstablished() {
    return established;
  }

  /** Returns whether the neighbours are still to be told of a change. */
  boolean isNews() {
    return newsFrames > 0;
  }

  void onFrame(boolean joined, boolean alone) {
    joinedFrames = joined ? Math.min(joinedFrames + 1, ESTABLISHED_FRAMES) : 0;
    established = !alone && (established || joinedFrames == ESTABLISHED_FRAMES);
    newsFrames = Math.max(0, newsFrames - 1);
    unsharedFrames = Math.min(unsharedFrames + (doubtedInFrame ? 1 : 0), UNSHARED_FRAMES);
    doubtedInLastFrame = doubtedInFrame;
    doubtedInFrame = false;
  }

  /** Returns whether some nodes nearby may still begin their frames at another time. */
  boolean isInFlux() {
    return isNews() || doubtedInLastFrame;
  }

  /** Returns whether a beacon of another numbering has the better claim. */
  boolean yieldsTo(MeshBeacon beacon, boolean isAhead) {
    boolean nobodyFollows = unsharedFrames == UNSHARED_FRAMES;
    return nobodyFollows || (beacon.established == established ? isAhead : beacon.established);
  }

  /** Notes a beacon of another numbering, to which this node has not yielded. */
  void onDoubted() {
    doubtedInFrame = true;
  }

  void onAdopted() {
    newsFrames = NEWS_FRAMES;
    unsharedFrames = 0;
  }

  /** Notes a beacon of this node's own numbering. */
  void onShared(MeshBeacon beacon) {
    established |= beacon.established;
    unsharedFrames = 0;
  }
}
