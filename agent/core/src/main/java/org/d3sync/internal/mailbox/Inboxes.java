package org.d3sync.internal.mailbox;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;
import org.d3sync.internal.routing.DataPort;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.store.Store;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sorts what the timing thread has put into the ring by port, so that a full port holds up no
 * other. Users' reliable messages go by way of the store.
 */
final class Inboxes implements ArrivalRing.Reader {
  private static final Logger LOG = LoggerFactory.getLogger(Inboxes.class);

  /** The backlog of a port other than 0 that nobody reads. */
  private static final int UNREAD_BACKLOG = 16;

  private final ArrivalRing ring;
  private final Worker pump;
  private final Store store;
  private final Vault vault;
  private final Runnable wake;
  private final AtomicLong safeCount = new AtomicLong();
  private final List<Tap> taps = new CopyOnWriteArrayList<>();

  /** For each port, the messages that the timing thread may still add. */
  private final AtomicIntegerArray room = new AtomicIntegerArray(Port.COUNT);

  // Guarded by this, which the timing thread never locks while it runs.
  private final Map<Integer, Inbox> byPort = new HashMap<>();
  private final BitSet widened = new BitSet();

  /** Reliable arrivals, from the first that is not on the disk yet. */
  private final Deque<Arrival> unsafe = new ArrayDeque<>();

  private int uncommitted;
  private boolean closed;

  Inboxes(Worker.Crew crew, String threadName, Store store, Vault vault, Runnable wake) {
    this.store = store;
    this.vault = vault;
    this.wake = wake;
    ring = new ArrivalRing(crew::nanoTime);
    pump = crew.hire(threadName, this::sort);
    for (int port = 0; port < Port.COUNT; port++) {
      room.set(port, port == Port.DEFAULT ? Mailbox.INBOX_MESSAGES : UNREAD_BACKLOG);
    }
    widened.set(Port.DEFAULT);
  }

  void start() {
    pump.start();
  }

  /** Hands over what earlier runs have left in the store. */
  synchronized void inherit() {
    for (Arrival.Received message : vault.inherited()) {
      if (vault.isOwedToReader(Objects.requireNonNull(message.claim()))) {
        room.decrementAndGet(message.port());
        hand(message);
      } else {
        taps.forEach(tap -> tap.add(message));
      }
    }
  }

  boolean deliver(Message message) {
    boolean isStored = isStored(message.delivery(), message.port());
    boolean accepted =
        room.get(message.port()) > 0
            && (!isStored || (vault.hasRoom() && store.fault() == null))
            && ring.offer(message);
    if (accepted) {
      room.decrementAndGet(message.port());
    }
    if (accepted && isStored) {
      vault.reserve(message.length());
    }
    pump.signal();
    return accepted;
  }

  private static boolean isStored(Delivery delivery, int port) {
    return delivery == Delivery.RELIABLE && port <= Port.MAX_USER;
  }

  /** As {@link DataPort#stored}. */
  long safeCount() {
    return safeCount.get();
  }

  void missed(int senderId, int port, Delivery delivery, int firstSequence, int count) {
    ring.addGap(senderId, port, delivery, firstSequence, count);
    flushGaps();
  }

  /** For the timing thread to call now and then, so that a gap gets through on a silent air. */
  void flushGaps() {
    if (ring.flushGaps()) {
      pump.signal();
    }
  }

  synchronized Subscription subscribe(int port) {
    Subscription subscription = of(port).subscribe();
    widenIfRead(port);
    return subscription;
  }

  synchronized Tap tap(int capacity) {
    Tap tap = new Tap(this, capacity);
    taps.add(tap);
    vault.addBroker();
    byPort.values().forEach(Inbox::distribute);
    return tap;
  }

  void untap(Tap tap) {
    taps.remove(tap);
  }

  private Inbox of(int port) {
    Inbox inbox = byPort.get(port);
    if (inbox == null) {
      inbox =
          new Inbox(
              port,
              port <= Port.MAX_USER ? taps : List.of(),
              vault,
              () -> room.incrementAndGet(port));
      byPort.put(port, inbox);
      if (closed) {
        inbox.close();
      }
    }
    return inbox;
  }

  private void widenIfRead(int port) {
    if (!widened.get(port) && of(port).isRead()) {
      widened.set(port);
      room.addAndGet(port, Mailbox.INBOX_MESSAGES - UNREAD_BACKLOG);
    }
  }

  private synchronized void sort() {
    boolean hasMore = true;
    while (hasMore) {
      hasMore = ring.poll(this);
    }
    if (uncommitted > 0) {
      int count = uncommitted;
      uncommitted = 0;
      store.commit(() -> onSafe(count));
    }
  }

  @Override
  public void onGap(Arrival.Gap gap) {
    passOn(gap);
  }

  @Override
  public void onMessage(Arrival.Received message, Numbering numbering) {
    if (isStored(message.delivery(), message.port())) {
      unsafe.add(vault.add(message, numbering));
      uncommitted++;
    } else {
      passOn(message);
    }
  }

  /** What is reliable keeps its order, whether it is stored or not. */
  private void passOn(Arrival arrival) {
    if (arrival.delivery() != Delivery.RELIABLE) {
      hand(arrival);
    } else if (unsafe.isEmpty()) {
      handReliable(arrival);
    } else {
      unsafe.add(arrival);
    }
  }

  private synchronized void onSafe(int count) {
    int left = count;
    while (!closed && !unsafe.isEmpty() && (left > 0 || unsafe.element().claim() == null)) {
      left -= unsafe.element().claim() == null ? 0 : 1;
      handReliable(unsafe.remove());
    }
  }

  private void handReliable(Arrival arrival) {
    hand(arrival);
    if (arrival instanceof Arrival.Received) {
      safeCount.incrementAndGet();
      wake.run();
    }
  }

  private void hand(Arrival arrival) {
    Inbox inbox = of(arrival.port());
    if (arrival.port() <= Port.MAX_USER || inbox.isRead()) {
      inbox.add(arrival);
      inbox.announce();
      widenIfRead(arrival.port());
    } else {
      // A service's message is stale by the time that it runs.
      room.incrementAndGet(arrival.port());
    }
  }

  synchronized void close() {
    if (closed) {
      return;
    }
    pump.close();
    do {
      sort();
    } while (ring.flushGaps());
    closed = true;
    long unread = 0;
    for (Map.Entry<Integer, Inbox> each : byPort.entrySet()) {
      long left = each.getValue().close();
      unread += each.getKey() <= Port.MAX_USER ? left : 0;
    }
    if (unread > 0) {
      LOG.warn("Stops with messages that no program has read: {}", unread);
    }
  }
}
