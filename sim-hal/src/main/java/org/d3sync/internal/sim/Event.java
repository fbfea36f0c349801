package org.d3sync.internal.sim;

/** Something that happens at a true time. It can be queued again and again. */
class Event {
  static final int UNQUEUED = -1;

  final Runnable action;

  /** Whether the action runs a host's code, which may have to wait for other events. */
  final boolean runsHost;

  long timeNanos;
  long order;
  int heapIndex = UNQUEUED;

  Event(Runnable action, boolean runsHost) {
    this.action = action;
    this.runsHost = runsHost;
  }

  final boolean isQueued() {
    return heapIndex != UNQUEUED;
  }

  /** Returns its time, or {@link Long#MAX_VALUE} while it is not queued. */
  final long dueNanos() {
    return isQueued() ? timeNanos : Long.MAX_VALUE;
  }

  final boolean isBefore(Event other) {
    return timeNanos < other.timeNanos || (timeNanos == other.timeNanos && order < other.order);
  }
}
