package org.d3sync.internal.mailbox;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.transport.Delivery;

/** The programs' side of the outboxes: it accepts messages within the limits, and tells fates. */
final class Outboxes {
  /** Beyond this many messages in a node, each outbox accepts only a few, up to twice as many. */
  static final int MANY_MESSAGES = 4096;

  private static final int FEW_MESSAGES = 4;

  private final int ownId;
  private final Runnable wake;
  private final LongSupplier clock;
  private final Worker reporter;
  final Dispatcher dispatcher;

  /** Users' messages that found no room, and that the timing thread has not counted yet. */
  final AtomicInteger refused = new AtomicInteger();

  // Guarded by this, which the timing thread never locks while it runs.
  private final Map<Outbox.Key, Outbox> byKey = new HashMap<>();
  private long serials;
  private int accepted;
  private boolean closed;

  /** Whether the node may send nothing that tells of its users or of itself. */
  volatile boolean lacksKey;

  Outboxes(int ownId, Worker.Crew crew, Runnable wake) {
    this.ownId = ownId;
    clock = crew::nanoTime;
    this.wake = wake;
    reporter = crew.hire("d3sync-outbox-" + ownId, this::report);
    dispatcher = new Dispatcher(clock, reporter::signal);
  }

  void start() {
    reporter.start();
  }

  synchronized Optional<CompletableFuture<Fate>> offer(Outgoing message) {
    return accept(join(message));
  }

  synchronized Optional<CompletableFuture<Fate>> offer(Outgoing message, long timeoutNanos)
      throws InterruptedException {
    // It joins before it waits: the room that a failure makes must not let it overtake.
    Pending pending = join(message);
    long startNanos = System.nanoTime();
    try {
      for (long leftNanos = timeoutNanos;
          !closed && !hasRoomFor(pending) && leftNanos > 0;
          leftNanos = timeoutNanos - (System.nanoTime() - startNanos)) {
        TimeUnit.NANOSECONDS.timedWait(this, leftNanos);
      }
    } catch (InterruptedException e) {
      leave(pending);
      throw e;
    }
    return accept(pending);
  }

  synchronized boolean hasRoomFor(Outgoing message) {
    Pending pending = join(message);
    leave(pending);
    return hasRoomFor(pending);
  }

  void checkReceiver(Outgoing message) {
    if (message.receiverId == ownId) {
      throw new InputException(ownId + " is this node's own ID. Give the ID of the receiver");
    }
  }

  private Pending join(Outgoing message) {
    checkReceiver(message);
    Outbox outbox =
        byKey.computeIfAbsent(Outbox.Key.of(message), key -> new Outbox(key, serials++));
    outbox.users++;
    Series shared = message.delivery == Delivery.RELIABLE ? outbox.series : null;
    return new Pending(
        message,
        outbox,
        shared,
        message.kept == null ? clock.getAsLong() : message.kept.age.offeredNanos());
  }

  /** The latest message always finds room, since it makes some. */
  private boolean hasRoomFor(Pending pending) {
    Outbox outbox = pending.outbox;
    int limit = accepted < MANY_MESSAGES ? outbox.admission.limit() : FEW_MESSAGES;
    return accepted < 2 * MANY_MESSAGES && (outbox.accepted < limit || pending.message.isLatest);
  }

  private Optional<CompletableFuture<Fate>> accept(Pending pending) {
    if (lacksKey && Port.needsKey(pending.message.port)) {
      leave(pending);
      return Optional.of(CompletableFuture.completedFuture(Fate.NO_KEY));
    }
    boolean hasRoom = hasRoomFor(pending);
    pending.outbox.admission.onOffer(hasRoom);
    if (closed || !hasRoom) {
      refused.addAndGet(!closed && Port.carriesUserData(pending.message.port) ? 1 : 0);
      leave(pending);
      return closed
          ? Optional.of(CompletableFuture.completedFuture(Fate.STOPPED))
          : Optional.empty();
    }
    accepted++;
    pending.outbox.accepted++;
    dispatcher.add(pending);
    wake.run();
    return Optional.of(pending.future);
  }

  private void leave(Pending pending) {
    if (--pending.outbox.users == 0) {
      byKey.remove(pending.outbox.key);
    }
  }

  private void report() {
    for (Pending pending : dispatcher.collectEnded()) {
      release(pending);
      pending.future.complete(pending.fate);
    }
  }

  private synchronized void release(Pending pending) {
    Outbox outbox = pending.outbox;
    // Once its failure is told, a broken series makes way for a new one.
    if (!pending.fate.isSuccess() && outbox.series.broken && outbox.series.equals(pending.shared)) {
      outbox.series = new Series();
    }
    accepted--;
    outbox.accepted--;
    leave(pending);
    notifyAll();
  }

  void close() {
    synchronized (this) {
      closed = true;
      notifyAll();
    }
    reporter.close();
    dispatcher.close();
    report();
  }
}
