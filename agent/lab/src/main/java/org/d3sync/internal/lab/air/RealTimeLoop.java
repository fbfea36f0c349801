package org.d3sync.internal.lab.air;

import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.d3sync.internal.lab.traffic.FlowSchedule;

/**
 * Runs timers, and the news of other threads, on the thread that plays a scenario. Its clock shows
 * when a piece of news came rather than when it is looked at, and stands still between two calls of
 * {@link #runTo}. The time that the scenario takes to judge thus adds to no message's delay.
 */
final class RealTimeLoop implements Executor, FlowSchedule.Agenda {
  private static final long LONGEST_WAIT_NANOS = 100_000_000;

  private record News(long machineNanos, Runnable action) {}

  private record Timer(long trueNanos, Runnable action) {}

  private final Thread owner = Thread.currentThread();
  private final Queue<News> news = new ConcurrentLinkedQueue<>();
  private final Queue<Timer> timers =
      new PriorityQueue<>(Comparator.comparingLong(Timer::trueNanos));
  private long originNanos;
  private long nowNanos;

  /** Says at which {@link System#nanoTime} true time began. */
  void start(long machineNanos) {
    originNanos = machineNanos;
  }

  long nowNanos() {
    return nowNanos;
  }

  /** The one method that any thread may call. */
  @Override
  public void execute(Runnable action) {
    news.add(new News(System.nanoTime(), action));
    LockSupport.unpark(owner);
  }

  @Override
  public void at(long trueNanos, Runnable action) {
    timers.add(new Timer(trueNanos, action));
  }

  /** Runs until this true time, or until {@code goOn} says no. */
  void runTo(long endNanos, BooleanSupplier goOn) {
    while (goOn.getAsBoolean()) {
      long presentNanos = System.nanoTime() - originNanos;
      long reachedNanos = Math.min(presentNanos, endNanos);
      while (!news.isEmpty() && news.element().machineNanos() - originNanos <= reachedNanos) {
        News next = news.remove();
        nowNanos = Math.max(nowNanos, next.machineNanos() - originNanos);
        next.action().run();
      }
      nowNanos = Math.max(nowNanos, reachedNanos);
      if (presentNanos >= endNanos) {
        return; // A timer that is overdue waits for a call in which the clock can show the present.
      }
      long dueNanos = timers.isEmpty() ? endNanos : timers.element().trueNanos();
      if (dueNanos <= presentNanos) {
        timers.remove().action().run();
      } else {
        LockSupport.parkNanos(
            Math.min(LONGEST_WAIT_NANOS, Math.min(dueNanos, endNanos) - presentNanos));
      }
    }
  }
}
