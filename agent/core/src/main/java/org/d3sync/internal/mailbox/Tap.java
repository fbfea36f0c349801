package org.d3sync.internal.mailbox;

import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The broker's copies of the arrivals. It may fall behind. Of too many, the oldest go, except for
 * those in the store, which has a limit of its own.
 */
public final class Tap implements AutoCloseable {
  private record Entry(long place, Arrival arrival) {}

  private final Inboxes inboxes;
  private final int capacity;

  // Guarded by this.
  private final Deque<Entry> stored = new ArrayDeque<>();
  private final Deque<Entry> others = new ArrayDeque<>();
  private long added;
  private long dropped;

  Tap(Inboxes inboxes, int capacity) {
    this.inboxes = inboxes;
    this.capacity = capacity;
  }

  synchronized void add(Arrival arrival) {
    (arrival.claim() == null ? others : stored).add(new Entry(added++, arrival));
    if (others.size() > capacity) {
      others.remove();
      dropped++;
    }
  }

  /** Takes the next arrival, which may have expired, or returns null at once. */
  public synchronized @Nullable Arrival poll() {
    boolean isStoredNext =
        !stored.isEmpty() && (others.isEmpty() || stored.element().place < others.element().place);
    Entry next = (isStoredNext ? stored : others).poll();
    return next == null ? null : next.arrival;
  }

  /** Returns how many arrivals, messages and gaps alike, have made way for newer ones so far. */
  public synchronized long dropped() {
    return dropped;
  }

  @Override
  public void close() {
    inboxes.untap(this);
  }
}
