package org.d3sync.internal.mailbox;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.random.RandomGenerator;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.store.Store;
import org.d3sync.internal.transport.Envelope;
import org.d3sync.internal.transport.Message;
import org.jspecify.annotations.Nullable;

/**
 * Keeps reliable messages on the disk, and sends them again and again until each is confirmed or
 * its time is up. Each has a ticket, by which its fate can be fetched, also in a later run.
 * Thread-safe. What is chained to its futures must not wait.
 */
public final class Keeper {
  public static final int MAX_MESSAGES = 20_000;
  public static final int MAX_BYTES = 4 << 20;
  public static final int MAX_FATES = 10_000;
  public static final Duration LONGEST = Duration.ofDays(365);

  private final Store store;
  private final Outboxes outboxes;
  private final LongSupplier clock;
  private final RandomGenerator random;

  // The status reads these without a lock.
  private final AtomicInteger messageCount = new AtomicInteger();
  private final AtomicInteger byteCount = new AtomicInteger();
  private final AtomicLong failures = new AtomicLong();
  private volatile @Nullable KeptMessage oldest;

  // Guarded by this.
  private final Map<Outbox.Key, KeptQueue> queues = new LinkedHashMap<>();
  private final NavigableMap<Long, KeptMessage> waiting = new TreeMap<>();
  private final NavigableMap<Long, Fate> fates = new TreeMap<>();
  private final Map<Long, CompletableFuture<Fate>> awaitedFates = new HashMap<>();
  private final Map<Long, CompletableFuture<Long>> awaitedTickets = new HashMap<>();
  private long lastTicket;
  private boolean closed;

  Keeper(Store store, Outboxes outboxes, LongSupplier clock, RandomGenerator random) {
    this.store = store;
    this.outboxes = outboxes;
    this.clock = clock;
    this.random = random;
    store
        .take(Store.Shelf.FATES)
        .forEach(
            (ticket, name) ->
                fates.put(ticket, Fate.valueOf(StandardCharsets.UTF_8.decode(name).toString())));
    store
        .take(Store.Shelf.KEPT)
        .forEach((ticket, record) -> hold(KeptMessage.read(ticket, record, store.clock(), clock)));
    lastTicket =
        Math.max(fates.isEmpty() ? 0 : fates.lastKey(), waiting.isEmpty() ? 0 : waiting.lastKey());
    lastTicket = lastTicket == 0 ? Store.firstNumber(random) : lastTicket;
    // A damaged store may have lost the highest.
    lastTicket += store.damage() == null ? 0 : MAX_MESSAGES + MAX_FATES;
  }

  /** Returns why this node can keep nothing at all, with the cure, or null. */
  public @Nullable String refusal() {
    if (outboxes.lacksKey) {
      return Fate.NO_KEY.meaning();
    }
    return store.exists() ? null : "this node " + store.fault();
  }

  /** Returns the fate that stands for its {@link #refusal}. */
  public Fate refusedFate() {
    return outboxes.lacksKey ? Fate.NO_KEY : Fate.NO_STORE;
  }

  /** Returns why there is no room at the moment. */
  public String lackOfRoom() {
    String fault = store.fault();
    return fault != null
        ? "this node " + fault
        : "this node keeps all that it can: %d messages or %d MiB. Try again later"
            .formatted(MAX_MESSAGES, MAX_BYTES >> 20);
  }

  /**
   * Takes a reliable message, and waits so long for room. There must be no {@link #refusal}.
   *
   * @return nothing if there is no room, or else its ticket once it is on the disk. That fails with
   *     an {@link IOException} if the node stops first
   */
  public synchronized Optional<CompletableFuture<Long>> keep(
      Outgoing message, long keepNanos, Duration timeout) throws InterruptedException {
    long startNanos = System.nanoTime();
    for (long leftNanos = Mailbox.nanos(timeout);
        !closed && !takesMore() && leftNanos > 0;
        leftNanos = Mailbox.nanos(timeout) - (System.nanoTime() - startNanos)) {
      TimeUnit.NANOSECONDS.timedWait(this, leftNanos);
    }
    return keep(message, keepNanos);
  }

  /**
   * As {@link #keep(Outgoing, long, Duration)}, without waiting.
   *
   * @throws InputException if such a message cannot be kept, or not for so long
   */
  public synchronized Optional<CompletableFuture<Long>> keep(Outgoing message, long keepNanos) {
    check(message, keepNanos);
    if (closed) {
      return Optional.of(CompletableFuture.failedFuture(stopped()));
    }
    if (!takesMore()) {
      return Optional.empty();
    }
    KeptQueue queue = queueOf(message);
    Age age = new Age(clock, clock.getAsLong(), message.expiryNanos, false);
    KeptMessage kept =
        new KeptMessage(++lastTicket, message, queue.run, queue.takeSequence(), age, keepNanos);
    hold(kept);
    CompletableFuture<Long> ticket = new CompletableFuture<>();
    awaitedTickets.put(kept.ticket, ticket);
    store.put(Store.Shelf.KEPT, kept.ticket, kept.write(store.clock()));
    store.commit(() -> onSafe(kept, ticket));
    return Optional.of(ticket);
  }

  private void check(Outgoing message, long keepNanos) {
    outboxes.checkReceiver(message);
    if (message.isLatest) {
      throw new InputException(
          "keep is for messages that must all arrive, and latest drops some. Give only one");
    }
    if (keepNanos <= 0 || keepNanos > LONGEST.toNanos()) {
      throw new InputException(
          "a message can be kept for up to "
              + LONGEST.toDays()
              + " days, and for more than no time");
    }
  }

