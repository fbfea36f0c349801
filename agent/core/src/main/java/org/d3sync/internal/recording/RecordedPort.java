package org.d3sync.internal.recording;

import org.d3sync.internal.routing.DataPort;
import org.d3sync.internal.routing.StoreView;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;

/** A data port that notes the messages it gives and gets, and what becomes of them. */
record RecordedPort(DataPort port, Journal journal) implements DataPort {

  @Override
  public boolean poll(Message into) {
    if (!port.poll(into)) {
      journal.noArrival(Kind.MESSAGE);
      return false;
    }
    long number = MessageEntries.ofOutgoing(into);
    journal.arrival(Kind.MESSAGE, Entry.NO_TIME, number, into.bytes(), into.length());
    journal.reading(Kind.AGE, into.ageNanos());
    journal.reading(Kind.LIFETIME, into.lifetimeNanos());
    journal.reading(Kind.LATEST, into.isLatest());
    journal.reading(Kind.KEPT, MessageEntries.ofKept(into));
    return true;
  }

  @Override
  public boolean deliver(Message message) {
    boolean accepted = !journal.reading(Kind.INBOX_FULL, !port.deliver(message));
    if (accepted) {
      journal.decision(
          Kind.DELIVERY, MessageEntries.ofDelivered(message), message.bytes(), message.length());
    }
    return accepted;
  }

  /** Not recorded, since it decides nothing. */
  @Override
  public int queued() {
    return port.queued();
  }

  @Override
  public long stored() {
    return journal.reading(Kind.STORED, port.stored());
  }

  @Override
  public int storage() {
    return (int) journal.reading(Kind.STORAGE, port.storage());
  }

  @Override
  public long resume(Message message) {
    return journal.reading(Kind.RESUMPTION, port.resume(message));
  }

  /** Not recorded, since it decides nothing. */
  @Override
  public StoreView store() {
    return port.store();
  }

  @Override
  public boolean isGateway() {
    return journal.reading(Kind.GATEWAY, port.isGateway());
  }

  @Override
  public void onFrame() {
    port.onFrame();
  }

  @Override
  public boolean wantsWindows() {
    return journal.reading(Kind.WANTS_WINDOWS, port.wantsWindows());
  }

  @Override
  public void finished(long number, Outcome outcome) {
    journal.decision(Kind.FATE, MessageEntries.ofFate(number, outcome), null, 0);
    port.finished(number, outcome);
  }

  @Override
  public void missed(int senderId, int onPort, Delivery delivery, int firstSequence, int count) {
    journal.decision(
        Kind.GAP, MessageEntries.pack(delivery, senderId, firstSequence, count), null, 0);
    port.missed(senderId, onPort, delivery, firstSequence, count);
  }

  @Override
  public void windowOpened(long endNanos) {
    port.windowOpened(endNanos);
  }

  @Override
  public void turnOpened(long endNanos) {
    port.turnOpened(endNanos);
  }

  @Override
  public void frameBegan(long number, long frameNanos, long startNanos, double stretch, int epoch) {
    port.frameBegan(number, frameNanos, startNanos, stretch, epoch);
  }

  @Override
  public int takeRefusals() {
    return port.takeRefusals();
  }
}
