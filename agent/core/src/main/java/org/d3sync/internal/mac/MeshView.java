package org.d3sync.internal.mac;

/** What a mesh node knows besides its {@link MacView}. Others are counted in no special order. */
public interface MeshView {
  /** Returns the common number of the frame of its last turn. */
  int frameNumber();

  /** Returns where in the common frame the node fires. */
  int position();

  /** Returns the slots that are its own, that of the beacon included; 0 until it has joined. */
  int windowSlots();

  int weight();

  /** Returns the frames since it joined, or last moved by more than the dither. */
  int stillFrames();

  /** Returns how many nodes within two hops it knows of. */
  int conflicts();

  int conflictId(int index);

  /** Returns where in the common frame that node fires. */
  int conflictPosition(int index);

  int conflictWeight(int index);

  /** Returns the share of that node's beacons that arrive here; 0 unless it is a neighbour. */
  double deliveryFrom(int index);

  /**
   * Returns the share of this node's beacons that arrive there, by its word; 0 if it gives none.
   */
  double deliveryTo(int index);

  /** Returns the frames since a neighbour was last heard. */
  int silentFramesOf(int index);

  /** Returns whether most beacons get through, both from that neighbour and to it. */
  boolean isGoodLink(int index);

  /** Returns whether a neighbour says that most of another node's beacons get through to it. */
  boolean hearsWell(int neighbourIndex, int otherIndex);
}