  private static IOException stopped() {
    return new IOException("this node stopped before it knew the message to be on its disk");
  }

  private boolean takesMore() {
    return !isFull() && store.fault() == null;
  }

  private KeptQueue queueOf(Outgoing message) {
    return queues.computeIfAbsent(
        Outbox.Key.of(message), key -> new KeptQueue(random.nextInt(Envelope.RELIABLE_MASK + 1)));
  }

  private void hold(KeptMessage kept) {
    queueOf(kept.message).messages.add(kept);
    waiting.put(kept.ticket, kept);
    oldest = waiting.firstEntry().getValue();
    messageCount.incrementAndGet();
    byteCount.addAndGet(kept.message.bytes.length);
  }

  private void onSafe(KeptMessage kept, CompletableFuture<Long> ticket) {
    synchronized (this) {
      kept.isSafe = true;
      awaitedTickets.remove(kept.ticket);
      send(queueOf(kept.message));
    }
    ticket.complete(kept.ticket);
  }

  /**
   * Returns the fate of the message with this ticket, which is {@link Fate#STOPPED} if the node
   * stops while it still keeps it. Returns nothing for a ticket that it does not know.
   */
  public synchronized Optional<CompletableFuture<Fate>> fateOf(long ticket) {
    if (!waiting.containsKey(ticket)) {
      return Optional.ofNullable(fates.get(ticket)).map(CompletableFuture::completedFuture);
    }
    return Optional.of(
        closed
            ? CompletableFuture.completedFuture(Fate.STOPPED)
            : awaitedFates.computeIfAbsent(ticket, unused -> new CompletableFuture<>()));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // No fate completes exceptionally.
  private void send(KeptQueue queue) {
    for (KeptMessage kept : closed ? List.<KeptMessage>of() : queue.due()) {
      if (endsByAge(kept)) {
        continue;
      }
      Outgoing attempt = queue.tryOf(kept);
      Optional<CompletableFuture<Fate>> fate =
          outboxes.hasRoomFor(attempt) ? outboxes.offer(attempt) : Optional.empty();
      if (fate.isEmpty()) {
        return;
      }
      queue.onOffered(kept);
      fate.get().thenAccept(told -> onTried(queue, kept, told));
    }
  }

  private synchronized void onTried(KeptQueue queue, KeptMessage kept, Fate fate) {
    queue.onTried(kept, fate);
    if (fate == Fate.DELIVERED || fate == Fate.EXPIRED) {
      end(kept, fate);
    }
  }

  private boolean endsByAge(KeptMessage kept) {
    Fate fate = kept.isSafe && !kept.isUnderWay && !kept.hasEnded ? kept.fateByAge() : null;
    if (fate != null) {
      end(kept, fate);
    }
    return fate != null;
  }

  private void end(KeptMessage kept, Fate fate) {
    kept.hasEnded = true;
    store.together(
        () -> {
          store.put(Store.Shelf.KEPT, kept.ticket, null);
          store.put(Store.Shelf.FATES, kept.ticket, fate.name().getBytes(StandardCharsets.UTF_8));
          fates.put(kept.ticket, fate);
          if (fates.size() > MAX_FATES) {
            store.put(Store.Shelf.FATES, fates.pollFirstEntry().getKey(), null);
          }
        });
    store.commit(() -> onGone(kept, fate));
  }

  private void onGone(KeptMessage kept, Fate fate) {
    CompletableFuture<Fate> awaited;
    synchronized (this) {
      kept.isGone = true;
      waiting.remove(kept.ticket);
      oldest = waiting.isEmpty() ? null : waiting.firstEntry().getValue();
      messageCount.decrementAndGet();
      byteCount.addAndGet(-kept.message.bytes.length);
      failures.addAndGet(fate.isSuccess() ? 0 : 1);
      awaited = awaitedFates.remove(kept.ticket);
      send(queueOf(kept.message));
      notifyAll();
    }
    if (awaited != null) {
      awaited.complete(fate);
    }
  }

  /** Ends the messages whose time is up, and begins new tries. */
  synchronized void onFrame() {
    if (!closed) {
      waiting.values().forEach(this::endsByAge);
      queues.values().forEach(KeptQueue::onFrame);
      queues.values().forEach(this::send);
      notifyAll();
    }
  }

  boolean isFull() {
    return messageCount.get() >= MAX_MESSAGES || byteCount.get() + Message.MAX_BYTES > MAX_BYTES;
  }

  int size() {
    return messageCount.get();
  }

  long failures() {
    return failures.get();
  }

  long oldestAgeNanos() {
    KeptMessage first = oldest;
    return first == null ? 0 : first.age.nanos();
  }

  /** The messages stay on the disk. */
  void close() {
    List<Runnable> answers = new ArrayList<>();
    synchronized (this) {
      closed = true;
      awaitedTickets
          .values()
          .forEach(ticket -> answers.add(() -> ticket.completeExceptionally(stopped())));
      awaitedFates.forEach(
          (ticket, awaited) -> {
            Fate fate = fates.getOrDefault(ticket, Fate.STOPPED);
            answers.add(() -> awaited.complete(fate));
          });
      notifyAll();
    }
    answers.forEach(Runnable::run);
  }
}
