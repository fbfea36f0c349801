package org.d3sync.internal.mac;

/** What a mesh node knows besides its {@link MacView}. Others are counted in no special order. */
public interface MeshView {
  /** Returns the common number of the frame under way. */
  int frameNumber();

  /** Returns the common cell at which the node's window begins. */
  int position();

  /** Returns the cells that are its own, that of the beacon included; 0 until it has joined. */
  int windowSlots();

  int weight();

  /** Returns the frames since it joined, or last moved by more than the dither. */
  int stillFrames();

  /** Returns how many nodes within two hops it knows of. */
  int conflicts();

  int conflictId(int index);

  /** Returns the common cell at which that node's window begins. */
  int conflictPosition(int index);

  int conflictWeight(int index);

  /** Returns the share of that node's beacons that arrive here; 0 unless it is a neighbour. */
  double deliveryFrom(int index);

  /**
   * Returns the share of this node's beacons that arrive there, by its word; 0 if it gives none.
   */
  double deliveryTo(int index);

  /** Returns how many whole frames have passed since a neighbour's last beacon. */
  int missedFrames(int index);

  /** Returns whether a neighbour has been silent for longer than its link's loss explains. */
  boolean seemsDead(int index);

  /** Returns when the frame of {@link #frameNumber} began, on the node's timer. */
  long frameStartNanos();

  /** Returns by what share the mesh's time is longer on the node's timer. */
  double stretch();

  /** Returns a number that changes whenever the mesh's time jumps. */
  int epoch();

  /**
   * Returns how many of its mesh's beacons the node has heard on a channel of the {@link HopPlan}.
   */
  long beaconsHeardOn(int channel);

  /** Returns whether far fewer have lately arrived on that channel than on the others. */
  boolean isBad(int channel);

  /** Returns by what share a channel has lately carried fewer beacons than the best, or NaN. */
  double lossOn(int channel);

  /** Returns whether most beacons get through, both from that neighbour and to it. */
  boolean isGoodLink(int index);

  /** Returns whether a neighbour says that most of another node's beacons get through to it. */
  boolean hearsWell(int neighbourIndex, int otherIndex);
}
