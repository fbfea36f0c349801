package org.d3sync.internal.node;

import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.routing.DeliveryView;
import org.d3sync.internal.routing.StoreView;
import org.jspecify.annotations.Nullable;

/** The users' messages' part of the {@link StatusBoard}, under its lock. */
final class DeliveryBoard {
  private static final class Row {
    int id;
    int waiting;
    boolean failed;
  }

  private final List<Row> rows = new ArrayList<>();
  private int receivers;
  private int waiting;
  private long waitingAgeNanos;
  private long confirmedAgeNanos = -1;
  private int stored;
  private int kept;
  private long keptAgeNanos;
  private boolean storeRefuses;
  private @Nullable String storeAlarm;

  /** Takes the number of messages that are still {@code queued} in the outbox. */
  void write(DeliveryView view, int queued, StoreView store) {
    stored = store.stored();
    kept = store.kept();
    keptAgeNanos = store.keptAgeNanos();
    storeAlarm = store.alarm();
    storeRefuses = store.refuses();
    waiting = view.waiting() + queued;
    waitingAgeNanos = view.waitingAgeNanos();
    confirmedAgeNanos = view.confirmedAgeNanos();
    receivers = view.receivers();
    for (int i = 0; i < receivers; i++) {
      if (i == rows.size()) {
        rows.add(new Row());
      }
      Row row = rows.get(i);
      row.id = view.receiverId(i);
      row.waiting = view.waitingFor(i);
      row.failed = view.hasFailed(i);
    }
  }

  DeliveryState read() {
    return new DeliveryState(
        waiting,
        waitingAgeNanos,
        confirmedAgeNanos < 0 ? null : confirmedAgeNanos,
        rows.stream()
            .limit(receivers)
            .map(row -> new DeliveryState.Receiver(row.id, row.waiting, row.failed))
            .toList(),
        stored,
        kept,
        keptAgeNanos,
        storeRefuses);
  }

  @Nullable String storeAlarm() {
    return storeAlarm;
  }
}
