package org.d3sync.internal.mac.mesh;

/** What a mesh node says of itself when it fires. Its owner fills one again and again. */
public final class MeshBeacon {
  int id;
  int digest;
  boolean goodbye;
  boolean joined;

  /** Whether its numbering has been in use for long, so that a young one gives way to it. */
  boolean established;

  /** Whether it has lately taken over another numbering. */
  boolean renumbered;

  /** The common number of the frame, and of the slot in it, in which the beacon was sent. */
  int frameNumber;

  int slotInFrame;

  /** In which cell of the sender's window it was sent, counted from 0. */
  int offsetCells;

  int windowCells;

  /** The cell at which the sender's window will begin in the next frame. */
  int nextPosition;

  int weight;

  /** Frames since it last changed its position or its weight. */
  int ageFrames;

  int degree;

  /** Whether it asks its neighbours for a {@link Hush}. */
  boolean asksForHush;

  public boolean isJoined() {
    return joined;
  }

  public boolean isGoodbye() {
    return goodbye;
  }

  /** Returns the number of the beacon's slot, counted from the start of frame 0. */
  long slotNumber(int slots) {
    return (long) frameNumber * slots + slotInFrame;
  }

  public int slotInFrame() {
    return slotInFrame;
  }

  public int windowCells() {
    return windowCells;
  }

  /** Returns the cell at which the sender's window begins in this frame. */
  public int position(Interleaving cells) {
    return Math.floorMod(cells.cellOf(slotInFrame) - offsetCells, cells.count());
  }

  /** Returns by how many cells the window will begin later in the next frame. */
  public int moveCells(Interleaving cells) {
    return Math.floorMod(nextPosition - position(cells), cells.count());
  }
}
