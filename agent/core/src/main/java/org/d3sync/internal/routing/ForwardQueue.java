package org.d3sync.internal.routing;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;

/**
 * The envelopes that wait for their next hop, own and relayed ones. Origins, ports and types take
 * turns on each hop, and each keeps its order. So a reliable flow, which queues one copy at a time,
 * does not wait behind a backlog of floods.
 */
final class ForwardQueue {
  static final int MAX_RELAYED = 96;
  static final int MAX_RELAYED_OF_ONE = 16;

  /** Any more are made when they are first needed, which on most nodes is never. */
  private static final int USUAL_BUFFERS = 48;

  private final int ownId;
  private final List<Envelope> waiting = new ArrayList<>(USUAL_BUFFERS);
  private final Deque<Envelope> free = new ArrayDeque<>();
  private final List<Envelope> yielding = new ArrayList<>(USUAL_BUFFERS);
  private long frame;
  private int serial;

  ForwardQueue(int ownId, int firstSerial) {
    this.ownId = ownId;
    serial = firstSerial;
    Stream.generate(Envelope::new).limit(USUAL_BUFFERS).forEach(free::push);
  }

  void onFrame(long newFrame) {
    frame = newFrame;
  }

  /** Returns a buffer. */
  Envelope take() {
    Envelope envelope = free.isEmpty() ? new Envelope() : free.pop();
    envelope.ticket = Envelope.NO_TICKET;
    envelope.owner = null;
    envelope.servedCount = 0;
    envelope.isRetry = false;
    return envelope;
  }

  void release(Envelope envelope) {
    free.push(envelope);
  }

  /** Queues an envelope that starts here. */
  void addOwn(Envelope envelope) {
    envelope.setSerial(serial++);
    add(envelope);
  }

  void add(Envelope envelope) {
    insert(envelope, waiting.size());
  }

  /** Queues an envelope whose hop has failed, before those that came after it. */
  void addAgain(Envelope envelope) {
    int index = waiting.size();
    while (index > 0 && !isEarlierRetry(waiting.get(index - 1), envelope)) {
      index--;
    }
    envelope.isRetry = true;
    insert(envelope, index);
  }

  private static boolean isEarlierRetry(Envelope other, Envelope envelope) {
    return other.isRetry && other.isOfSameFlow(envelope);
  }

  private void insert(Envelope envelope, int index) {
    envelope.routableFrame = frame;
    waiting.add(index, envelope);
  }

  /**
   * Replies have room of their own, so that they get through a queue that their data has filled.
   */
  boolean hasRoomFor(Envelope envelope) {
    int relayed = 0;
    int ofOrigin = 0;
    for (int i = 0; i < waiting.size(); i++) {
      Envelope other = waiting.get(i);
      if (other.originId() != ownId && other.isReply() == envelope.isReply()) {
        relayed++;
        ofOrigin += other.originId() == envelope.originId() ? 1 : 0;
      }
    }
    return relayed < MAX_RELAYED && (envelope.isReply() || ofOrigin < MAX_RELAYED_OF_ONE);
  }

  int size() {
    return waiting.size();
  }

  /** Returns how many of the envelopes are other nodes'. */
  int relayed() {
    int relayed = 0;
    for (int i = 0; i < waiting.size(); i++) {
      relayed += waiting.get(i).originId() == ownId ? 0 : 1;
    }
    return relayed;
  }

  /** The first is the one whose turn it is. */
  Envelope get(int index) {
    return waiting.get(index);
  }

  /**
   * Removes an envelope that has left. The rest of its flow on that hop go behind all others, and
   * since their turn has moved on, they begin their wait anew. Each reply has a turn of its own.
   */
  void endTurn(int index, ToIntFunction<Envelope> hopOf) {
    Envelope served = waiting.get(index);
    int hopId = hopOf.applyAsInt(served);
    int kept = index + 1;
    for (int i = kept; i < waiting.size(); i++) {
      Envelope other = waiting.get(i);
      if (!served.isReply() && other.isOfSameFlow(served) && hopOf.applyAsInt(other) == hopId) {
        other.routableFrame = frame;
        yielding.add(other);
      } else {
        waiting.set(kept++, other);
      }
    }
    for (int i = 0; i < yielding.size(); i++) {
      waiting.set(kept + i, yielding.get(i));
    }
    yielding.clear();
    remove(index);
  }

  void remove(int index) {
    Envelope envelope = waiting.remove(index);
    if (envelope.owner != null) {
      envelope.owner.onCopyGone();
    }
    release(envelope);
  }

  /** Drops the copies of a flow that has no use for them any more. */
  void withdraw(ReliableFlow owner) {
    for (int i = waiting.size() - 1; i >= 0; i--) {
      if (owner.equals(waiting.get(i).owner)) {
        remove(i);
      }
    }
  }

  /**
   * Returns a reply of this node to fill in: one that still waits, or else a new one that is
   * queued.
   */
  Envelope reply(int type, int destinationId, int port) {
    for (int i = 0; i < waiting.size(); i++) {
      Envelope other = waiting.get(i);
      if (other.type() == type
          && other.originId() == ownId
          && other.destinationId() == destinationId
          && other.port() == port
          && !other.isRetry) {
        return other.begin(type, ownId, destinationId, port);
      }
    }
    Envelope reply = take().begin(type, ownId, destinationId, port);
    addOwn(reply);
    return reply;
  }
}
