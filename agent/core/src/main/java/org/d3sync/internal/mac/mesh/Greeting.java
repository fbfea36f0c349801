package org.d3sync.internal.mac.mesh;

/**
 * Reaches nodes that hop by another numbering, and so hear this one only by chance. A greeting is a
 * further beacon in one of the node's own cells, on the channel that those nodes listen to then. It
 * disturbs nobody, since the cell is the node's own on every channel.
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
  private final long slotNanos;
  private final long firingNanos;

  // The others' numbering: the edge of one slot, and its number.
  private long edgeNanos;
  private long slotNumber;

  private int greetingsLeft;
  private int framesLeft;
  private boolean isForStranger;
  private int framesUntilUnproven;
  private boolean hasChanged;

  /** A beacon, what follows it, and a change of channel take {@code firingNanos} together. */
  Greeting(SlotHash hash, long slotNanos, long firingNanos) {
    this.hash = hash;
    this.slotNanos = slotNanos;
    this.firingNanos = firingNanos;
  }

  /** Takes the numbering that this node is about to leave, by one of its slots. */
  void tellOldNeighbours(long oldEdgeNanos, long oldSlotNumber) {
    aim(oldEdgeNanos, oldSlotNumber, FAREWELLS, 2 * FAREWELLS);
    isForStranger = false;
  }

  /** Takes a beacon of another numbering, which this node does not take over. */
  void answer(long startNanos, long theirSlotNumber, boolean isProven) {
    if (isProven || (!isDue() && framesUntilUnproven == 0)) {
      aim(startNanos, theirSlotNumber, 1, STRANGER_FRAMES);
      isForStranger = true;
      framesUntilUnproven = UNPROVEN_EVERY_FRAMES;
    }
  }

  private void aim(long theirEdgeNanos, long theirSlotNumber, int greetings, int frames) {
    edgeNanos = theirEdgeNanos;
    slotNumber = theirSlotNumber;
    greetingsLeft = greetings;
    framesLeft = frames;
    hasChanged = true;
  }

  boolean isDue() {
    return hash.channels() > 1 && greetingsLeft > 0 && framesLeft > 0;
  }

  /** Returns whether one is due that needs a cell: once after each new aim, and once a frame. */
  boolean takeChange() {
    boolean needsCell = hasChanged && isDue();
    hasChanged = false;
    return needsCell;
  }

  /** Returns whether it is for a node that may lack this one's session, and so needs its hello. */
  boolean isForStranger() {
    return isForStranger;
  }

  /** Returns their channel, if they stay on it for a whole greeting that starts at this time. */
  int channelAt(long startNanos) {
    int channel = theirChannelAt(startNanos);
    return channel == theirChannelAt(startNanos + firingNanos) ? channel : NO_CHANNEL;
  }

  private int theirChannelAt(long nanos) {
    return hash.channelOf(slotNumber + Math.floorDiv(nanos - edgeNanos, slotNanos));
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
