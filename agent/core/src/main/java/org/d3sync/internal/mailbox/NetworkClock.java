package org.d3sync.internal.mailbox;

import java.util.Optional;
import java.util.concurrent.locks.StampedLock;
import java.util.function.LongSupplier;
import org.d3sync.internal.routing.DataPort;

/**
 * The time that the nodes of a mesh share, for programs. The timing thread sets it once a frame,
 * without waiting or garbage, and any thread reads it.
 */
public final class NetworkClock {
  /**
   * One instant on both clocks.
   *
   * @param epoch changes whenever the network's time jumps
   */
  public record Reading(long networkNanos, long monotonicNanos, int epoch) {}

  /** A node that has not begun a frame for so long is off the air, and its clock drifts. */
  private static final int MAX_AGE_FRAMES = 4;

  private final LongSupplier monotonicClock;

  /** Its one writer never waits, since the readers are all optimistic. */
  private final StampedLock lock = new StampedLock();

  private long frameNumber;
  private long frameNanos;
  private long startNanos;
  private double stretch;
  private int epoch;

  NetworkClock(LongSupplier monotonicClock) {
    this.monotonicClock = monotonicClock;
  }

  /** As {@link DataPort#frameBegan}, with the start on the monotonic clock. */
  void set(
      long number, long lengthNanos, long monotonicStartNanos, double newStretch, int newEpoch) {
    long stamp = lock.writeLock();
    frameNumber = number;
    frameNanos = lengthNanos;
    startNanos = monotonicStartNanos;
    stretch = newStretch;
    epoch = newEpoch;
    lock.unlockWrite(stamp);
  }

  /** Returns nothing unless the node has lately been part of a mesh. */
  public Optional<Reading> read() {
    while (true) {
      long stamp = lock.tryOptimisticRead();
      Optional<Reading> reading = at(monotonicClock.getAsLong());
      if (lock.validate(stamp)) {
        return reading;
      }
      Thread.onSpinWait();
    }
  }

  private Optional<Reading> at(long monotonicNanos) {
    long elapsedNanos = monotonicNanos - startNanos;
    if (frameNanos == 0 || elapsedNanos > MAX_AGE_FRAMES * frameNanos) {
      return Optional.empty();
    }
    long networkNanos = frameNumber * frameNanos + (long) ((double) elapsedNanos / (1 + stretch));
    return Optional.of(new Reading(networkNanos, monotonicNanos, epoch));
  }
}
