package org.d3sync.internal.mac.clock;

/**
 * A node's slot edges on its own clock, and their discipline.
 *
 * <p>Each beacon starts on its sender's edge, so its arrival shows how far two grids are apart,
 * modulo a slot. The grid moves by a share of that. A ring does no more: a lag that all nodes
 * misjudge alike would make an estimate of the rate run away, whereas here it can only slide the
 * common grid. In a mesh errors add up from hop to hop, so there the grid also learns its rate,
 * which leaks for that reason.
 */
public final class SlotGrid {
  private static final double GAIN = 0.25;

  /** With a single neighbour there are few corrections, so each must do more. */
  private static final double PAIR_GAIN = 0.5;

  private static final long MAX_DEADBAND_NANOS = 30_000;

  private static final double RATE_GAIN = 0.05;
  private static final double RATE_KEPT = 0.99;

  private final long slotNanos;

  /** Errors this small are left alone, so that a slightly misjudged lag slides nothing. */
  private final long deadbandNanos;

  /** A larger error counts as this much, unless it repeats. */
  private final long outlierNanos;

  /** The edge of {@link #originSlot}. */
  private long originNanos;

  private long originSlot;

  /** By how much of its nominal length a slot is longer on this node's clock. */
  private double stretch;

  private double learntNanosPerFrame;

  public SlotGrid(long originNanos, long slotNanos) {
    this.originNanos = originNanos;
    this.slotNanos = slotNanos;
    deadbandNanos = Math.min(slotNanos / 50, MAX_DEADBAND_NANOS);
    outlierNanos = slotNanos / 8;
  }

  public long edgeNanos(long slot) {
    long nominalNanos = (slot - originSlot) * slotNanos;
    return originNanos + nominalNanos + (long) (stretch * (double) nominalNanos);
  }

  public long nearestSlot(long nanos) {
    return originSlot + Math.floorDiv(nominalNanos(nanos) + slotNanos / 2, slotNanos);
  }

  /** Returns the first slot whose edge is not before this time. */
  public long firstSlotFrom(long nanos) {
    long slot = nearestSlot(nanos);
    return edgeNanos(slot) < nanos ? slot + 1 : slot;
  }

  private long nominalNanos(long nanos) {
    long elapsedNanos = nanos - originNanos;
    return elapsedNanos - (long) (stretch * (double) elapsedNanos);
  }

  public double stretch() {
    return stretch;
  }

  /**
   * Learns of the rate from one of so many neighbours. It takes effect with {@link #beginFrame}.
   */
  public void learnRate(long errorNanos, int neighbours) {
    learntNanosPerFrame += RATE_GAIN * (double) errorNanos / neighbours;
  }

  /** Runs at the rate that has been learnt, from this slot on. */
  public void beginFrame(long slot, int slotsInFrame) {
    originNanos = edgeNanos(slot);
    originSlot = slot;
    // Decay would end in subnormal numbers, which are slow.
    learntNanosPerFrame = Math.abs(learntNanosPerFrame) < 1 ? 0 : RATE_KEPT * learntNanosPerFrame;
    stretch = learntNanosPerFrame / (double) (slotsInFrame * slotNanos);
  }

  public void shift(long nanos) {
    originNanos += nanos;
  }

  /** Takes over the grid of the first node that is heard. */
  public void adopt(long errorNanos) {
    originNanos += beyondDeadband(errorNanos);
  }

  /** Moves towards a sender whose beacon before this one showed {@code lastErrorNanos}. */
  public void follow(long errorNanos, long lastErrorNanos, int neighbours) {
    boolean repeats = Long.signum(errorNanos) * lastErrorNanos > outlierNanos;
    long believedNanos =
        repeats ? errorNanos : Math.max(-outlierNanos, Math.min(outlierNanos, errorNanos));
    double gain = neighbours == 1 ? PAIR_GAIN : GAIN;
    originNanos += (long) (gain * (double) beyondDeadband(believedNanos));
  }

  private long beyondDeadband(long errorNanos) {
    return Long.signum(errorNanos) * Math.max(0, Math.abs(errorNanos) - deadbandNanos);
  }
}
