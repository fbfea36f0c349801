package org.d3sync.internal.mailbox;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Every message and gap that arrives while it is open, in order. The first of several also gets
 * what waited for it. One that is not read holds back all the others, so close it. Thread-safe.
 */
public final class Subscription implements AutoCloseable {
  /** Guarded by the inbox. */
  final Deque<Arrival> queue = new ArrayDeque<>();

  /** The place among all arrivals of the first that it was given. Guarded by the inbox. */
  long firstNumber;

  /** Older stored messages that earlier readers have skipped. They come first. Guarded likewise. */
  final Deque<Inbox.Held> skippedBefore = new ArrayDeque<>();

  /** Whether its reader has seen an arrival, so that nothing may be put before that. */
  boolean hasPeeked;

  volatile Runnable listener = () -> {};

  private final Inbox inbox;

  Subscription(Inbox inbox) {
    this.inbox = inbox;
  }

  /** Takes the next arrival. Returns null at the timeout, or at once if it {@link #hasEnded}. */
  public @Nullable Arrival poll(Duration timeout) throws InterruptedException {
    synchronized (inbox) {
      Arrival next = peek(timeout);
      if (next != null) {
        take();
      }
      return next;
    }
  }

  /**
   * Moves past the arrival that was peeked at. If that is a stored message and no other reader
   * takes it, it waits for the next subscription.
   */
  public void skip() {
    synchronized (inbox) {
      if (skippedBefore.isEmpty()) {
        queue.poll();
        inbox.distribute();
      } else {
        inbox.setAside(skippedBefore.remove());
      }
    }
  }

  private boolean isEmpty() {
    return skippedBefore.isEmpty() && queue.isEmpty();
  }

  private @Nullable Arrival take() {
    if (!skippedBefore.isEmpty()) {
      Inbox.Held again = skippedBefore.remove();
      again.claim().onRead();
      return again.arrival();
    }
    hasPeeked |= !queue.isEmpty();
    Arrival next = queue.poll();
    Claim claim = next == null ? null : next.claim();
    if (claim != null) {
      claim.isTaken = true;
    }
    inbox.distribute();
    return next;
  }

  /**
   * Has the action run now, and after each addition, on the mailbox's thread, where it must not
   * wait.
   */
  public void onArrival(Runnable action) {
    listener = action;
    action.run();
  }

  public boolean hasArrival() {
    synchronized (inbox) {
      return !isEmpty();
    }
  }

  /** As {@link #peek}, without waiting. */
  public @Nullable Arrival peekNow() {
    synchronized (inbox) {
      if (!skippedBefore.isEmpty()) {
        return skippedBefore.element().arrival().unlessExpired();
      }
      hasPeeked |= !queue.isEmpty();
      return queue.isEmpty() ? null : queue.element().unlessExpired();
    }
  }

  /** Takes the next arrival, or returns null at once. */
  public @Nullable Arrival pollNow() {
    synchronized (inbox) {
      Arrival next = take();
      return next == null ? null : next.unlessExpired();
    }
  }

  /**
   * As {@link #poll}, but leaves the arrival in place. A reader that passes arrivals on peeks,
   * writes, and only then polls, so that a failed write loses nothing.
   */
  public @Nullable Arrival peek(Duration timeout) throws InterruptedException {
    long startNanos = System.nanoTime();
    synchronized (inbox) {
      while (isEmpty() && inbox.feeds(this)) {
        long leftNanos = Mailbox.nanos(timeout) - (System.nanoTime() - startNanos);
        if (leftNanos <= 0) {
          break;
        }
        TimeUnit.NANOSECONDS.timedWait(inbox, leftNanos);
      }
      return peekNow();
    }
  }

  /** Returns whether it is closed, or the node has stopped and all has been taken. */
  public boolean hasEnded() {
    synchronized (inbox) {
      return isEmpty() && !inbox.feeds(this);
    }
  }

  /** If it is the only one, what it has not taken waits for the next. Ends a waiting poll. */
  @Override
  public void close() {
    inbox.unsubscribe(this);
  }
}
