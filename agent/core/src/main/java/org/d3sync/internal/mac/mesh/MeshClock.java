package org.d3sync.internal.mac.mesh;

import java.util.random.RandomGenerator;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.clock.SlotGrid;

/**
 * A node's slot edges, and the numbering that it shares with the mesh.
 *
 * <p>All other parts count in the node's own slots and cells, which never jump. So when the
 * numbering changes, every window keeps its times, and the old neighbours hear the new numbers in
 * the node's old cell. Only the frame's boundary moves.
 */
final class MeshClock {
  /** Two crystals that are 100 ppm apart, over four frames. */
  private static final double DRIFT_SHARE = 400e-6;

  private static final int MAX_FIRST_FRAME = 16;

  private final int slots;
  private final long slotNanos;
  private final long toleranceNanos;
  private final SlotGrid grid;
  private final Interleaving cells;

  /** The common slot number less the node's own. */
  private long offsetSlots;

  private int epoch;

  /** Beacons that are off by up to {@code errorNanos}, and by drift, are of this numbering. */
  MeshClock(NetworkSettings network, long nowNanos, long errorNanos, RandomGenerator random) {
    slots = network.slots();
    slotNanos = network.slotNanos();
    toleranceNanos =
        Math.min(slotNanos / 4, errorNanos + (long) (DRIFT_SHARE * (double) network.frameNanos()));
    // Boards that boot in step would otherwise agree on their edges and channels by accident.
    grid = new SlotGrid(nowNanos + (long) (random.nextDouble() * (double) slotNanos), slotNanos);
    offsetSlots = (long) random.nextInt(MAX_FIRST_FRAME) * slots;
    epoch = random.nextInt(Integer.MAX_VALUE / 2);
    cells = new Interleaving(slots);
  }

  Interleaving cells() {
    return cells;
  }

  long edgeNanos(long slot) {
    return grid.edgeNanos(slot);
  }

  long nearestSlot(long nanos) {
    return grid.nearestSlot(nanos);
  }

  /** Returns the slot that this time falls into. */
  long slotAt(long nanos) {
    return grid.firstSlotFrom(nanos + 1) - 1;
  }

  /** Moves the edges onto this time, and returns its slot. */
  long alignTo(long edgeNanos) {
    long slot = grid.nearestSlot(edgeNanos);
    grid.shift(edgeNanos - grid.edgeNanos(slot));
    return slot;
  }

  /** Returns the common number of a slot, before it wraps. */
  long numberOf(long slot) {
    return slot + offsetSlots;
  }

  private long frameOf(long slot) {
    return Math.floorDiv(numberOf(slot), slots);
  }

  int frameNumber(long slot) {
    return Math.floorMod(frameOf(slot), MeshFormat.FRAME_NUMBERS);
  }

  int slotInFrame(long slot) {
    return Math.floorMod(numberOf(slot), slots);
  }

  /** Returns the first slot of the frame after the one that this slot is in. */
  long nextFrameSlot(long slot) {
    return slot - slotInFrame(slot) + slots;
  }

  /** Returns the first slot of one of the node's own cells, from this slot on. */
  long slotOf(int ownCell, long fromSlot) {
    return fromSlot + Math.floorMod(cells.slotOf(ownCell) - fromSlot, slots);
  }

  /** Returns whether a slot is that of one of so many cells from this one of the node's own on. */
  boolean isAmong(long slot, int firstCell, int count) {
    return Math.floorMod(cells.cellOf(slot) - firstCell, slots) < count;
  }

  int commonPosition(int ownCell) {
    return (ownCell + cells.cellOf(offsetSlots)) % slots;
  }

  int ownPosition(int commonCell) {
    return Math.floorMod(commonCell - cells.cellOf(offsetSlots), slots);
  }

  /** Returns the age, as of one slot, of what happened in another. */
  int ageFrames(long thenSlot, long nowSlot) {
    return (int) Math.max(0, Math.min(Report.MAX_AGE_FRAMES, frameOf(nowSlot) - frameOf(thenSlot)));
  }

  boolean isQuiet(long slot) {
    return SlotHash.isQuiet(frameOf(slot), cells.cellOf(numberOf(slot)));
  }

  /** Returns by how many slots a beacon's number is ahead of that of this slot, across the wrap. */
  long slotsAhead(MeshBeacon beacon, long slot) {
    long cycle = (long) MeshFormat.FRAME_NUMBERS * slots;
    return Math.floorMod(beacon.slotNumber(slots) - numberOf(slot) + cycle / 2, cycle) - cycle / 2;
  }

  /** Returns whether a beacon that started at this time has this node's numbers and edges. */
  boolean sharesNumbering(MeshBeacon beacon, long startNanos) {
    long slot = nearestSlot(startNanos);
    return slotsAhead(beacon, slot) == 0
        && Math.abs(startNanos - edgeNanos(slot)) <= toleranceNanos;
  }

  /** Moves towards a sender of the same numbering. */
  void follow(long errorNanos, long lastErrorNanos, int neighbours) {
    grid.follow(errorNanos, lastErrorNanos, neighbours);
    grid.learnRate(errorNanos, neighbours);
  }

  void onFrame(long slot) {
    grid.beginFrame(slot, slots);
    epoch += frameNumber(slot) == 0 ? 1 : 0;
  }

  /** See {@link SlotGrid#stretch}. */
  double stretch() {
    return grid.stretch();
  }

  /** Returns a number that changes whenever the common time jumps. */
  int epoch() {
    return epoch;
  }

  /**
   * Takes over a beacon's numbering and edges. The edges move later rather than earlier. Returns
   * the slot that the beacon now falls into.
   */
  long adopt(MeshBeacon beacon, long startNanos) {
    long slot = slotAt(startNanos + slotNanos / 4);
    grid.shift(startNanos - grid.edgeNanos(slot));
    offsetSlots += slotsAhead(beacon, slot);
    epoch++;
    return slot;
  }
}
