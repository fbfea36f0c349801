package org.d3sync;

import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.d3sync.internal.mailbox.Subscription;

/**
 * Hands one port's arrivals to a listener. It queues one task at a time, for one arrival, so that a
 * flood takes turns with other ports, timers and fates, and a stuck listener piles nothing up.
 */
final class ArrivalFeed {
  private final Subscription inbox;
  private final Executor host;
  private final AtomicBoolean queued = new AtomicBoolean();
  private volatile Consumer<Arrival> listener = arrival -> {};

  ArrivalFeed(Subscription inbox, Executor host) {
    this.inbox = inbox;
    this.host = host;
  }

  void setListener(Consumer<Arrival> next) {
    listener = next;
    inbox.onArrival(this::queue);
  }

  private void queue() {
    if (queued.compareAndSet(false, true)) {
      host.execute(this::handOver);
    }
  }

  private void handOver() {
    queued.set(false);
    var next = inbox.peekNow();
    if (next != null) {
      listener.accept(Arrival.of(next));
      // Only now may the store forget it.
      inbox.pollNow();
      queue();
    }
  }
}
