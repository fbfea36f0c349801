package org.d3sync.internal.routing;

import java.util.ArrayDeque;
import java.util.Deque;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.transport.Envelope;
import org.d3sync.internal.transport.Envelopes;
import org.d3sync.internal.transport.HopFlow;
import org.d3sync.internal.transport.Outcome;
import org.d3sync.internal.transport.PacketWriter;
import org.d3sync.internal.transport.Transport;
import org.jspecify.annotations.Nullable;

/**
 * The envelopes of one flow that wait in this node for their next hop, or are crossing it. A lane
 * that is stuck holds up no other.
 */
final class Lane implements HopFlow.Listener {
  /** In place of a link: each envelope goes to the next hop towards the destination. */
  static final int ROUTED = -1;

  /** What an envelope weighs besides its content. */
  static final int OVERHEAD_BYTES = 20;

  /** Enough for a ring's long window. */
  private static final int MAX_CROSSING_BYTES = 12_288;

  /** Enough for a few cells. A relay would have to hold more. */
  private static final int MAX_ONWARD_BYTES = 1200;

  private final Now now;
  private final Envelopes envelopes;
  private final User user;
  private final HopFlow crossing;
  private final Deque<Envelope> waiting = new ArrayDeque<>();
  private int waitingBytes;

  long key;
  Envelope.Type type = Envelope.Type.DATAGRAM;
  int port;
  int destinationId;

  /** A neighbour, {@link NodeId#NONE} for all of them, or {@link #ROUTED}. */
  int linkId;

  boolean isRelayed;
  @Nullable Source source;

  /** The lanes that it takes turns with, while it is open. */
  Turns.@Nullable Group group;

  boolean isAwake;
  long movedFrame;
  long wayFrame;

  Lane(Now now, Transport transport, Envelopes envelopes, User user) {
    this.now = now;
    this.envelopes = envelopes;
    this.user = user;
    crossing = new HopFlow(transport, this);
  }

  int size() {
    return waiting.size() + crossing.size();
  }

  int bytes() {
    return waitingBytes + crossing.bytes() + OVERHEAD_BYTES * size();
  }

  boolean isIdle() {
    return size() == 0 && (source == null || !source.isBusy());
  }

  /** Returns whether some envelope has yet to be on the air for the first time. */
  boolean hasWaiting() {
    return !waiting.isEmpty() || !crossing.hasLeft();
  }

  void add(Envelope envelope) {
    if (envelope.isLatest || type == Envelope.Type.CONFIRMATION || type == Envelope.Type.MARK) {
      replaceWaiting();
    }
    waiting.addLast(envelope);
    waitingBytes += envelope.length;
  }

  /** A reliable message has its number, and the fate of one with a ticket is still to be told. */
  private void replaceWaiting() {
    while (type != Envelope.Type.RELIABLE
        && !waiting.isEmpty()
        && waiting.getFirst().ticket == Envelope.NO_TICKET) {
      envelopes.release(removeFirst());
    }
  }

  /** Drops the waiting copies of a broadcast that the neighbour has already. */
  void dropUpTo(Envelope known) {
    for (Envelope next = waiting.peekFirst();
        next != null && next.ticket == Envelope.NO_TICKET && isUpTo(next, known);
        next = waiting.peekFirst()) {
      envelopes.release(removeFirst());
    }
  }

  private static boolean isUpTo(Envelope envelope, Envelope known) {
    return envelope.run == known.run
        && envelope.reach == known.reach
        && (short) (envelope.sequence - known.sequence) <= 0;
  }

  private Envelope removeFirst() {
    Envelope envelope = waiting.removeFirst();
    waitingBytes -= envelope.length;
    return envelope;
  }

  /** Returns the envelope that may begin to cross this hop, if there is one. */
  private @Nullable Envelope next(int hopId) {
    if (linkId == ROUTED && hopId == NodeId.NONE) {
      return null;
    }
    Envelope next = firstUnexpired();
    next = next == null && source != null ? source.peek(hopId) : next;
    boolean hasRoom =
        crossing.size() < 2
            || crossing.bytes() < (hopId == destinationId ? MAX_CROSSING_BYTES : MAX_ONWARD_BYTES);
    return next != null && hasRoom && crossing.accepts(hopId) ? next : null;
  }

