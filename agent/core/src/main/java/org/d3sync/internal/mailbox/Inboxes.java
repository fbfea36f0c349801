package org.d3sync.internal.mailbox;

import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicIntegerArray;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sorts what the timing thread has put into the ring by port, so that a full port holds up no
 * other.
 */
final class Inboxes {
  private static final Logger LOG = LoggerFactory.getLogger(Inboxes.class);

  /** The backlog of a port other than 0 that nobody reads. */
  private static final int UNREAD_BACKLOG = 16;

  private final ArrivalRing ring;
  private final Worker pump;
  private final List<Tap> taps = new CopyOnWriteArrayList<>();

  /** For each port, the messages that the timing thread may still add. */
  private final AtomicIntegerArray room = new AtomicIntegerArray(Port.COUNT);

  // Guarded by this, which the timing thread never locks while it runs.
  private final Map<Integer, Inbox> byPort = new HashMap<>();
  private final BitSet widened = new BitSet();
  private boolean closed;

  Inboxes(Worker.Crew crew, String threadName) {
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

  boolean deliver(Message message) {
    boolean accepted = room.get(message.port()) > 0 && ring.offer(message);
    if (accepted) {
      room.decrementAndGet(message.port());
    }
    pump.signal();
    return accepted;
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
              port, port <= Port.MAX_USER ? taps : List.of(), () -> room.incrementAndGet(port));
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
    for (Arrival arrival = ring.poll(); arrival != null; arrival = ring.poll()) {
      Inbox inbox = of(arrival.port());
      if (arrival.port() <= Port.MAX_USER || inbox.isRead()) {
        inbox.add(arrival);
        inbox.announce();
        widenIfRead(arrival.port());
      } else {
        room.incrementAndGet(
            arrival.port()); // A service's message is stale by the time that it runs.
      }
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
