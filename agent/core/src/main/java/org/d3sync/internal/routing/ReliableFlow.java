package org.d3sync.internal.routing;

import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.Reporter;
import org.d3sync.internal.transport.Envelope;
import org.d3sync.internal.transport.Outcome;
import org.jspecify.annotations.Nullable;

/**
 * The reliable messages for one port of one node, from end to end.
 *
 * <p>Each hop repeats what it loses and holds back what it has no room for, so this only has to
 * mend what a relay took with it. When confirmations are overdue it sends a query behind its
 * messages. Only if the receiver then lacks one does it go back, so a slow way carries no repeats.
 *
 * <p>Kept messages come with their numbers, which outlast this node's run.
 */
final class ReliableFlow extends AddressedFlow {
  private static final int MAX_UNCONFIRMED = DataPath.MAX_UNCONFIRMED;

  private static final int NO_ANSWER_FRAMES_IN_RING = 40;
  private static final int MIN_TIMEOUT_FRAMES = 4;
  private static final int MAX_TIMEOUT_FRAMES = 64;
  private static final int TIMEOUTS_TO_DISTRUST = 2;

  /** A lone message up to this size is repeated in place of a query. */
  private static final int SHORT_BYTES = 64;

  private final Reporter reporter;
  private final List<Envelope> unconfirmed = new ArrayList<>();
  private final Envelope query;
  private int nextSequence;

  /** How many of the unconfirmed messages have been given to the lane since it last went back. */
  private int cursor;

  private boolean owesQuery;
  private boolean hasGoneBack;

  /**
   * A receiver that does not know the run gets one message, whose answer no other then replaces.
   */
  private boolean isUnknown;

  private int nextHopId;
  private int waitedFrames;
  private int timeouts;
  private double roundTripFrames;
  private int stuckFrames;
  private int unheardFrames;
  private long fullFrame = Now.LONG_AGO;

  ReliableFlow(Outlet outlet, Envelope first, long key, Reporter reporter) {
    super(outlet, first, key);
    this.reporter = reporter;
    query = outlet.envelopes().take(Envelope.Type.RELIABLE, 0);
    query.originId = first.originId;
    query.port = first.port;
    query.isForGateway = first.isForGateway;
    query.isKept = first.isKept;
    query.isVoid = true;
    query.run = outlet.random().nextInt(Envelope.RELIABLE_MASK + 1);
  }

  @Override
  public boolean isBusy() {
    return !waiting.isEmpty() || !unconfirmed.isEmpty();
  }

  @Override
  public @Nullable Envelope peek(int hopId) {
    // A receiver that starts later could not tell whether its last run had the message.
    if (!endsHere() && outlet.links().costOf(hopId) == Links.UNUSABLE) {
      return null;
    }
    if (isUnknown && cursor > 0) {
      return null;
    }
    Envelope next = cursor < unconfirmed.size() ? unconfirmed.get(cursor) : null;
    if (next == null && owesQuery) {
      next = query;
      next.leftNanos = outlet.now().nanos;
    } else if (next == null && unconfirmed.size() < MAX_UNCONFIRMED) {
      next = nextWaiting();
    } else if (next != null && next.hasExpired(outlet.now().nanos)) {
      next.makeVoid();
    }
    if (next != null) {
      next.destinationId = lane.destinationId;
      next.isFirst = cursor == 0;
    }
    return next;
  }

  /** Only a first message may skip numbers, so one that does waits until it is the first. */
  private @Nullable Envelope nextWaiting() {
    Envelope next = waiting.peek();
    boolean skips =
        next != null && next.isKept && (next.run != query.run || next.sequence != nextSequence);
    return skips && !unconfirmed.isEmpty() ? null : next;
  }

  @Override
  public Envelope take(int roomBytes) {
    if (cursor == unconfirmed.size() && owesQuery) {
      owesQuery = false;
      query.sequence = unconfirmed.get(cursor - 1).sequence;
      return outlet.envelopes().copy(query, 0);
    }
    if (cursor == unconfirmed.size()) {
      Envelope next = waiting.remove();
      if (next.isKept) {
        query.run = next.run;
        nextSequence = next.sequence;
      }
      next.run = query.run;
      next.sequence = nextSequence;
      nextSequence = (nextSequence + 1) & Envelope.RELIABLE_MASK;
      unconfirmed.add(next);
    }
    return outlet.envelopes().copy(unconfirmed.get(cursor++), 0);
  }

  @Override
  void onNewReceiver() {
    timeouts = 0;
    roundTripFrames = 0;
    goBack();
  }

  @Override
  public void onFrame() {
    chooseGateway();
    waiting.expire();
    if (!isBusy()) {
      restartTimers();
      return;
    }
    int hopId = outlet.ways().nextHopTo(lane.destinationId);
    if (hopId != nextHopId && hopId != NodeId.NONE) {
      // The old way may have swallowed something.
      nextHopId = hopId;
      timeouts = 0;
    }
    Outcome failure = failure(hopId);
    if (failure != null) {
      fail(failure);
    } else if (awaitsAnswer() && ++waitedFrames > timeoutFrames()) {
      onTimeout();
    }
  }

