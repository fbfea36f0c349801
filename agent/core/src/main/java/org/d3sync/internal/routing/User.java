package org.d3sync.internal.routing;

import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.Reporter;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Envelope;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;

/** The data port as routing sees it, with the counting that goes with each call. */
final class User {
  private final DataPort port;
  private final Reporter reporter;
  private final Backlog backlog;
  private final Message arrival = new Message();
  private long keptFailures;

  User(DataPort port, Now now, Reporter reporter) {
    this.port = port;
    this.reporter = reporter;
    backlog = new Backlog(now);
  }

  Backlog backlog() {
    return backlog;
  }

  int queued() {
    return port.queued();
  }

  void onFrame() {
    port.onFrame();
    int refusals = port.takeRefusals();
    reporter.add(Counter.MESSAGES_REFUSED, refusals);
    backlog.onRefusals(refusals);
    long failures = port.store().keptFailures();
    reporter.add(Counter.MESSAGES_FAILED, (int) (failures - keptFailures));
    keptFailures = failures;
  }

  boolean isGateway() {
    return port.isGateway();
  }

  long stored() {
    return port.stored();
  }

  int storage() {
    return port.storage();
  }

  StoreView store() {
    return port.store();
  }

  /** As {@link DataPort#resume}. */
  long resume(Envelope envelope) {
    describe(envelope, Delivery.RELIABLE, 0);
    return port.resume(arrival);
  }

  private void describe(Envelope envelope, Delivery delivery, int length) {
    arrival.set(delivery, envelope.originId, envelope.content, length);
    arrival.route(envelope.port, Message.ANY_HOPS);
    arrival.classify(envelope.isKept, envelope.isForGateway);
    arrival.number(envelope.run, envelope.sequence);
  }

  /**
   * Takes the user's next message, and returns its ticket, which is its number in the order of
   * {@link DataPort#poll}. Returns {@link Envelope#NO_TICKET} if there is none.
   */
  long poll(Message into) {
    return port.poll(into) ? backlog.add(into) : Envelope.NO_TICKET;
  }

  boolean deliver(Envelope envelope, Delivery delivery, long nowNanos) {
    describe(envelope, delivery, envelope.length);
    arrival.date(envelope.ageNanos(nowNanos), envelope.lifetimeNanos);
    arrival.setAgeIsLowerBound(envelope.isAgeLowerBound);
    boolean accepted = port.deliver(arrival);
    if (accepted && Port.carriesUserData(envelope.port)) {
      reporter.count(Counter.MESSAGES_RECEIVED);
      reporter.add(Counter.BYTES_RECEIVED, envelope.length);
    } else if (!accepted && delivery != Delivery.RELIABLE) {
      reporter.count(Counter.INBOX_OVERFLOWS);
    }
    return accepted;
  }

  /** Says that a message is on its way as so many copies. The first to leave decides its fate. */
  void onCopied(long ticket, int copies) {
    Backlog.Entry entry = backlog.find(ticket);
    if (entry != null) {
      entry.copies = copies;
    }
  }

  /** Says that a copy will never leave. If it was the last, this is the message's fate. */
  void onCopyLost(long ticket, Outcome outcome) {
    Backlog.Entry entry = backlog.find(ticket);
    if (entry != null && --entry.copies == 0) {
      finish(ticket, outcome);
    }
  }

  /** Tells a message's fate, unless it has none to be told. */
  void finish(long ticket, Outcome outcome) {
    Backlog.Entry entry = backlog.find(ticket);
    if (entry == null) {
      return;
    }
    if (entry.isUsers && (outcome == Outcome.SENT || outcome == Outcome.DELIVERED)) {
      reporter.count(Counter.MESSAGES_SENT);
      reporter.add(Counter.BYTES_SENT, entry.bytes);
      reporter.add(Counter.MESSAGES_CONFIRMED, outcome == Outcome.DELIVERED ? 1 : 0);
    } else if (entry.isUsers && outcome != Outcome.REPLACED && !entry.isKept) {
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
