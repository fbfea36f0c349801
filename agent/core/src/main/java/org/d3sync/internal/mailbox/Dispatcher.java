package org.d3sync.internal.mailbox;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongSupplier;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.table.LongTable;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;
import org.jspecify.annotations.Nullable;

/**
 * The timing thread's side of the outboxes: it lets them take turns, and ends the messages that
 * expire, are replaced or follow a failure while they wait.
 */
final class Dispatcher {
  /** Of one outbox, and of all before each may have only one. */
  private static final int MAX_UNDER_WAY = 32;

  private static final int MANY_UNDER_WAY = 1024;

  private final LongSupplier clock;
  private final Runnable onEnded;

  /** Taking from this queue needs no lock and no memory. */
  private final Queue<Pending> intake = new ConcurrentLinkedQueue<>();

  /** The newest of the messages that have ended and have not been collected. */
  private final AtomicReference<@Nullable Pending> ended = new AtomicReference<>();

  private final LongTable<Outbox> active = new LongTable<>();
  private final LongTable<Outbox> ready = new LongTable<>();
  private final LongTable<Pending> underWay = new LongTable<>();
  private long polledCount;
  private int usersWaiting;

  /** After {@code onEnded}, some other thread must call {@link #collectEnded}. */
  Dispatcher(LongSupplier clock, Runnable onEnded) {
    this.clock = clock;
    this.onEnded = onEnded;
  }

  /** Any thread may call it. */
  void add(Pending pending) {
    intake.add(pending);
  }

  /** Returns the messages that have ended, in that order. Any thread may call it. */
  List<Pending> collectEnded() {
    List<Pending> all = new ArrayList<>();
    for (Pending each = ended.getAndSet(null); each != null; each = each.next) {
      all.add(each);
    }
    Collections.reverse(all);
    return all;
  }

  /** Returns how many of users' messages the agent has yet to take. */
  int queued() {
    return usersWaiting;
  }

  boolean poll(Message into) {
    sortIntake();
    for (var next = ready.first(); next != null; next = ready.first()) {
      Outbox outbox = next.value();
      ready.remove(outbox.serial);
      Pending pending = take(outbox);
      if (pending != null) {
        outbox.underWay++;
        underWay.add(polledCount++, pending);
        markReady(outbox);
        Outgoing message = pending.message;
        into.set(message.delivery, message.receiverId, message.bytes, message.bytes.length);
        into.route(message.port, message.hops);
        into.date(Math.max(0, clock.getAsLong() - pending.offeredNanos), message.expiryNanos);
        into.setLatest(message.isLatest);
        if (message.kept != null) {
          message.kept.label(into);
        }
        return true;
      }
    }
    return false;
  }

  private void sortIntake() {
    for (Pending pending = intake.poll(); pending != null; pending = intake.poll()) {
      Outbox outbox = pending.outbox;
      while (pending.message.isLatest && outbox.waiting() > 0) {
        end(removeFrom(outbox), Fate.REPLACED);
      }
      addTo(outbox, pending);
      if (active.get(outbox.serial) == null) {
        active.add(outbox.serial, outbox);
      }
      markReady(outbox);
    }
  }

  private void addTo(Outbox outbox, Pending pending) {
    outbox.add(pending);
    usersWaiting += Port.carriesUserData(outbox.key.port()) ? 1 : 0;
  }

  private Pending removeFrom(Outbox outbox) {
    usersWaiting -= Port.carriesUserData(outbox.key.port()) ? 1 : 0;
    return outbox.remove();
  }

  private void markReady(Outbox outbox) {
    if (outbox.waiting() > 0 && ready.get(outbox.serial) == null) {
      ready.add(outbox.serial, outbox);
    }
  }

  private @Nullable Pending take(Outbox outbox) {
    int limit = underWay.size() < MANY_UNDER_WAY ? MAX_UNDER_WAY : 1;
    while (outbox.waiting() > 0 && (outbox.underWay < limit || outbox.startsWithLatest())) {
      Pending pending = removeFrom(outbox);
      if (!endsUnsent(pending)) {
        return pending;
      }
    }
    return null;
  }

  private boolean endsUnsent(Pending pending) {
    if (pending.followsFailure()) {
      end(pending, Fate.EARLIER_FAILED);
    } else if (pending.hasExpired(clock.getAsLong())) {
      end(pending, Fate.EXPIRED);
    }
    return pending.hasEnded;
  }

  /** Ends the waiting messages that will never be sent, and forgets the outboxes that are empty. */
  void sweep() {
    for (var each = active.first(); each != null; ) {
      Outbox outbox = each.value();
      each = each.later();
      for (int left = outbox.waiting(); left > 0; left--) {
        Pending pending = removeFrom(outbox);
        if (!endsUnsent(pending)) {
          addTo(outbox, pending);
        }
      }
      if (outbox.waiting() + outbox.underWay == 0) {
        active.remove(outbox.serial);
      }
    }
  }

  /** Says that a frame's first turn for data has begun. */
  void onWindow() {
    for (var each = active.first(); each != null; each = each.later()) {
      each.value().admission.onFrame(each.value().waiting() + each.value().underWay);
    }
  }

  void finished(long number, Outcome outcome) {
    Pending pending = underWay.remove(number);
    if (pending != null) {
      pending.outbox.underWay--;
      if (outcome == Outcome.SENT || outcome == Outcome.DELIVERED) {
        pending.outbox.admission.onServed();
      }
      end(pending, Fate.of(outcome));
      markReady(pending.outbox);
    }
  }

  private void end(Pending pending, Fate fate) {
    pending.end(fate);
    do {
      pending.next = ended.get();
    } while (!ended.compareAndSet(pending.next, pending));
    onEnded.run();
  }

  /** Ends all messages. No more may be added. */
  void close() {
    for (var first = underWay.first(); first != null; first = underWay.first()) {
      end(first.value(), Fate.STOPPED);
      underWay.remove(first.key());
    }
    sortIntake();
    for (var each = active.first(); each != null; each = each.later()) {
      while (each.value().waiting() > 0) {
        end(removeFrom(each.value()), Fate.STOPPED);
      }
    }
  }
}
