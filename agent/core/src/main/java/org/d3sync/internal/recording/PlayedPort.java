package org.d3sync.internal.recording;

import java.util.Objects;
import org.d3sync.internal.routing.DataPort;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;

/** A data port that gives and refuses messages as the recorded one did. */
record PlayedPort(Playback playback) implements DataPort {
  @Override
  public boolean poll(Message into) {
    Entry entry = playback.arrival(Kind.MESSAGE);
    if (entry == null) {
      return false;
    }
    byte[] bytes = Objects.requireNonNull(entry.bytes());
    into.set(
        MessageEntries.delivery(entry.number()),
        MessageEntries.peerId(entry.number()),
        bytes,
        Math.min(bytes.length, Message.MAX_BYTES));
    into.route(
        (int) Math.min(MessageEntries.count(entry.number()), Port.COUNT - 1),
        Math.min(MessageEntries.sequence(entry.number()), Message.MAX_HOPS));
    into.date(playback.reading(Kind.AGE), playback.reading(Kind.LIFETIME));
    into.setLatest(playback.reading(Kind.LATEST) != 0);
    MessageEntries.applyKept(playback.reading(Kind.KEPT), into);
    return true;
  }

  @Override
  public boolean deliver(Message message) {
    boolean accepted = playback.reading(Kind.INBOX_FULL) == 0;
    if (accepted) {
      playback.decision(
          Kind.DELIVERY, MessageEntries.ofDelivered(message), message.bytes(), message.length());
    }
    return accepted;
  }

  @Override
  public void finished(long number, Outcome outcome) {
    playback.decision(Kind.FATE, MessageEntries.ofFate(number, outcome), null, 0);
  }

  @Override
  public void missed(int senderId, int onPort, Delivery delivery, int firstSequence, int count) {
    playback.decision(
        Kind.GAP, MessageEntries.pack(delivery, senderId, firstSequence, count), null, 0);
  }

  @Override
  public boolean wantsWindows() {
    return playback.reading(Kind.WANTS_WINDOWS) != 0;
  }

  @Override
  public long stored() {
    return playback.reading(Kind.STORED);
  }

  @Override
  public int storage() {
    return (int) playback.reading(Kind.STORAGE);
  }

  @Override
  public long resume(Message message) {
    return playback.reading(Kind.RESUMPTION);
  }

  @Override
  public boolean isGateway() {
    return playback.reading(Kind.GATEWAY) != 0;
  }
}
