package org.d3sync.internal.routing;

import java.util.Objects;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.transport.Envelope;
import org.jspecify.annotations.Nullable;

/**
 * Broadcasts for the neighbours, who all hear one packet and acknowledge nothing. After the last of
 * a burst come marks, by which a neighbour notices that it lacks that one. It may then ask for it
 * again. Earlier ones are not repeated, so that no message ever waits for another.
 */
final class BroadcastFlow implements OwnFlow, Source {
  private static final int MARKS = 2;
  private static final int MAX_REPEATS = 4;

  private final Outlet outlet;
  private final Waiting waiting;
  private final Lane lane;
  private final Envelope mark;
  private @Nullable Envelope last;
  private int repeatsLeft;
  private boolean isAskedAgain;
  private int marksLeft;
  private long sentFrame = Now.LONG_AGO;

  BroadcastFlow(Outlet outlet, int port, long key) {
    this.outlet = outlet;
    waiting = outlet.newQueue();
    lane = outlet.lanes().laneFor(this, Envelope.Type.BROADCAST, port, key, NodeId.NONE);
    mark = outlet.envelopes().take(Envelope.Type.MARK, 0);
    mark.originId = outlet.ownId();
    mark.port = port;
    mark.run = outlet.random().nextInt(256);
  }

  @Override
  public void add(Envelope message) {
    waiting.add(message);
    outlet.lanes().wake(lane);
  }

  /** Takes a neighbour's wish for the broadcast before the one that it names. */
  void onAskedAgain(Envelope wish) {
    if (wish.run == mark.run
        && wish.sequence == mark.sequence
        && repeatsLeft > 0
        && lane.size() == 0) {
      isAskedAgain = true;
      outlet.lanes().wake(lane);
    }
  }

  @Override
  public boolean isBusy() {
    return !waiting.isEmpty() || isAskedAgain || marksLeft > 0;
  }

  @Override
  public void onFrame() {
    waiting.expire();
  }

  @Override
  public @Nullable Envelope peek(int hopId) {
    Envelope next = waiting.peek();
    isAskedAgain &= next == null && last != null && !last.hasExpired(outlet.now().nanos);
    if (next != null || isAskedAgain) {
      return next == null ? last : next;
    }
    return marksLeft > 0 && sentFrame < outlet.now().frame ? mark : null;
  }

  @Override
  public Envelope take(int roomBytes) {
    sentFrame = outlet.now().frame;
    if (waiting.isEmpty() && !isAskedAgain) {
      marksLeft--;
      mark.leftNanos = outlet.now().nanos;
      return outlet.envelopes().copy(mark, 0);
    }
    marksLeft = mark.port <= Port.MAX_USER ? MARKS : 0;
    if (isAskedAgain) {
      isAskedAgain = false;
      repeatsLeft--;
      return outlet.envelopes().copy(Objects.requireNonNull(last), 0);
    }
    Envelope next = waiting.remove();
    next.run = mark.run;
    next.sequence = mark.sequence;
    mark.sequence = (mark.sequence + 1) & 0xFFFF;
    if (last != null) {
      outlet.envelopes().release(last);
    }
    last = outlet.envelopes().copy(next, 0);
    repeatsLeft = MAX_REPEATS;
    return next;
  }

  @Override
  public void onLeft(Envelope envelope) {
    sentFrame = outlet.now().frame;
  }

  @Override
  public int waitingBytes() {
    return waiting.bytes();
  }
}
