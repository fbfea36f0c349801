package org.d3sync.internal.routing;

import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.Reporter;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;

/** The data port as routing sees it, with the counting that goes with each call. */
final class User {
  private final DataPort port;
  private final Reporter reporter;
  private final Backlog backlog = new Backlog();
  private final Message arrival = new Message();

  User(DataPort port, Reporter reporter) {
    this.port = port;
    this.reporter = reporter;
  }

  Backlog backlog() {
    return backlog;
  }

  /** Takes the user's next message, if there is one, and gives it its ticket. */
  boolean poll(Message into) {
    if (!port.poll(into)) {
      return false;
    }
    into.setTicket(backlog.add());
    return true;
  }

  boolean deliver(Message message) {
    boolean accepted = port.deliver(message);
    if (accepted && isCounted(message.port())) {
      reporter.count(Counter.MESSAGES_RECEIVED);
      reporter.add(Counter.BYTES_RECEIVED, message.length());
    }
    return accepted;
  }

  boolean deliver(Envelope envelope, Delivery delivery) {
    arrival.set(
        delivery,
        envelope.originId(),
        envelope.bytes,
        Envelope.HEADER_BYTES,
        envelope.contentBytes());
    arrival.route(envelope.port(), Message.ANY_HOPS);
    arrival.setSequence(envelope.sequence());
    return deliver(arrival);
  }

  /** The ticket is the message's number in the order of {@link DataPort#poll}. */
  void finish(long ticket, int onPort, int bytes, Outcome outcome) {
    if (isCounted(onPort) && (outcome == Outcome.SENT || outcome == Outcome.DELIVERED)) {
      reporter.count(Counter.MESSAGES_SENT);
      reporter.add(Counter.BYTES_SENT, bytes);
    } else if (isCounted(onPort)) {
      reporter.count(Counter.MESSAGES_FAILED);
    }
    backlog.finish(ticket);
    port.finished(ticket, outcome);
  }

  void missed(int senderId, int onPort, Delivery delivery, int firstSequence, int count) {
    if (isCounted(onPort)) {
      reporter.add(Counter.MESSAGES_MISSED, count);
    }
    if (onPort <= Port.MAX_USER) {
      port.missed(senderId, onPort, delivery, firstSequence, count);
    }
  }

  /** IP carries users' data too. The agent's other services carry none. */
  private static boolean isCounted(int onPort) {
    return onPort <= Port.MAX_USER || onPort == Port.IP;
  }
}
