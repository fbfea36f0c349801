package org.d3sync.internal.mailbox;

import java.util.Objects;
import org.d3sync.internal.transport.Delivery;
import org.jspecify.annotations.Nullable;

/** The messages of one kind for one port and receiver. Those of others never wait for them. */
final class Outbox {
  /** What tells outboxes apart. */
  record Key(int port, int receiverId, Delivery delivery, boolean isKept) {
    static Key of(Outgoing message) {
      return new Key(message.port, message.receiverId, message.delivery, message.kept != null);
    }
  }

  final Key key;

  /** Tells it from all that there have been. */
  final long serial;

  final Admission admission;

  // Guarded by the Outboxes, which the timing thread never locks while it runs.
  int accepted;
  int users;
  Series series = new Series();

  // The timing thread's.
  int underWay;
  private int waiting;
  private @Nullable Pending first;
  private @Nullable Pending last;

  Outbox(Key key, long serial) {
    this.key = key;
    this.serial = serial;
    admission = new Admission(key.delivery == Delivery.RELIABLE);
  }

  int waiting() {
    return waiting;
  }

  /** Returns whether the next message is to replace those that wait in the agent. */
  boolean startsWithLatest() {
    return first != null && first.message.isLatest;
  }

  void add(Pending pending) {
    pending.next = null;
    if (last == null) {
      first = pending;
    } else {
      last.next = pending;
    }
    last = pending;
    waiting++;
  }

  /** There must be one that is {@link #waiting}. */
  Pending remove() {
    Pending pending = Objects.requireNonNull(first);
    first = pending.next;
    last = first == null ? null : last;
    waiting--;
    return pending;
  }
}
