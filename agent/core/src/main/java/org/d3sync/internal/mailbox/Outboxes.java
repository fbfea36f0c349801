package org.d3sync.internal.mailbox;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.LongSupplier;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;

/** The outboxes of all ports, which take turns. */
final class Outboxes {

  private final Runnable wake;
  private final LongSupplier clock;
  private final Worker reporter;

  /** It only grows, so the timing thread may read it by index. */
  private final List<Outbox> all = new CopyOnWriteArrayList<>();

  private boolean closed;

  // The timing thread's.
  private long polledCount;
  private long polledOfferedNanos;
  private int turn;

  Outboxes(Worker.Crew crew, String threadName, Runnable wake) {
    clock = crew::nanoTime;
    this.wake = wake;
    reporter = crew.hire(threadName, () -> all.forEach(Outbox::report));
  }

  void start() {
    reporter.start();
  }

  /** Returns a port's outbox. Throws an {@link InputException} if too many others are in use. */
  synchronized Outbox of(int port) {
    Outbox outbox = all.stream().filter(each -> each.port == port).findFirst().orElse(null);
    if (outbox == null) {
      outbox = new Outbox(port, clock, wake, reporter::signal);
      all.add(outbox);
      if (closed) {
        outbox.close();
      }
    }
    if (port != Port.DEFAULT
        && port <= Port.MAX_USER
        && outbox.isEmpty()
        && all.stream().filter(each -> !each.isEmpty()).count() >= Mailbox.MAX_BUSY_PORTS) {
      throw new InputException(
          "messages wait on "
              + Mailbox.MAX_BUSY_PORTS
              + " ports already. Send when some of them have ended");
    }
    return outbox;
  }

  boolean poll(Message into, boolean inWindow) {
    int size = all.size();
    for (int i = 0; i < size; i++) {
      int index = (turn + i) % size;
      if (all.get(index).poll(into, polledCount, inWindow)) {
        polledCount++;
        polledOfferedNanos = all.get(index).polledOfferedNanos();
        turn = index + 1;
        return true;
      }
    }
    return false;
  }

  long waitedNanos() {
    return Math.max(0, clock.getAsLong() - polledOfferedNanos);
  }

  int queued() {
    int count = 0;
    for (int i = 0; i < all.size(); i++) {
      count += Port.carriesUserData(all.get(i).port) ? all.get(i).queued() : 0;
    }
    return count;
  }

  boolean awaitsWindow() {
    for (int i = 0; i < all.size(); i++) {
      if (all.get(i).awaitsWindow()) {
        return true;
      }
    }
    return false;
  }

  void finished(long number, Outcome outcome) {
    for (int i = 0; i < all.size(); i++) {
      all.get(i).finished(number, outcome);
    }
  }

  void close() {
    synchronized (this) {
      closed = true;
    }
    reporter.close();
    all.forEach(Outbox::close);
  }
}
