package org.d3sync.internal.routing;

import static org.d3sync.internal.link.BigEndian.get;

import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.transport.Outcome;

/**
 * The reliable messages for one port of one node, from end to end.
 *
 * <p>Each hop repeats what it loses, so this only has to mend what a relay took with it: it goes
 * back to the oldest message that is not acknowledged. The receiver names the session, so one that
 * has restarted cannot take a repeat for a new message.
 */
final class ReliableFlow {
  private static final int NO_ROUTE_FRAMES = 100;
  private static final int NO_ANSWER_FRAMES_IN_RING = 40;
  private static final int NO_PROGRESS_FRAMES = 400;
  private static final int MAX_IN_FLIGHT = 32;
  private static final int FIRST_IN_FLIGHT = 8;
  private static final int MIN_TIMEOUT_FRAMES = 10;
  private static final int MAX_TIMEOUT_FRAMES = 80;
  private static final int NO_SESSION = 0;
  private static final long NEVER = Long.MAX_VALUE;

  final int destinationId;
  final int port;

  private final RouterParts parts;
  private final List<Envelope> messages = new ArrayList<>(MAX_IN_FLIGHT);
  private int run;
  private int session = NO_SESSION;
  private int oldestSequence;

  /** How many of the messages have been queued since the last timeout. */
  private int cursor;

  private int inFlightLimit = FIRST_IN_FLIGHT;
  private int copiesQueued;
  private boolean askedForSession;
  private boolean receiverFull;

  /** Whether the receiver has confirmed nothing new, as it does for a message out of order. */
  private boolean seemsToLackOldest;

  private int nextHopId;
  private int waitedFrames;
  private int timeouts;
  private double roundTripFrames;
  private int framesWithoutRoute;
  private int silentFrames;
  private int stuckFrames;

  ReliableFlow(int destinationId, int port, RouterParts parts) {
    this.destinationId = destinationId;
    this.port = port;
    this.parts = parts;
    run = parts.random.nextInt(0x10000);
  }

  int size() {
    return messages.size();
  }

  void add(Envelope message) {
    message.sentNanos = NEVER;
    messages.add(message);
    pump();
  }

  void onCopyGone() {
    copiesQueued--;
  }

  /** Queues what may go now. One copy waits at a time, so that other flows get their turns. */
  void pump() {
    if (messages.isEmpty() || copiesQueued > 0) {
      return;
    }
    if (session == NO_SESSION && !askedForSession) {
      askedForSession = true;
      queue(parts.queue.take().begin(Envelope.OPEN, parts.id, destinationId, port).number(run, 0));
    } else if (session != NO_SESSION && cursor < Math.min(messages.size(), inFlightLimit)) {
      Envelope message = messages.get(cursor);
      message.sentNanos = Math.min(message.sentNanos, parts.nowNanos);
      queue(
          parts
              .queue
              .take()
              .load(message.bytes, message.length)
              .number(session, oldestSequence + cursor++));
    }
  }

  private void queue(Envelope copy) {
    copy.owner = this;
    copy.setHopsLeft(parts.firstHopsLeft());
    copiesQueued++;
    parts.queue.addOwn(copy);
  }

  void onFrame() {
    if (messages.isEmpty()) {
      return;
    }
    parts.routes.want(destinationId);
    int hopId = parts.routes.nextHopTo(destinationId);
    framesWithoutRoute = hopId == NodeId.NONE ? framesWithoutRoute + 1 : 0;
    silentFrames++;
    stuckFrames++;
    // A new way is worth an early try, since the old one may have swallowed something.
    timeouts = hopId == nextHopId ? timeouts : 0;
    nextHopId = hopId;
    if (framesWithoutRoute > NO_ROUTE_FRAMES) {
      fail(Outcome.NO_ROUTE);
    } else if (stuckFrames > NO_PROGRESS_FRAMES
        || (!parts.links.isMesh() && silentFrames > NO_ANSWER_FRAMES_IN_RING)) {
      fail(
          receiverFull && silentFrames <= NO_ANSWER_FRAMES_IN_RING
              ? Outcome.RECEIVER_FULL
              : Outcome.NO_ANSWER);
    } else if (awaitsAnswer() && ++waitedFrames > timeoutFrames()) {
      timeouts = receiverFull ? 0 : Math.min(timeouts + 1, 3);
      parts.reporter.count(Counter.MESSAGES_REPEATED);
      goBack(1);
    }
  }