  /** Counts one more frame, and returns why the messages are given up, if they are. */
  private @Nullable Outcome failure(int hopId) {
    Now now = outlet.now();
    boolean isHeard = endsHere() || outlet.links().works(hopId);
    unheardFrames = isHeard ? 0 : unheardFrames + 1;
    // To wait in this node for a turn or for airtime is no fault of the receiver's.
    boolean waitsHere = isHeard && (cursor == 0 || (lane.size() >= cursor && lane.hasWaiting()));
    stuckFrames += waitsHere ? 0 : 1;
    if (!endsHere() && now.framesSince(lane.wayFrame) > Lanes.NO_ROUTE_FRAMES) {
      return Outcome.NO_ROUTE;
    }
    if (outlet.links().maxHops() == 1
        && hopId != NodeId.NONE
        && unheardFrames > NO_ANSWER_FRAMES_IN_RING) {
      return Outcome.NO_ANSWER;
    }
    if (stuckFrames > Lanes.STUCK_FRAMES) {
      return now.framesSince(fullFrame) <= 2 * MAX_TIMEOUT_FRAMES
          ? Outcome.RECEIVER_FULL
          : Outcome.NO_ANSWER;
    }
    return waitsHere && !endsHere() && now.framesSince(lane.movedFrame) > Lanes.STUCK_FRAMES
        ? Outcome.NO_AIRTIME
        : null;
  }

  /** Returns whether the oldest message has crossed the first hop. */
  private boolean awaitsAnswer() {
    return cursor > lane.size() && !owesQuery;
  }

  private int timeoutFrames() {
    double expectedFrames =
        roundTripFrames > 0 ? roundTripFrames : outlet.ways().transmissionsTo(lane.destinationId);
    return Math.min(
        MAX_TIMEOUT_FRAMES, (MIN_TIMEOUT_FRAMES + (int) (2 * expectedFrames)) << timeouts);
  }

  private void onTimeout() {
    waitedFrames = 0;
    hasGoneBack = false;
    timeouts = Math.min(timeouts + 1, 4);
    if (timeouts > TIMEOUTS_TO_DISTRUST) {
      outlet.ways().distrust(lane.destinationId);
    }
    if (isUnknown || (unconfirmed.size() == 1 && unconfirmed.get(0).length <= SHORT_BYTES)) {
      goBack();
    } else {
      owesQuery = true;
    }
  }

  private void goBack() {
    reporter.add(Counter.MESSAGES_REPEATED, cursor > 0 ? 1 : 0);
    lane.clear(Outcome.NO_ROUTE);
    cursor = 0;
    owesQuery = false;
    waitedFrames = 0;
  }

  void onConfirmation(Envelope confirmation) {
    if (confirmation.run != query.run || unconfirmed.isEmpty()) {
      return;
    }
    int taken = Confirmation.ahead(confirmation.sequence, unconfirmed.get(0).sequence);
    boolean isOfReceiver = confirmation.originId == lane.destinationId;
    Outcome refusal = Confirmation.refusal(confirmation);
    if (refusal != null) {
      if (taken == 0 && isOfReceiver) {
        fail(refusal);
      }
      return;
    }
    // The receiver may have kept messages that an earlier try has sent, and this one has not yet.
    int mostTaken = query.isKept ? MAX_UNCONFIRMED : unconfirmed.size();
    if (!Confirmation.says(confirmation, Confirmation.UNKNOWN) && taken > 0 && taken <= mostTaken) {
      confirm(taken, confirmation);
    }
    if (isOfReceiver && Confirmation.says(confirmation, Confirmation.FULL)) {
      fullFrame = outlet.now().frame;
      timeouts = 0;
    }
    // The rest of those that were sent will each say so too.
    if (isOfReceiver
        && Confirmation.says(confirmation, Confirmation.LACKS | Confirmation.UNKNOWN)
        && !hasGoneBack) {
      hasGoneBack = true;
      isUnknown = Confirmation.says(confirmation, Confirmation.UNKNOWN);
      goBack();
    }
  }

  private void confirm(int count, Envelope confirmation) {
    if (timeouts == 0) {
      roundTripFrames =
          Math.max(waitedFrames + 1, 0.75 * roundTripFrames + 0.25 * (waitedFrames + 1));
    }
    for (int before = count; before > 0 && !unconfirmed.isEmpty(); before--) {
      finishOldest(
          Confirmation.hadExpired(confirmation, before) ? Outcome.EXPIRED : Outcome.DELIVERED);
    }
    cursor = Math.max(0, cursor - count);
    owesQuery = false;
    restartTimers();
  }

  private void restartTimers() {
    hasGoneBack = false;
    isUnknown = false;
    timeouts = 0;
    waitedFrames = 0;
    stuckFrames = 0;
    unheardFrames = 0;
  }

  /** Fails all messages, the later ones too: they must not overtake one that is missing. */
  private void fail(Outcome outcome) {
    cursor = 0;
    goBack();
    while (!unconfirmed.isEmpty()) {
      finishOldest(outcome);
    }
    waiting.endAll(outcome);
    restartTimers();
    lane.wayFrame = outlet.now().frame;
    lane.movedFrame = outlet.now().frame;
  }

  private void finishOldest(Outcome outcome) {
    Envelope message = unconfirmed.remove(0);
    outlet.user().finish(message.ticket, outcome);
    outlet.envelopes().release(message);
  }
}