  private @Nullable Envelope firstUnexpired() {
    for (Envelope next = waiting.peekFirst(); next != null; next = waiting.peekFirst()) {
      if (next.ticket != Envelope.NO_TICKET || !next.hasExpired(now.nanos)) {
        return next;
      }
      if (type == Envelope.Type.RELIABLE) {
        waitingBytes -= next.length;
        next.makeVoid();
        return next;
      }
      envelopes.release(removeFirst());
    }
    return null;
  }

  /** Returns about how much it could send over this hop now. */
  int readyBytes(int hopId) {
    Envelope next = next(hopId);
    if (next == null) {
      return crossing.dueBytes();
    }
    int behindBytes = waitingBytes + (source == null ? 0 : source.waitingBytes());
    return crossing.dueBytes() + Math.max(next.length, behindBytes) + OVERHEAD_BYTES;
  }

  /** What became of a lane's turn. */
  enum Turn {
    WROTE_PART,
    WROTE_END,
    HAD_NOTHING,
    PASSED,
    HAD_NO_ROOM
  }

  /** Writes one chunk. New envelopes go to this hop. */
  Turn write(PacketWriter packet, int hopId) {
    if (!crossing.hasDue()) {
      Envelope next = next(hopId);
      if (next == null) {
        return Turn.HAD_NOTHING;
      }
      if (crossing.awaitsOthers(next, hopId, packet)) {
        return Turn.PASSED;
      }
      if (!crossing.fits(next, hopId, packet)) {
        return Turn.HAD_NO_ROOM;
      }
      crossing.add(
          source == null || !waiting.isEmpty() ? removeFirst() : source.take(packet.roomBytes()),
          hopId);
    }
    if (!crossing.write(packet)) {
      return Turn.HAD_NO_ROOM;
    }
    return crossing.hasDue() ? Turn.WROTE_PART : Turn.WROTE_END;
  }

  /** Returns the neighbour that envelopes are crossing to, or {@link NodeId#NONE}. */
  int crossingHopId() {
    return crossing.size() == 0 ? NodeId.NONE : crossing.hopId();
  }

  boolean isHeld() {
    return crossing.isHeld();
  }

  /** Has the envelopes that are crossing wait again, in their order. */
  void withdraw() {
    for (Envelope last = crossing.withdrawLast(); last != null; last = crossing.withdrawLast()) {
      waiting.addFirst(last);
      waitingBytes += last.length;
    }
  }

  /** Forgets the envelopes that are crossing, if all of them have been on the air. */
  void abandonCrossing() {
    if (crossing.hasLeft()) {
      for (Envelope last = crossing.withdrawLast(); last != null; last = crossing.withdrawLast()) {
        envelopes.release(last);
      }
    }
  }

  /** Drops the oldest waiting envelope. If its fate is still to be told, it is this. */
  void dropFirst(Outcome outcome) {
    if (!waiting.isEmpty()) {
      Envelope envelope = removeFirst();
      user.onCopyLost(envelope.ticket, outcome);
      envelopes.release(envelope);
    }
  }

  /** Drops all its envelopes, and returns how many they were. */
  int clear(Outcome outcome) {
    withdraw();
    int count = waiting.size();
    while (!waiting.isEmpty()) {
      dropFirst(outcome);
    }
    return count;
  }

  @Override
  public void onProgress() {
    movedFrame = now.frame;
  }

  @Override
  public void onLeft(Envelope envelope) {
    user.finish(envelope.ticket, Outcome.SENT);
    envelope.ticket = Envelope.NO_TICKET;
    if (source != null) {
      source.onLeft(envelope);
    }
  }

  @Override
  public void onCrossed(Envelope envelope) {
    envelopes.release(envelope);
  }
}