  /**
   * Time in this node's own queue does not count. But on a slow hop some copy is always there, and
   * all after a lost message go in vain.
   */
  private boolean awaitsAnswer() {
    return copiesQueued == 0 || (seemsToLackOldest && cursor > 1);
  }

  private int timeoutFrames() {
    double expectedFrames =
        roundTripFrames > 0 ? roundTripFrames : 2 * parts.routes.transmissionsTo(destinationId);
    return Math.min(
        MAX_TIMEOUT_FRAMES, (MIN_TIMEOUT_FRAMES + (int) (2 * expectedFrames)) << timeouts);
  }

  private void goBack(int limit) {
    parts.queue.withdraw(this);
    cursor = 0;
    inFlightLimit = limit;
    askedForSession = false;
    seemsToLackOldest = false;
    waitedFrames = 0;
  }

  void onReply(Envelope reply) {
    if (reply.type() == Envelope.OFFER && session == NO_SESSION && reply.sequence() == run) {
      session = reply.session();
      oldestSequence = 0;
      onAnswer();
      goBack(FIRST_IN_FLIGHT);
    } else if (session != NO_SESSION && reply.session() == session) {
      if (reply.type() == Envelope.ACK) {
        onAcknowledgement(reply);
      } else if (reply.type() == Envelope.RESET && reply.contentBytes() == Integer.BYTES) {
        onReset(1_000_000L * get(reply.bytes, Envelope.HEADER_BYTES, Integer.BYTES));
      }
    }
  }

  private void onAnswer() {
    if (timeouts == 0) {
      roundTripFrames =
          Math.max(waitedFrames + 1, 0.75 * roundTripFrames + 0.25 * (waitedFrames + 1));
    }
    timeouts = 0;
    waitedFrames = 0;
    silentFrames = 0;
    stuckFrames = 0;
  }

  private void onAcknowledgement(Envelope reply) {
    int taken = (reply.sequence() - oldestSequence) & 0xFFFF;
    if (taken > messages.size() || (taken > 0 && messages.get(taken - 1).sentNanos == NEVER)) {
      return;
    }
    silentFrames = 0;
    receiverFull = reply.saysFull();
    seemsToLackOldest = taken == 0;
    if (taken > 0) {
      onAnswer();
      oldestSequence += taken;
      cursor = Math.max(0, cursor - taken);
      inFlightLimit = Math.min(MAX_IN_FLIGHT, inFlightLimit + 2 * taken);
      finish(taken, Outcome.DELIVERED);
    }
  }

  /** What first left after the receiver forgot the session cannot have arrived, and goes again. */
  private void onReset(long unknownNanos) {
    boolean mayHaveArrived =
        !messages.isEmpty()
            && parts.nowNanos - messages.get(0).sentNanos >= unknownNanos - unknownNanos / 1000
            && messages.get(0).sentNanos != NEVER;
    if (mayHaveArrived) {
      fail(Outcome.RECEIVER_RESTARTED);
    } else {
      leaveSession();
    }
  }

  /** Fails all messages, the later ones too: they must not overtake one that is missing. */
  private void fail(Outcome outcome) {
    finish(messages.size(), outcome);
    leaveSession();
  }

  private void leaveSession() {
    for (int i = 0; i < messages.size(); i++) {
      messages.get(i).sentNanos = NEVER;
    }
    run = (run + 1) & 0xFFFF;
    session = NO_SESSION;
    receiverFull = false;
    timeouts = 0;
    framesWithoutRoute = 0;
    silentFrames = 0;
    stuckFrames = 0;
    goBack(FIRST_IN_FLIGHT);
  }

  private void finish(int count, Outcome outcome) {
    for (int i = 0; i < count; i++) {
      Envelope message = messages.remove(0);
      parts.user.finish(message.ticket, port, message.contentBytes(), outcome);
      parts.queue.release(message);
    }
  }
}
