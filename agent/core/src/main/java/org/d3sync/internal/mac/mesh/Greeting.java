package org.d3sync.internal.mac.mesh;

import org.d3sync.internal.link.NodeId;

/**
 * Reaches nodes of another numbering, which hear this one only by chance if they hop or are busy. A
 * greeting is a further beacon in one of the node's own cells, on the channel that those nodes
 * listen to then. It disturbs nobody, since the cell is the node's own on every channel.
 */
final class Greeting {
  static final int NO_CHANNEL = -1;

  /** Old neighbours are greeted so often, since a greeting may be lost. */
  private static final int FAREWELLS = 4;

  /** After so long the seal's answer to a stranger is stale, and it must be heard again. */
  private static final int STRANGER_FRAMES = 2;

  /** Anyone can forge a beacon, so one that nobody vouches for gets a greeting only this often. */
  private static final int UNPROVEN_EVERY_FRAMES = 4;

  private final SlotHash hash;
  private final Interleaving cells;
  private final long slotNanos;
  private final long firingNanos;

  // The others' numbering: the edge of one slot, and its number.
  private long edgeNanos;
  private long slotNumber;

  private int greetingsLeft;
  private int framesLeft;
  private int strangerId = NodeId.NONE;
  private int framesUntilUnproven;
  private boolean hasChanged;

  /** A beacon, what follows it, and a change of channel take {@code firingNanos} together. */
  Greeting(SlotHash hash, Interleaving cells, long slotNanos, long firingNanos) {
    this.hash = hash;
    this.cells = cells;
    this.slotNanos = slotNanos;
    this.firingNanos = firingNanos;
  }

  /** Takes the numbering that this node is about to leave, by one of its slots. */
  void tellOldNeighbours(long oldEdgeNanos, long oldSlotNumber) {
    aim(oldEdgeNanos, oldSlotNumber, FAREWELLS, 2 * FAREWELLS);
    strangerId = NodeId.NONE;
  }

  /** Takes a beacon of another numbering, which this node does not take over. */
  void answer(int senderId, long startNanos, long theirSlotNumber, boolean isProven) {
    if (isProven || (!isDue() && framesUntilUnproven == 0)) {
      aim(startNanos, theirSlotNumber, 1, STRANGER_FRAMES);
      strangerId = senderId;
      framesUntilUnproven = UNPROVEN_EVERY_FRAMES;
    }
  }

  private void aim(long theirEdgeNanos, long theirSlotNumber, int greetings, int frames) {
    edgeNanos = theirEdgeNanos;
    slotNumber = theirSlotNumber;
    // Without hopping, the usual beacons are on their channel too.
    greetingsLeft = hash.channels() > 1 ? greetings : 0;
    framesLeft = frames;
    hasChanged = true;
  }

  /** Makes one more due in this frame, for which the caller has found a cell. */
  void repeat() {
    greetingsLeft = 1;
    framesLeft = 1;
  }

  boolean isDue() {
    return greetingsLeft > 0 && framesLeft > 0;
  }

  /** Returns whether one is due that needs a cell: once after each new aim, and once a frame. */
  boolean takeChange() {
    boolean needsCell = hasChanged && isDue();
    hasChanged = false;
    return needsCell;
  }

  /**
   * Returns the node that it is for, if that may lack this one's session and so needs its hello.
   * Otherwise it returns {@link NodeId#NONE}.
   */
  int strangerId() {
    return isDue() ? strangerId : NodeId.NONE;
  }

  /** Returns whether this time falls into one of their quiet cells. */
  boolean isQuietAt(long nanos) {
    long number = theirSlotAt(nanos);
    return SlotHash.isQuiet(Math.floorDiv(number, cells.count()), cells.cellOf(number));
  }

  /** Returns their channel, if they stay on it for a whole greeting that starts at this time. */
  int channelAt(long startNanos) {
    int channel = theirChannelAt(startNanos);
    return channel == theirChannelAt(startNanos + firingNanos) ? channel : NO_CHANNEL;
  }

  private int theirChannelAt(long nanos) {
    return hash.channelOf(theirSlotAt(nanos));
  }

  private long theirSlotAt(long nanos) {
    return slotNumber + Math.floorDiv(nanos - edgeNanos, slotNanos);
  }

  void onSent() {
    greetingsLeft--;
  }

  void onFrame() {
    hasChanged = true;
    framesLeft = Math.max(0, framesLeft - 1);
    framesUntilUnproven = Math.max(0, framesUntilUnproven - 1);
  }
}
