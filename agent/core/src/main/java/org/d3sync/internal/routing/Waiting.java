package org.d3sync.internal.routing;

import java.util.ArrayDeque;
import java.util.Deque;
import org.d3sync.internal.transport.Envelope;
import org.d3sync.internal.transport.Envelopes;
import org.d3sync.internal.transport.Outcome;
import org.jspecify.annotations.Nullable;

/** The user's messages of one flow that have not begun to leave, oldest first. */
final class Waiting {
  private final Now now;
  private final User user;
  private final Envelopes envelopes;
  private final Deque<Envelope> messages = new ArrayDeque<>();
  private int bytes;

  Waiting(Now now, User user, Envelopes envelopes) {
    this.now = now;
    this.user = user;
    this.envelopes = envelopes;
  }

  boolean isEmpty() {
    return messages.isEmpty();
  }

  int bytes() {
    return bytes + Lane.OVERHEAD_BYTES * messages.size();
  }

  void add(Envelope message) {
    if (message.isLatest) {
      endAll(Outcome.REPLACED);
    }
    message.queuedFrame = now.frame;
    messages.addLast(message);
    bytes += message.length;
  }

  /** Returns the first that has not expired, dated as if it left now. */
  @Nullable Envelope peek() {
    while (!messages.isEmpty() && messages.getFirst().hasExpired(now.nanos)) {
      endFirst(Outcome.EXPIRED);
    }
    Envelope first = messages.peekFirst();
    // A short wait counts as time on the way, which saves a field.
    if (first != null && first.ageNanos(now.nanos) > now.frameNanos) {
      first.heldNanos = first.ageNanos(now.nanos);
      first.leftNanos = now.nanos;
    }
    return first;
  }

  Envelope remove() {
    Envelope first = messages.removeFirst();
    bytes -= first.length;
    return first;
  }

  /** Ends all that have expired, wherever they stand. */
  void expire() {
    for (int left = messages.size(); left > 0; left--) {
      if (messages.getFirst().hasExpired(now.nanos)) {
        endFirst(Outcome.EXPIRED);
      } else {
        messages.addLast(messages.removeFirst());
      }
    }
  }

  void endFirst(Outcome outcome) {
    Envelope first = remove();
    user.finish(first.ticket, outcome);
    envelopes.release(first);
  }

  void endAll(Outcome outcome) {
    while (!messages.isEmpty()) {
      endFirst(outcome);
    }
  }
}
