package org.d3sync.internal.mailbox;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.LongConsumer;

/** Tells listeners, on a worker's thread, when a stretch of the node's own time has begun. */
public final class Announcer {
  private final List<LongConsumer> listeners = new CopyOnWriteArrayList<>();
  private final Runnable signal;
  private volatile long endNanos;
  private volatile long openings;
  private long announced;

  Announcer(Runnable signal) {
    this.signal = signal;
  }

  /**
   * Has the node claim a window in every frame, and calls the listener with each end on {@link
   * System#nanoTime}. Listeners share one thread, and must not throw. Of what opens while it is
   * busy, only the latest is reported.
   */
  public void add(LongConsumer listener) {
    listeners.add(listener);
  }

  public void remove(LongConsumer listener) {
    listeners.remove(listener);
  }

  boolean hasListeners() {
    return !listeners.isEmpty();
  }

  /** For the timing thread alone. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // It has one writer.
  void onOpened(long newEndNanos) {
    endNanos = newEndNanos;
    if (hasListeners()) {
      openings++;
      signal.run();
    }
  }

  /** For the worker alone. */
  void announce() {
    long latest = openings;
    if (latest != announced) {
      announced = latest;
      long latestEndNanos = endNanos;
      for (LongConsumer listener : listeners) {
        listener.accept(latestEndNanos);
      }
    }
  }
}
