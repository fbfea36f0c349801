package org.d3sync.internal.mailbox;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;
import org.jspecify.annotations.Nullable;

/** One port's messages that have been accepted and whose fate has not been told yet. */
final class Outbox {
  private static final class Pending {
    final Outgoing message;
    final @Nullable Series shared;
    final CompletableFuture<Fate> future = new CompletableFuture<>();
    final long offeredNanos;
    long number;
    boolean failed;
    Fate fate = Fate.STOPPED;

    Pending(Outgoing message, @Nullable Series shared, long offeredNanos) {
      this.offeredNanos = offeredNanos;
      this.message = message;
      this.shared = shared;
    }

    boolean hasExpired(LongSupplier clock) {
      return message.expiryNanos > 0 && clock.getAsLong() - offeredNanos > message.expiryNanos;
    }

    boolean followsFailure() {
      return (shared != null && shared.broken) || (message.series != null && message.series.broken);
    }
  }

  private static final int CAPACITY = Mailbox.OUTBOX_MESSAGES;

  /** The agent's buffers are shared, so no port may take them all. */
  private static final int MAX_UNDER_WAY = 32;

  /** A message that may expire waits here, where it still can, until it is as good as next. */
  private static final int MAX_BEFORE_EXPIRING = 1;

  final int port;

  private final Runnable wake;
  private final LongSupplier clock;
  private final Runnable onEnded;

  /** Taking from this queue needs no lock and no memory. */
  private final Queue<Pending> queued = new ConcurrentLinkedQueue<>();

  private final AtomicLong acceptedCount = new AtomicLong();

  // The timing thread's. No more than CAPACITY messages exist, so neither array overflows.
  private final @Nullable Pending[] underWay = new Pending[MAX_UNDER_WAY];
  private final @Nullable Pending[] ended = new Pending[CAPACITY];
  private final AtomicLong endedCount = new AtomicLong();
  private int underWayCount;
  private long polledOfferedNanos;

  // Guarded by this, which the timing thread never locks while it runs.
  private final Map<Integer, Series> seriesByReceiver = new HashMap<>();
  private long reportedCount;
  private int accepted;
  private boolean closed;

  /** After {@code onEnded}, some other thread than the timing thread must call {@link #report}. */
  Outbox(int port, LongSupplier clock, Runnable wake, Runnable onEnded) {
    this.clock = clock;
    this.port = port;
    this.wake = wake;
    this.onEnded = onEnded;
  }

  synchronized boolean isEmpty() {
    return accepted == 0;
  }

  /** Returns how many messages the agent has yet to take. For the timing thread. */
  int queued() {
    return (int) (acceptedCount.get() - endedCount.get()) - underWayCount;
  }

  /** Returns when the message that was polled last had been offered. For the timing thread. */
  long polledOfferedNanos() {
    return polledOfferedNanos;
  }

  /** Returns whether a message waits here for a window to open. */
  boolean awaitsWindow() {
    Pending next = queued.peek();
    return next != null && next.message.expiryNanos > 0;
  }

  synchronized Optional<CompletableFuture<Fate>> offer(Outgoing message) {
    return closed || accepted < CAPACITY
        ? Optional.of(accept(new Pending(message, join(message), clock.getAsLong())))
        : Optional.empty();
  }

  synchronized Optional<CompletableFuture<Fate>> offer(Outgoing message, long timeoutNanos)
      throws InterruptedException {
    // It joins before it waits: the room that a failure makes must not let it overtake.
    Pending pending = new Pending(message, join(message), clock.getAsLong());
    long startNanos = System.nanoTime();
    try {
      while (!closed && accepted == CAPACITY) {
        long leftNanos = timeoutNanos - (System.nanoTime() - startNanos);
        if (leftNanos <= 0) {
          leave(pending);
          return Optional.empty();
        }
        TimeUnit.NANOSECONDS.timedWait(this, leftNanos);
      }
    } catch (InterruptedException e) {
      leave(pending);
      throw e;
    }
    return Optional.of(accept(pending));
  }

