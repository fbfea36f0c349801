package org.d3sync.internal.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;

/** Stations in one air, in virtual time. The seed decides everything. For one thread. */
public final class Simulation implements AutoCloseable {
  private static final long PACE_NANOS = 10_000_000;

  private final Scheduler scheduler;
  private final SplittableRandom random;
  private final Air air;
  private final List<Station> stations = new ArrayList<>();

  /**
   * Creates an empty world.
   *
   * @param startNanos the true time at which it begins
   * @param shortestPacketNanos no packet is shorter; the longer this is, the faster the simulation
   */
  public Simulation(long seed, long startNanos, long shortestPacketNanos) {
    scheduler = new Scheduler(startNanos, shortestPacketNanos);
    random = new SplittableRandom(seed);
    air = new Air(scheduler, random.split());
  }

  /**
   * Allows shorter packets than before. The first must not begin within the old shortest airtime.
   */
  public void allowPacketsOf(long airtimeNanos) {
    scheduler.limitLookahead(airtimeNanos);
  }

  public Air air() {
    return air;
  }

  /** Adds a station with a true clock and no radio. */
  public Station addStation() {
    int index = stations.size();

    stations.add(new Station(index, scheduler, air, random.split()));
    return stations.get(index);
  }

  /** Returns a generator of its own for a part of the experiment. */
  public SplittableRandom splitRandom() {
    return random.split();
  }

  public long nowNanos() {
    return scheduler.nowNanos();
  }

  /** Returns the true time of the next event, or {@link Long#MAX_VALUE}. */
  public long nextEventNanos() {
    return scheduler.nextEventNanos();
  }

  /** Runs an action, which may touch any station but no host's buses, at a true time. */
  public void at(long trueNanos, Runnable action) {
    scheduler.putShared(new Event(action, false), trueNanos);
  }

  /** Advances to this true time. Throws whatever a program or an emulator throws. */
  public void runUntil(long trueNanos) {
    scheduler.runUntil(trueNanos);
  }

  /**
   * Advances a world in which no station has been booted, without a change of thread. If an event
   * throws, the next call goes on after that event.
   */
  public void runChipsUntil(long trueNanos) {
    scheduler.runHereUntil(trueNanos);
  }

  /** Advances at the pace of a real clock, which is read in nanoseconds, until told to stop. */
  public void runPaced(LongSupplier realClock, LongConsumer sleeper, BooleanSupplier goOn) {
    long offsetNanos = realClock.getAsLong() - nowNanos();
    while (goOn.getAsBoolean()) {
      sleeper.accept(PACE_NANOS);
      // After a suspend, catching up in steps keeps the caller in control.
      runUntil(Math.min(realClock.getAsLong() - offsetNanos, nowNanos() + 100 * PACE_NANOS));
    }
  }

  /** Ends all programs. */
  @Override
  public void close() {
    scheduler.close();
  }
}
