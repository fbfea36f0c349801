package org.d3sync.internal.routing;

import org.d3sync.internal.link.NodeId;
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

  int queued() {
    return port.queued();
  }

  /** Takes the user's next message, if there is one, and gives it its ticket. */
  boolean poll(Message into) {
    if (!port.poll(into)) {
      return false;
    }
    int receiverId = into.delivery() == Delivery.BROADCAST ? NodeId.NONE : into.peerId();
    into.setTicket(backlog.add(receiverId, Port.carriesUserData(into.port()), port.waitedNanos()));
    return true;
  }

  boolean deliver(Message message) {
    boolean accepted = port.deliver(message);
    if (accepted && Port.carriesUserData(message.port())) {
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
    if (Port.carriesUserData(onPort) && (outcome == Outcome.SENT || outcome == Outcome.DELIVERED)) {
      reporter.count(Counter.MESSAGES_SENT);
      reporter.add(Counter.BYTES_SENT, bytes);
      reporter.add(Counter.MESSAGES_CONFIRMED, outcome == Outcome.DELIVERED ? 1 : 0);
    } else if (Port.carriesUserData(onPort)) {
      reporter.count(Counter.MESSAGES_FAILED);
    }
    backlog.finish(ticket, outcome);
    port.finished(ticket, outcome);
  }

  void missed(int senderId, int onPort, Delivery delivery, int firstSequence, int count) {
    if (Port.carriesUserData(onPort)) {
      reporter.add(Counter.MESSAGES_MISSED, count);
    }
    if (onPort <= Port.MAX_USER) {
      port.missed(senderId, onPort, delivery, firstSequence, count);
    }
  }
}