  private CompletableFuture<Fate> accept(Pending pending) {
    if (closed) {
      leave(pending);
      pending.future.complete(Fate.STOPPED);
    } else {
      accepted++;
      acceptedCount.incrementAndGet();
      queued.add(pending);
      wake.run();
    }
    return pending.future;
  }

  private @Nullable Series join(Outgoing message) {
    if (message.delivery != Delivery.RELIABLE) {
      return null;
    }
    Series series = seriesByReceiver.computeIfAbsent(message.receiverId, id -> new Series());
    series.users++;
    return series;
  }

  private void leave(Pending pending) {
    Series series = pending.shared;
    if (series != null) {
      series.users--;
      // Once its failure is told, a broken series makes way for a new one.
      if (series.users == 0 || (pending.failed && series.broken)) {
        seriesByReceiver.remove(pending.message.receiverId, series);
      }
    }
  }

  /** Takes the next message under this number. */
  boolean poll(Message into, long number, boolean inWindow) {
    for (Pending pending = queued.peek(); pending != null; pending = queued.peek()) {
      if (pending.followsFailure() || pending.hasExpired(clock)) {
        end(queued.remove(), pending.followsFailure() ? Fate.EARLIER_FAILED : Fate.EXPIRED);
        continue;
      }
      boolean mayExpire = pending.message.expiryNanos > 0;
      if (underWayCount == MAX_UNDER_WAY
          || (mayExpire && (!inWindow || underWayCount > MAX_BEFORE_EXPIRING))) {
        return false;
      }
      queued.remove();
      underWayCount++;
      int free = 0;
      while (underWay[free] != null) {
        free++;
      }
      underWay[free] = pending;
      pending.number = number;
      polledOfferedNanos = pending.offeredNanos;
      Outgoing message = pending.message;
      into.set(message.delivery, message.receiverId, message.bytes, message.bytes.length);
      into.route(port, message.hops);
      return true;
    }
    return false;
  }

  void finished(long number, Outcome outcome) {
    for (int i = 0; i < MAX_UNDER_WAY && underWayCount > 0; i++) {
      Pending pending = underWay[i];
      if (pending != null && pending.number == number) {
        underWay[i] = null;
        underWayCount--;
        end(pending, Fate.of(outcome));
        return;
      }
    }
  }

  private void end(Pending pending, Fate fate) {
    pending.fate = fate;
    pending.failed = !fate.isSuccess();
    // One that has expired was never sent, and its sender chose that.
    if (pending.failed && pending.shared != null && fate != Fate.EXPIRED) {
      pending.shared.broken = true;
    }
    if (pending.failed && pending.message.series != null) {
      pending.message.series.broken = true;
    }
    ended[(int) (endedCount.get() % CAPACITY)] = pending;
    endedCount.incrementAndGet();
    onEnded.run();
  }

  void report() {
    for (Pending pending = takeEnded(); pending != null; pending = takeEnded()) {
      pending.future.complete(pending.fate);
    }
  }

  private synchronized @Nullable Pending takeEnded() {
    if (reportedCount == endedCount.get()) {
      return null;
    }
    int index = (int) (reportedCount++ % CAPACITY);
    Pending pending = Objects.requireNonNull(ended[index]);
    ended[index] = null;
    leave(pending);
    accepted--;
    notifyAll();
    return pending;
  }

  void close() {
    synchronized (this) {
      closed = true;
      notifyAll();
    }

    Arrays.stream(underWay)
        .filter(Objects::nonNull)
        .sorted(Comparator.comparingLong(pending -> pending.number))
        .forEachOrdered(pending -> end(pending, Fate.STOPPED));
    Arrays.fill(underWay, null);
    for (Pending pending = queued.poll(); pending != null; pending = queued.poll()) {
      end(pending, Fate.STOPPED);
    }
    report();
  }
}
