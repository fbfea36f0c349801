package org.d3sync.internal.mailbox;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Copies of the arrivals, for a reader that may fall behind and must hold nobody back. */
public final class Tap implements AutoCloseable {
  private final Inboxes inboxes;
  private final BlockingQueue<Arrival> queue;
  private final AtomicLong dropped = new AtomicLong();

  Tap(Inboxes inboxes, int capacity) {
    this.inboxes = inboxes;
    queue = new ArrayBlockingQueue<>(capacity);
  }

  void add(Arrival arrival) {
    while (!queue.offer(arrival)) {
      if (queue.poll() != null) {
        dropped.incrementAndGet();
      }
    }
  }

  /** Takes the next arrival, or returns null at once. */
  public @Nullable Arrival poll() {
    Arrival next = queue.poll();
    return next == null ? null : next.unlessExpired();
  }

  /** Returns how many arrivals, messages and gaps alike, have made way for newer ones so far. */
  public long dropped() {
    return dropped.get();
  }

  @Override
  public void close() {
    inboxes.untap(this);
  }
}
