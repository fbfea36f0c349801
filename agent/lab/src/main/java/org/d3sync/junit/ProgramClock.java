package org.d3sync.junit;

import java.util.SplittableRandom;
import java.util.function.LongSupplier;
import org.d3sync.internal.sim.Crystal;
import org.d3sync.internal.sim.Simulation;

/** The clock that one node's programs read. Like a Pi's, it counts from the node's boot. */
final class ProgramClock {
  /** The tolerance of an ordinary crystal. */
  static final double DEFAULT_DRIFT_PPM = 20;

  private static final long SHORTEST_BOOT_NANOS = 20_000_000_000L;
  private static final long LONGEST_BOOT_NANOS = 80_000_000_000L;

  private final Simulation simulation;
  private final Crystal crystal;
  private final SplittableRandom random;
  private final double drift;
  private boolean hasRun;

  /** It runs at the crystal's rate, and is off by up to {@code extraDriftPpm} besides. */
  ProgramClock(
      Simulation simulation, Crystal crystal, double extraDriftPpm, SplittableRandom random) {
    this.simulation = simulation;
    this.crystal = crystal;
    this.random = random;
    drift = extraDriftPpm * 1e-6 * random.nextDouble(-1, 1);
  }

  /**
   * Returns the clock of a run that begins now. The first run finds a host that has been up for
   * days, and each later one a host that has just booted.
   */
  LongSupplier nextRun() {
    long beganNanos = crystalNanos();
    long uptimeNanos =
        hasRun ? random.nextLong(SHORTEST_BOOT_NANOS, LONGEST_BOOT_NANOS) : beganNanos;
    hasRun = true;
    return () -> {
      long elapsedNanos = crystalNanos() - beganNanos;
      return uptimeNanos + elapsedNanos + (long) ((double) elapsedNanos * drift);
    };
  }

  private long crystalNanos() {
    return crystal.toLocalNanos(simulation.nowNanos());
  }
}
