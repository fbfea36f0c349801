package org.d3sync.internal.telemetry;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.LongSupplier;
import java.util.random.RandomGenerator;
import org.d3sync.internal.mailbox.Arrival;
import org.d3sync.internal.mailbox.Claim;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.mailbox.Tap;
import org.d3sync.internal.store.Store;
import org.jspecify.annotations.Nullable;

/**
 * The arrivals that the broker has not acknowledged yet, or may still forget. Reliable ones stay in
 * the store for as long. Of too many others, the oldest waiting go.
 */
final class RxFeed implements AutoCloseable {
  static final int CAPACITY = 1000;

  /** It is also the most that one step publishes, so it must cover a saturated nRF24. */
  static final int MAX_UNACKNOWLEDGED = 256;

  /** A broker that is killed loses what it has acknowledged since it last saved. */
  private static final long REPEATED_NANOS = TimeUnit.MINUTES.toNanos(1);

  /** Bounds the memory of those, at about 4 MB. */
  private static final int MAX_REPEATED = 2000;

  /** An arrival with what must be the same in each repeat. */
  record Entry(Arrival arrival, long number, long serial, long sentUnixMillis) {}

  private record Sent(Entry entry, BrokerSession.Receipt receipt, long sentNanos) {}

  private final Tap tap;
  private final Documents documents;
  private final LongSupplier unixMillis;
  private final Deque<Entry> due = new ArrayDeque<>();
  private final Deque<Sent> sent = new ArrayDeque<>();
  private final Deque<Sent> acknowledged = new ArrayDeque<>();

  /** What is not in the store is never repeated by a later run, and counts from here. */
  private final long firstSerial;

  private long number;

  RxFeed(Mailbox mailbox, Documents documents, LongSupplier unixMillis, RandomGenerator random) {
    firstSerial = Store.firstNumber(random);
    tap = mailbox.tap(CAPACITY);
    this.documents = documents;
    this.unixMillis = unixMillis;
  }

  /** Hands over what the publisher takes, oldest first, and returns whether that was all. */
  boolean send(
      BiFunction<Integer, String, BrokerSession.@Nullable Receipt> publisher, long nowNanos) {
    collectAcknowledged();
    while (!acknowledged.isEmpty()
        && nowNanos - acknowledged.getFirst().sentNanos > REPEATED_NANOS) {
      forgetOldest();
    }
    while (sent.size() < MAX_UNACKNOWLEDGED) {
      if (due.isEmpty()) {
        Arrival arrival = tap.poll();
        if (arrival == null) {
          return true;
        }
        due.add(entryOf(arrival));
      }
      Entry next = due.getFirst();
      BrokerSession.Receipt receipt =
          publisher.apply(next.arrival.port(), documents.rx(next, tap.dropped()));
      if (receipt == null) {
        break;
      }
      sent.addLast(new Sent(due.removeFirst(), receipt, nowNanos));
    }
    return false;
  }

  private Entry entryOf(Arrival arrival) {
    long ageNanos = arrival instanceof Arrival.Received message ? message.age().nanos() : 0;
    Claim claim = arrival.claim();
    number++;
    return new Entry(
        arrival,
        number,
        claim == null ? firstSerial + number : claim.serial(),
        unixMillis.getAsLong() - TimeUnit.NANOSECONDS.toMillis(ageNanos));
  }

  /** Takes back what a lost connection may not have delivered, or a lost broker not have saved. */
  void rewind() {
    while (!sent.isEmpty()) {
      due.addFirst(sent.removeLast().entry);
    }
    while (!acknowledged.isEmpty()) {
      due.addFirst(acknowledged.removeLast().entry);
    }
  }

  private void collectAcknowledged() {
    while (!sent.isEmpty() && sent.getFirst().receipt.isAcknowledged()) {
      Optional.ofNullable(sent.getFirst().entry.arrival.claim()).ifPresent(Claim::onAcknowledged);
      acknowledged.addLast(sent.removeFirst());
      if (acknowledged.size() > MAX_REPEATED) {
        forgetOldest();
      }
    }
  }

  private void forgetOldest() {
    Optional.ofNullable(acknowledged.removeFirst().entry.arrival.claim())
        .ifPresent(Claim::onPublished);
  }

  /**
   * Says that the broker has seen the node off, so that the next run repeats nothing of this one.
   */
  void onSignedOff() {
    collectAcknowledged();
    while (!acknowledged.isEmpty()) {
      forgetOldest();
    }
  }

  @Override
  public void close() {
    tap.close();
  }
}
