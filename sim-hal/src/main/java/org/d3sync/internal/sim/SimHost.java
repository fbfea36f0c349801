package org.d3sync.internal.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.d3sync.internal.hal.SlotTimer;
import org.jspecify.annotations.Nullable;

/** The timing thread of a simulated board: where it is in time, and when it runs. */
final class SimHost implements SlotTimer {
  private final Station station;
  private final Scheduler scheduler;
  private final HostCosts costs;
  private final Scheduler.Resumption resumption = new Scheduler.Resumption();
  private final Event nextStep = new Event(this::step, true);
  private final List<BooleanSupplier> inputs = new ArrayList<>();
  private LongSupplier program = () -> SimBoard.DONE;

  /** What an interrupt brings forward while the thread is idle. */
  private @Nullable Event idleUntil;

  private long cursorNanos;
  private long lastLocalNanos = Long.MIN_VALUE;
  private boolean woken;
  private boolean ended;

  SimHost(Station station, HostCosts costs) {
    this.station = station;
    this.scheduler = station.scheduler;
    this.costs = costs;
    cursorNanos = station.nowNanos();
  }

  void start(LongSupplier program) {
    this.program = program;
    scheduler.putLocal(nextStep, cursorNanos);
  }

  void kill() {
    ended = true;
    scheduler.removeLocal(nextStep);
    if (idleUntil == resumption) {
      scheduler.putLocal(resumption, station.nowNanos());
    }
    idleUntil = null;
  }

  boolean hasEnded() {
    return ended;
  }

  /** Adds a source of input; the thread does not go idle while it has some. */
  void watch(BooleanSupplier hasInput) {
    inputs.add(hasInput);
  }

  /** Returns when a thread that is not running goes on, unless it is interrupted. */
  long nextEventNanos() {
    return Math.min(nextStep.dueNanos(), resumption.dueNanos());
  }

  long trueNanos() {
    return cursorNanos;
  }

  /** Lets time pass for the thread. */
  void spend(long nanos) {
    cursorNanos = station.faults().afterStalls(cursorNanos + nanos);
  }

  /** Brings the board's chip and pins up to the thread's time, before the thread touches them. */
  void sync() {
    if (!station.runAheadTo(cursorNanos)) {
      scheduler.putLocal(resumption, cursorNanos);
      awaitResumption();
    }
  }

  /** Wakes the thread if it is idle. */
  void interrupt() {
    Event idle = idleUntil;
    if (idle != null) {
      long dueNanos = Math.max(cursorNanos, station.nowNanos() + drawWakeNanos());
      if (!idle.isQueued() || dueNanos < idle.timeNanos) {
        scheduler.putLocal(idle, dueNanos);
      }
    }
  }

  @Override
  public long nowNanos() {
    lastLocalNanos = Math.max(lastLocalNanos, station.crystal().toLocalNanos(cursorNanos));
    return lastLocalNanos;
  }

  @Override
  public void sleepUntil(long deadlineNanos) {
    spend(Math.max(0, station.crystal().toTrueNanos(deadlineNanos) - cursorNanos));
  }

  @Override
  public void awaitEvent(long deadlineNanos) {
    goIdle(resumption, deadlineNanos);
    awaitResumption();
    resume();
  }

  /** In a simulation, only from its events or between its runs. */
  @Override
  public void wake() {
    woken = true;
    interrupt();
  }

  private void step() {
    try {
      resume();
      long deadlineNanos = program.getAsLong();
      if (deadlineNanos == SimBoard.DONE) {
        ended = true;
      } else {
        goIdle(nextStep, deadlineNanos);
      }
    } catch (Scheduler.HostEnded e) {
      ended = true;
    }
  }

  private void goIdle(Event until, long deadlineNanos) {
    spend(costs.callNanos());
    idleUntil = until;
    if (woken || hasInput() || deadlineNanos <= nowNanos()) {
      scheduler.putLocal(until, cursorNanos);
    } else if (deadlineNanos != NEVER) {
      scheduler.putLocal(until, station.crystal().toTrueNanos(deadlineNanos) + drawWakeNanos());
    }
  }

  private void resume() {
    idleUntil = null;
    woken = false;
    cursorNanos = Math.max(cursorNanos, scheduler.nowNanos());
    spend(0);
  }

  private void awaitResumption() {
    scheduler.await(resumption);
    if (ended) {
      throw new Scheduler.HostEnded();
    }
  }

  private boolean hasInput() {
    for (int i = 0; i < inputs.size(); i++) {
      if (inputs.get(i).getAsBoolean()) {
        return true;
      }
    }
    return false;
  }

  private long drawWakeNanos() {
    long spreadNanos = costs.wakeSpreadNanos();
    return costs.wakeNanos() + (spreadNanos == 0 ? 0 : station.random.nextLong(spreadNanos));
  }
}
