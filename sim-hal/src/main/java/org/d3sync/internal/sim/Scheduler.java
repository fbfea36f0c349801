package org.d3sync.internal.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/**
 * Runs events in order of true time, one at a time, so a run is the same on every machine.
 *
 * <p>Drivers are ordinary blocking code, and time passes in the middle of their calls. Mostly a
 * host may simply run ahead: nothing can reach its board before the next shared event, or before a
 * packet that some other board has yet to start could end. Beyond that {@link #horizonNanos} it
 * waits. Its stack then keeps its thread, and another thread carries on with the events; only one
 * of them ever runs.
 */
final class Scheduler {
  /** Unwinds the stack of a host that is no more. */
  static final class HostEnded extends Error {
    HostEnded() {
      super(null, null, false, false);
    }
  }

  /** The event at which a waiting host goes on. */
  static final class Resumption extends Event {
    private final Semaphore turn = new Semaphore(0);

    Resumption() {
      super(() -> {}, true);
    }
  }

  private static final ExecutorService THREADS =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "simulation");
            thread.setDaemon(true);
            return thread;
          });

  /** Events that touch one board only, and the ends of packets that a topology confines. */
  private final EventHeap local = new EventHeap();

  /** Events that may touch any board: the ends of other packets, and scripted ones. */
  private final EventHeap shared = new EventHeap();

  private final Resumption caller = new Resumption();
  private final List<Resumption> waiting = new ArrayList<>();
  private long lookaheadNanos;
  private long nowNanos;
  private long nextOrder;
  private boolean closed;
  private @Nullable Throwable failure;

  /** The lookahead must not exceed the airtime of the shortest packet. */
  Scheduler(long startNanos, long lookaheadNanos) {
    this.nowNanos = startNanos;
    this.lookaheadNanos = lookaheadNanos;
  }

  long nowNanos() {
    return nowNanos;
  }

  long lookaheadNanos() {
    return lookaheadNanos;
  }

  void limitLookahead(long nanos) {
    lookaheadNanos = Math.min(lookaheadNanos, nanos);
  }

  void putLocal(Event event, long timeNanos) {
    local.put(event, Math.max(timeNanos, nowNanos), nextOrder++);
  }

  void removeLocal(Event event) {
    local.remove(event);
  }

  void putShared(Event event, long timeNanos) {
    shared.put(event, Math.max(timeNanos, nowNanos), nextOrder++);
  }

  long nextEventNanos() {
    return first().timeNanos;
  }

  long nextSharedNanos() {
    return shared.firstNanos();
  }

  /** Returns the time before which no other board can affect the one whose host is running. */
  long horizonNanos() {
    return Math.min(local.firstNanos(), nextSharedNanos() - lookaheadNanos) + lookaheadNanos;
  }

  /** Runs all events up to this time, and throws what any of them threw. */
  void runUntil(long endNanos) {
    if (closed || failure != null) {
      throw new IllegalStateException("the simulation has ended", failure);
    }
    shared.put(caller, Math.max(endNanos, nowNanos), Long.MAX_VALUE - 1);
    THREADS.execute(this::runEvents);
    caller.turn.acquireUninterruptibly();
    if (failure instanceof Error error) {
      throw error;
    }
    if (failure instanceof RuntimeException exception) {
      throw exception;
    }
  }

  /** Runs all events up to this time on the calling thread. There must be no hosts. */
  void runHereUntil(long endNanos) {
    while (first().timeNanos <= endNanos) {
      take(first()).action.run();
    }
    nowNanos = Math.max(nowNanos, endNanos);
  }

  /** Lets the world go on until the resumption, which is queued or will be, is due. */
  void await(Resumption resumption) {
    Event next = first();
    while (!next.runsHost && !closed) {
      take(next).action.run();
      next = first();
    }
    if (closed) {
      throw new HostEnded();
    }
    if (next == resumption) {
      take(next);
      return;
    }
    waiting.add(resumption);
    THREADS.execute(this::runEvents);
    resumption.turn.acquireUninterruptibly();
    waiting.remove(resumption);
    if (closed) {
      throw new HostEnded();
    }
  }

  /** Frees the threads of the hosts that are waiting. */
  void close() {
    closed = true;
    while (!waiting.isEmpty()) {
      waiting.get(0).turn.release();
      caller.turn.acquireUninterruptibly();
    }
  }

  private void runEvents() {
    try {
      while (!closed) {
        Event next = take(first());
        if (next instanceof Resumption resumption) {
          resumption.turn.release();
          return;
        }
        next.action.run();
      }
    } catch (RuntimeException | Error e) {
      failure = e;
    }
    caller.turn.release();
  }

  private Event first() {
    return shared.first().isBefore(local.first()) ? shared.first() : local.first();
  }

  private Event take(Event first) {
    (first == shared.first() ? shared : local).remove(first);
    nowNanos = first.timeNanos;
    return first;
  }
}
