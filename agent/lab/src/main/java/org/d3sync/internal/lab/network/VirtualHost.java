package org.d3sync.internal.lab.network;

import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.mailbox.ProgramHost;
import org.d3sync.internal.mailbox.Worker;
import org.d3sync.internal.node.NodeMonitor;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.sim.Simulation;
import org.jspecify.annotations.Nullable;

/**
 * Runs a program on one run of a simulated node. All of it happens as events of the simulation, and
 * none after that run.
 */
public final class VirtualHost implements ProgramHost, Worker.Crew {
  /** No clock gains as much as one part in so many on true time. */
  private static final int DRIFT_BOUND_PARTS = 32;

  private final Simulation simulation;
  private final LongSupplier clock;
  private final SimNode node;

  /** Null on a node that runs a {@link Baseline}. */
  private final @Nullable NodeMonitor agent;

  private final int packetBytes;
  private final BiConsumer<Duration, BooleanSupplier> passTime;
  private final Mailbox mailbox;

  /**
   * The node must be running.
   *
   * @param clock the node's own, for timers, windows and expiry
   * @param passTime runs the simulation until a wait is over
   */
  public VirtualHost(
      SimNetwork network,
      int index,
      TrialSpec spec,
      LongSupplier clock,
      BiConsumer<Duration, BooleanSupplier> passTime) {
    this.clock = clock;
    this.passTime = passTime;
    simulation = network.simulation();
    node = network.nodes().get(index);
    agent = node.runsAgent() ? node.monitor() : null;
    packetBytes = spec.radio().linkSettings().maxPayloadBytes();
    mailbox =
        Mailbox.open(
            id(), node.timer(), node.disk().open(id(), clock), this, node.disk().splitRandom());
    mailbox.inherit();
    node.attach(mailbox);
  }

  public Mailbox mailbox() {
    return mailbox;
  }

  /** Returns whether the node's run is still the one that this belongs to. */
  private boolean isAlive() {
    return node.isRunning() && (agent == null || node.monitor().equals(agent));
  }

  @Override
  public int id() {
    return agent == null ? node.id() : agent.status().id();
  }

  @Override
  public int packetBytes() {
    return packetBytes;
  }

  @Override
  public NodeStatus status() {
    return Objects.requireNonNull(agent, "a baseline has no status").status();
  }

  @Override
  public long nanoTime() {
    return clock.getAsLong();
  }

  @Override
  public void execute(Runnable task) {
    at(simulation.nowNanos(), task);
  }

  @Override
  public Future<?> schedule(long delayNanos, Runnable task) {
    CompletableFuture<?> done = newFuture();
    whenClockShows(
        nanoTime() + Math.min(delayNanos, Long.MAX_VALUE / 4),
        () -> {
          if (!done.isCancelled()) {
            task.run();
            done.complete(null);
          }
        });
    return done;
  }

  /** Closes in on the time from below, since the clock's rate may change on the way. */
  private void whenClockShows(long dueNanos, Runnable task) {
    long leftNanos = Math.max(0, dueNanos - nanoTime());
    at(
        simulation.nowNanos() + leftNanos - leftNanos / DRIFT_BOUND_PARTS,
        () -> {
          if (nanoTime() >= dueNanos) {
            task.run();
          } else {
            whenClockShows(dueNanos, task);
          }
        });
  }

  private void at(long trueNanos, Runnable task) {
    simulation.at(
        trueNanos,
        () -> {
          if (isAlive()) {
            task.run();
          }
        });
  }

  @Override
  public Worker hire(String name, Runnable job) {
    return () -> execute(job);
  }

  @Override
  public Duration spend(Duration timeout, BooleanSupplier isDone) {
    if (timeout.compareTo(Duration.ZERO) > 0 && !isDone.getAsBoolean()) {
      passTime.accept(timeout, () -> isDone.getAsBoolean() || !isAlive());
      if (!isDone.getAsBoolean() && !isAlive()) {
        throw new IllegalStateException(
            "this run of node " + node.station().index() + " has ended, so the wait never would");
      }
    }
    return Duration.ZERO;
  }

  @Override
  public boolean waitsForRoom() {
    return false;
  }

  @Override
  public <T> CompletableFuture<T> newFuture() {
    return new VirtualFuture<>(this);
  }

  @Override
  public void onFailure(Throwable failure) {
    throw new AssertionError(
        "the program on node " + node.station().index() + " failed: " + failure, failure);
  }
}
