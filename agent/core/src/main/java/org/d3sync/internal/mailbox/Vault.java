package org.d3sync.internal.mailbox;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;
import java.util.random.RandomGenerator;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.store.Store;
import org.d3sync.internal.transport.Message;

/**
 * The reliable messages that this node has confirmed, on its disk until they are taken or expire.
 * Thread-safe; it calls nothing but the store while it holds its lock.
 */
final class Vault {
  static final int MAX_MESSAGES = 20_000;
  static final int MAX_BYTES = 8 << 20;

  private final Store store;
  private final StreamCursors cursors;

  /** With those that the timing thread has accepted, and that are still on their way here. */
  private final AtomicInteger messageCount = new AtomicInteger();

  private final AtomicInteger byteCount = new AtomicInteger();
  private final AtomicInteger waiting = new AtomicInteger();

  // Guarded by this.
  private final Map<Claim, Arrival.Received> messages = new LinkedHashMap<>();
  private final Set<Claim> expiring = new LinkedHashSet<>();
  private final int[] readersByPort = new int[Port.COUNT];
  private long lastSerial;
  private boolean hasBroker;

  Vault(Store store, LongSupplier clock, RandomGenerator random) {
    this.store = store;
    cursors = new StreamCursors(store);
    var records = store.take(Store.Shelf.ARRIVALS);
    records.forEach(
        (serial, record) -> {
          Claim claim = new Claim(this, serial);
          Arrival.Received message = ArrivalRecord.read(record, claim, store.clock(), clock);
          reserve(message.length());
          hold(claim, message);
        });
    lastSerial = Math.max(cursors.lastSerial(), records.isEmpty() ? 0 : records.lastKey());
    // A damaged store may have lost the highest.
    lastSerial = lastSerial == 0 || !store.isWhole() ? Store.firstNumber(random) : lastSerial;
  }

  /** For the timing thread. */
  long resume(Message message) {
    return cursors.resume(message);
  }

  /** Returns whether one more message of any length may be accepted. It takes no lock. */
  boolean hasRoom() {
    return messageCount.get() < MAX_MESSAGES && byteCount.get() + Message.MAX_BYTES <= MAX_BYTES;
  }

  /** Counts a message that {@link #add} will be given. It takes no lock. */
  void reserve(int bytes) {
    messageCount.incrementAndGet();
    byteCount.addAndGet(bytes);
  }

  /** Returns how many messages nobody has taken. It takes no lock. */
  int waiting() {
    return waiting.get();
  }

  /** From now on the broker is owed each message too. */
  synchronized void addBroker() {
    hasBroker = true;
  }

  synchronized void countReader(int port, int change) {
    readersByPort[port] += change;
  }

  /**
   * Returns what earlier runs have left, and somebody is still owed. Call it before any {@link
   * #add}.
   */
  synchronized List<Arrival.Received> inherited() {
    for (Claim claim : List.copyOf(messages.keySet())) {
      claim.isOwedToBroker &= hasBroker;
      if (!claim.isOwedToBroker && !claim.isOwedToReader) {
        remove(claim);
      }
    }
    return List.copyOf(messages.values());
  }

  /** Makes a message part of the next commit, and returns it with its claim. */
  synchronized Arrival.Received add(Arrival.Received arrived, Numbering numbering) {
    Claim claim = new Claim(this, ++lastSerial);
    claim.isOwedToBroker = hasBroker;
    Arrival.Received message = arrived.with(claim);
    hold(claim, message);
    store.together(
        () -> {
          write(claim, message);
          cursors.advance(numbering, claim.serial());
        });
    return message;
  }

  private void hold(Claim claim, Arrival.Received message) {
    messages.put(claim, message);
    waiting.incrementAndGet();
    if (message.age().lifetimeNanos() != Message.FOR_EVER) {
      expiring.add(claim);
    }
  }

  private void write(Claim claim, Arrival.Received message) {
    store.put(
        Store.Shelf.ARRIVALS,
        claim.serial(),
        ArrivalRecord.write(
            message, !claim.isOwedToReader, hasBroker && !claim.isOwedToBroker, store.clock()));
  }

  synchronized boolean isOwedToReader(Claim claim) {
    return claim.isOwedToReader;
  }

  synchronized boolean isOwedToBroker(Claim claim) {
    return claim.isOwedToBroker;
  }

  synchronized void onRead(Claim claim) {
    claim.isOwedToReader = false;
    update(claim);
  }

  synchronized void onAcknowledged(Claim claim) {
    if (claim.isWaiting) {
      claim.isWaiting = false;
      waiting.decrementAndGet();
    }
  }

  /** Beside a broker, a reader that has yet to come gets only a copy. */
  synchronized void onPublished(Claim claim) {
    Arrival.Received message = messages.get(claim);
    claim.isOwedToBroker = false;
    claim.isOwedToReader &= message != null && readersByPort[message.port()] > 0;
    update(claim);
  }

  private void update(Claim claim) {
    Arrival.Received message = messages.get(claim);
    if (message != null && (claim.isOwedToReader || claim.isOwedToBroker)) {
      write(claim, message);
      store.commit();
    } else {
      remove(claim);
    }
  }

  private void remove(Claim claim) {
    Arrival.Received message = messages.remove(claim);
    if (message != null) {
      expiring.remove(claim);
      onAcknowledged(claim);
      messageCount.decrementAndGet();
      byteCount.addAndGet(-message.length());
      store.put(Store.Shelf.ARRIVALS, claim.serial(), null);
      store.commit();
    }
  }

  /** Makes the room of expired messages free. Their readers still get a gap for each. */
  synchronized void dropExpired() {
    expiring.stream()
        .filter(claim -> Objects.requireNonNull(messages.get(claim)).age().hasExpired())
        .toList()
        .forEach(this::remove);
  }
}
