package org.d3sync.internal.sim;

import java.util.Arrays;

/** A heap whose events know their place, so that moving one takes no search or garbage. */
final class EventHeap {
  /** Of each place. Four halve the depth of a binary heap, and their times lie side by side. */
  private static final int CHILDREN = 4;

  /** Stays in the heap for good, so that there is always a first event. */
  private final Event never = new Event(() -> {}, false);

  private Event[] events = new Event[16];

  /** The events' times again. Reading each from its event would mostly miss the cache. */
  private long[] timesNanos = new long[events.length];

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
        timesNanos = Arrays.copyOf(timesNanos, 2 * size);
      }
      event.heapIndex = size++;
    }
    settle(event, timeNanos, event.heapIndex);
  }

  void remove(Event event) {
    int index = event.heapIndex;
    if (index != Event.UNQUEUED) {
      event.heapIndex = Event.UNQUEUED;
      Event last = events[--size];
      events[size] = never;
      if (index < size) {
        settle(last, timesNanos[size], index);
      }
    }
  }

  private void settle(Event event, long timeNanos, int from) {
    int index = rise(event, timeNanos, from);
    if (index == from) {
      index = sink(event, timeNanos, from);
    }
    place(event, timeNanos, index);
    firstNanos = timesNanos[0];
  }

  /** Moves down the later events above this place, and returns the place that comes free. */
  private int rise(Event event, long timeNanos, int from) {
    int index = from;
    while (index > 0) {
      int parent = (index - 1) / CHILDREN;
      if (isBefore(parent, event, timeNanos)) {
        break;
      }
      place(events[parent], timesNanos[parent], index);
      index = parent;
    }
    return index;
  }

  /** Moves up the earlier events below this place, and returns the place that comes free. */
  private int sink(Event event, long timeNanos, int from) {
    int index = from;
    while (CHILDREN * index + 1 < size) {
      int child = firstChild(index);
      if (!isBefore(child, event, timeNanos)) {
        break;
      }
      place(events[child], timesNanos[child], index);
      index = child;
    }
    return index;
  }

  private int firstChild(int parent) {
    int first = CHILDREN * parent + 1;
    int end = Math.min(first + CHILDREN, size);
    for (int child = first + 1; child < end; child++) {
      if (isBefore(child, events[first], timesNanos[first])) {
        first = child;
      }
    }
    return first;
  }

  private boolean isBefore(int index, Event other, long otherNanos) {
    long timeNanos = timesNanos[index];
    return timeNanos < otherNanos || (timeNanos == otherNanos && events[index].order < other.order);
  }

  private void place(Event event, long timeNanos, int index) {
    events[index] = event;
    timesNanos[index] = timeNanos;
    event.heapIndex = index;
  }
}
