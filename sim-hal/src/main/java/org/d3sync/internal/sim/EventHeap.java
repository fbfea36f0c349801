package org.d3sync.internal.sim;

import java.util.Arrays;

/** A binary heap whose events know their place, so that moving one takes no search or garbage. */
final class EventHeap {
  /** Stays in the heap for good, so that there is always a first event. */
  private final Event never = new Event(() -> {}, false);

  private Event[] events = new Event[16];
  private int size;
  private long firstNanos;

  EventHeap() {
    put(never, Long.MAX_VALUE, Long.MAX_VALUE);
  }

  Event first() {
    return events[0];
  }

  /** Returns the time of the first event. Hosts ask at every bus operation. */
  long firstNanos() {
    return firstNanos;
  }

  /** Adds the event, or moves it if it is queued. */
  void put(Event event, long timeNanos, long order) {
    event.timeNanos = timeNanos;
    event.order = order;
    if (!event.isQueued()) {
      if (size == events.length) {
        events = Arrays.copyOf(events, 2 * size);
      }
      event.heapIndex = size++;
    }
    settle(event, event.heapIndex);
    firstNanos = events[0].timeNanos;
  }

  void remove(Event event) {
    int index = event.heapIndex;
    if (index != Event.UNQUEUED) {
      event.heapIndex = Event.UNQUEUED;
      Event last = events[--size];
      events[size] = never;
      if (index < size) {
        settle(last, index);
      }
      firstNanos = events[0].timeNanos;
    }
  }

  private void settle(Event event, int from) {
    int index = from;
    while (index > 0 && event.isBefore(events[(index - 1) / 2])) {
      place(events[(index - 1) / 2], index);
      index = (index - 1) / 2;
    }
    for (int child = 2 * index + 1; index >= from && child < size; child = 2 * index + 1) {
      if (child + 1 < size && events[child + 1].isBefore(events[child])) {
        child++;
      }
      if (!events[child].isBefore(event)) {
        break;
      }
      place(events[child], index);
      index = child;
    }
    place(event, index);
  }

  private void place(Event event, int index) {
    events[index] = event;
    event.heapIndex = index;
  }
}
