package org.d3sync.internal.mailbox;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.d3sync.internal.routing.Port;

/** Hands one port's arrivals to its subscriptions, and to the taps. */
final class Inbox {
  /** What waits for a first reader on a port other than 0, of which there may be many. */
  private static final int UNCLAIMED_ON_OTHER_PORTS = 32;

  /** A stored message, and its place among all arrivals. */
  record Held(long place, Arrival arrival, Claim claim) {}

  private final int port;
  private final List<Tap> taps;
  private final Vault vault;
  private final Runnable onTaken;
  private final int maxUnclaimed;

  // Guarded by this, as the subscriptions' queues are. The timing thread never locks it.
  private final List<Subscription> subscriptions = new ArrayList<>();
  private final Deque<Arrival> backlog = new ArrayDeque<>();
  private final GapTable backlogGaps = new GapTable();
  private final Deque<Arrival> unclaimed = new ArrayDeque<>();
  private final GapTable displaced = new GapTable();
  private final Deque<Held> held = new ArrayDeque<>();

  /** Stored messages that all their readers have skipped, by their place. */
  private final SortedMap<Long, Held> skipped = new TreeMap<>();

  private boolean closed;
  private long distributed;

  /** {@code onTaken} is run for each message that leaves the backlog, which the caller bounds. */
  Inbox(int port, List<Tap> taps, Vault vault, Runnable onTaken) {
    this.port = port;
    this.vault = vault;
    this.taps = taps;
    this.onTaken = onTaken;
    maxUnclaimed = port == Port.DEFAULT ? Mailbox.INBOX_MESSAGES : UNCLAIMED_ON_OTHER_PORTS;
  }

  /** While there is no room, gaps add up and do not queue. */
  synchronized void add(Arrival arrival) {
    if (arrival instanceof Arrival.Gap gap) {
      backlogGaps.add(gap.senderId(), gap.port(), gap.delivery(), gap.firstSequence(), gap.count());
    } else {
      while (!backlogGaps.isEmpty()) {
        backlog.add(backlogGaps.remove().toGap());
      }
      backlog.add(arrival);
    }
    distribute();
  }

  /** Tells the subscriptions' listeners, outside the lock. */
  void announce() {
    List<Subscription> told;
    synchronized (this) {
      told = List.copyOf(subscriptions);
    }
    told.forEach(subscription -> subscription.listener.run());
  }

  synchronized boolean isRead() {
    return !subscriptions.isEmpty() || !taps.isEmpty();
  }

  synchronized Subscription subscribe() {
    Subscription subscription = new Subscription(this);
    while (!displaced.isEmpty()) {
      subscription.queue.add(displaced.remove().toGap());
    }
    subscription.queue.addAll(unclaimed);
    unclaimed.clear();
    subscription.firstNumber = distributed - subscription.queue.size();
    offerSkipped(subscription);
    subscriptions.add(subscription);
    vault.countReader(port, 1);
    distribute();
    return subscription;
  }

  synchronized void unsubscribe(Subscription subscription) {
    if (subscriptions.remove(subscription)) {
      vault.countReader(port, -1);
      if (subscriptions.isEmpty()) {
        unclaimed.addAll(subscription.queue);
      } else {
        handOver(subscription, subscriptions.get(0));
      }
    }
    subscription.queue.clear();
    subscription.skippedBefore.forEach(this::setAside);
    subscription.skippedBefore.clear();
    notifyAll();
    distribute();
    // A reader often comes just before the last one has gone.
    subscriptions.stream()
        .filter(next -> !next.hasPeeked && next.skippedBefore.isEmpty())
        .findFirst()
        .ifPresent(this::offerSkipped);
  }

  private void offerSkipped(Subscription subscription) {
    subscription.skippedBefore.addAll(skipped.values());
    skipped.clear();
  }

  /** Has a stored message wait for the next reader. */
  synchronized void setAside(Held message) {
    skipped.put(message.place, message);
    // The store's limit bounds only those that have not expired.
    if (skipped.size() > 2 * Vault.MAX_MESSAGES) {
      skipped.values().removeIf(each -> each.arrival.unlessExpired() instanceof Arrival.Gap);
    }
  }

  /**
   * Gives the next reader what came before it subscribed, and was not taken by the one who leaves.
   */
  private void handOver(Subscription leaving, Subscription next) {
    long firstUntaken = distributed - leaving.queue.size();
    long unseen = next.firstNumber - firstUntaken;
    if (unseen > 0 && !next.hasPeeked) {
      List<Arrival> earlier = leaving.queue.stream().limit(unseen).toList();
      for (int i = earlier.size() - 1; i >= 0; i--) {
        next.queue.addFirst(earlier.get(i));
      }
      next.firstNumber = firstUntaken;
    }
  }

  /** Returns whether more may yet be added to this subscription's queue. */
  synchronized boolean feeds(Subscription subscription) {
    return !closed && subscriptions.contains(subscription);
  }

  synchronized void distribute() {
    while ((closed || hasRoom()) && !(backlog.isEmpty() && backlogGaps.isEmpty())) {
      Arrival arrival = backlog.isEmpty() ? backlogGaps.remove().toGap() : backlog.remove();
      if (arrival instanceof Arrival.Received) {
        onTaken.run();
      }
      Claim claim = arrival.claim();
      if (claim != null) {
        held.add(new Held(distributed, arrival, claim));
      }
      distributed++;
      if (claim == null || vault.isOwedToBroker(claim)) {
        taps.forEach(tap -> tap.add(arrival));
      }
      subscriptions.forEach(subscription -> subscription.queue.add(arrival));
      if (subscriptions.isEmpty()) {
        keep(arrival);
      }
      notifyAll();
    }
    releaseRead();
  }

  /**
   * Lets the store forget what no reader's queue holds any longer, if a reader has taken it or the
   * broker gets it. Anything else waits for the next reader.
   */
  private void releaseRead() {
    int longest = unclaimed.size();
    for (Subscription subscription : subscriptions) {
      longest = Math.max(longest, subscription.queue.size());
    }
    while (!held.isEmpty() && held.element().place < distributed - longest) {
      Held passed = held.remove();
      if (passed.claim.isTaken || !taps.isEmpty()) {
        passed.claim.onRead();
      } else {
        setAside(passed);
      }
    }
  }

  private boolean hasRoom() {
    return subscriptions.isEmpty()
        ? !taps.isEmpty() || unclaimed.size() < maxUnclaimed
        : subscriptions.stream().allMatch(each -> each.queue.size() < Mailbox.INBOX_MESSAGES);
  }

  private void keep(Arrival arrival) {
    unclaimed.add(arrival);
    while (!closed && unclaimed.size() > maxUnclaimed) {
      Arrival oldest = unclaimed.remove();
      if (oldest instanceof Arrival.Gap gap) {
        displaced.add(gap.senderId(), gap.port(), gap.delivery(), gap.firstSequence(), gap.count());
      } else if (oldest instanceof Arrival.Received message) {
        displaced.add(
            message.senderId(), message.port(), message.delivery(), message.sequence(), 1);
      }
    }
  }

  /**
   * What the backlog still holds has been acknowledged, so it is handed over beyond the bound.
   * Returns how many messages no program has read, and no later run will have.
   */
  synchronized long close() {
    closed = true;
    distribute();
    notifyAll();
    return unclaimed.stream()
        .filter(each -> each instanceof Arrival.Received && each.claim() == null)
        .count();
  }
}
