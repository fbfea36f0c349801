package org.d3sync.internal.lab.dashboard;

import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.lab.store.Stored;
import org.jspecify.annotations.Nullable;

/** A network's latest events. Each is stored in its run too. */
final class EventList {
  static final int MAX_EVENTS = 100;

  /** In place of a node's name, for what concerns the whole network. */
  static final String NO_NODE = "";

  /** Joining makes N² routine events, which must not push out every warning. */
  private static final int WARNINGS_KEPT = 30;

  private final LabModel.Clock clock;
  private final RunRecorder recorder;
  private final List<Views.Event> events = new ArrayList<>();
  private long seq;

  EventList(LabModel.Clock clock, RunRecorder recorder) {
    this.clock = clock;
    this.recorder = recorder;
  }

  void add(
      String node,
      long frame,
      String kind,
      boolean warning,
      @Nullable String peer,
      String message) {
    if (events.size() == MAX_EVENTS) {
      int oldest = 0;
      while (oldest < WARNINGS_KEPT && events.get(oldest).warning()) {
        oldest++;
      }
      events.remove(events.get(oldest).warning() ? 0 : oldest);
    }
    long unixMillis = clock.unixMillis();
    events.add(new Views.Event(++seq, unixMillis, frame, node, kind, warning, peer, message));
    recorder.log().event(new Stored.Event(frame, unixMillis, node, kind, warning, peer, message));
  }

  List<Views.Event> all() {
    return List.copyOf(events);
  }
}
