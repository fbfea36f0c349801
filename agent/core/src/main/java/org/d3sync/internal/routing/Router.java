package org.d3sync.internal.routing;

import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.Reporter;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Envelope;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.TransportUser;

/** Takes each envelope that comes: it ends in this node, goes on to another, or both. */
final class Router {
  /** What each node adds to a ping: its ID, and how well it hears the last. */
  private static final int PING_HOP_BYTES = 4;

  private final Outlet outlet;
  private final Floods floods;
  private final Origin origin;
  private final BestEffortStreams bestEffort;
  private final ReliableStreams reliable;
  private final boolean hasShortPackets;
  private final Reporter reporter;
  private int echoes;

  Router(Outlet outlet, Floods floods, Origin origin, boolean hasShortPackets, Reporter reporter) {
    this.outlet = outlet;
    this.floods = floods;
    this.origin = origin;
    this.hasShortPackets = hasShortPackets;
    this.reporter = reporter;
    bestEffort =
        new BestEffortStreams(
            outlet.ownId(), outlet.now(), outlet.user(), outlet.lanes(), outlet.envelopes());
    reliable =
        new ReliableStreams(
            outlet.ownId(), outlet.now(), outlet.user(), outlet.envelopes(), this::reply);
  }

  void confirmStored() {
    reliable.confirmStored();
  }

  void onFrame() {
    bestEffort.onFrame();
  }

  /** As {@link TransportUser#take}. */
  boolean take(Envelope envelope, boolean mayRefuse) {
    boolean isTaken = true;
    if (!isWellFormed(envelope)) {
      reporter.count(Counter.DATA_CORRUPT);
    } else if (envelope.type == Envelope.Type.ROUTES) {
      outlet.ways().onRoutes(envelope);
    } else if (envelope.type == Envelope.Type.MARK) {
      onMark(envelope);
    } else if (envelope.type == Envelope.Type.BROADCAST) {
      isTaken = onBroadcast(envelope, mayRefuse);
    } else if (envelope.destinationId == outlet.ownId()) {
      isTaken = arrive(envelope, mayRefuse);
    } else {
      isTaken = relay(envelope, mayRefuse);
    }
    if (isTaken) {
      outlet.envelopes().release(envelope);
    }
    return isTaken;
  }

  private static boolean isWellFormed(Envelope envelope) {
    boolean isForAll =
        envelope.type == Envelope.Type.ROUTES
            || envelope.type == Envelope.Type.MARK
            || envelope.type == Envelope.Type.BROADCAST;
    return envelope.port < Port.COUNT
        && envelope.reach <= Message.MAX_HOPS
        && NodeId.isValid(envelope.originId)
        && (isForAll || NodeId.isValid(envelope.destinationId));
  }

  private void onMark(Envelope mark) {
    if (mark.destinationId == NodeId.NONE) {
      bestEffort.onMark(mark);
    } else if (mark.destinationId == outlet.ownId()) {
      origin.onAskedAgain(mark);
    }
  }

  private boolean onBroadcast(Envelope broadcast, boolean mayRefuse) {
    boolean isFlood = broadcast.reach != 1;
    if (isFlood) {
      floods.onHeard(broadcast);
    }
    if (broadcast.originId == outlet.ownId() || !bestEffort.isNew(broadcast)) {
      return true;
    }
    if (isFlood && !broadcast.hasExpired(outlet.now().nanos) && floods.copiesOf(broadcast) > 0) {
      if (mayRefuse && floods.mustWait(broadcast)) {
        return false;
      }
      if (hasRoom()) {
        floods.spread(broadcast);
      }
    }
    bestEffort.onMessage(broadcast);
    return true;
  }

  private boolean relay(Envelope envelope, boolean mayRefuse) {
    Lane lane = outlet.lanes().find(envelope, Lane.ROUTED);
    boolean replaces =
        envelope.type == Envelope.Type.CONFIRMATION
            || (envelope.isLatest && envelope.type == Envelope.Type.DATAGRAM);
    boolean isFull = !replaces && outlet.lanes().isFull(lane);
    if (isFull && mayRefuse) {
      return false;
    }
    outlet.ways().onAddressed(envelope);
    // A reliable sender has only so many under way.
    if (envelope.hops >= outlet.links().maxHops()
        || (isFull && envelope.type != Envelope.Type.RELIABLE)) {
      reporter.count(Counter.RELAY_DROPPED);
    } else if (hasRoom()) {
      Envelope onward = copyWithHop(envelope);
      onward.isUrgent = hasShortPackets && Origin.isUrgent(onward);
      outlet.lanes().add(onward, Lane.ROUTED);
    }
    return true;
  }

  /** Returns whether one more envelope may be relayed, and counts it either way. */
  private boolean hasRoom() {
    boolean hasRoom = outlet.lanes().hasRoom();
    reporter.count(hasRoom ? Counter.MESSAGES_RELAYED : Counter.RELAY_DROPPED);
    return hasRoom;
  }

  /** Returns a copy, which names this node if it is a ping. */
  private Envelope copyWithHop(Envelope envelope) {
    if (envelope.port != Port.PING || envelope.length + PING_HOP_BYTES > Message.MAX_BYTES) {
      return outlet.envelopes().copy(envelope, 0);
    }
    Envelope copy = outlet.envelopes().copy(envelope, PING_HOP_BYTES);
    copy.appendNumber(3, outlet.ownId());
    copy.appendNumber(1, outlet.links().deliveryPercentOf(envelope.fromId));
    return copy;
  }

  private boolean arrive(Envelope envelope, boolean mayRefuse) {
    outlet.ways().onAddressed(envelope);
    if (envelope.type == Envelope.Type.RELIABLE) {
      return reliable.onMessage(envelope, mayRefuse);
    } else if (envelope.type == Envelope.Type.CONFIRMATION) {
      origin.onConfirmation(envelope);
    } else if (envelope.port == Port.PING) {
      onPing(envelope);
    } else if (envelope.type == Envelope.Type.DATAGRAM && bestEffort.isNew(envelope)) {
      bestEffort.onMessage(envelope);
    }
    return true;
  }

  private void onPing(Envelope ping) {
    Envelope traced = copyWithHop(ping);
    if (ping.type == Envelope.Type.ECHO) {
      outlet.user().deliver(traced, Delivery.ADDRESSED, outlet.now().nanos);
    } else {
      Envelope echo = echoTo(ping.originId, traced.length);
      echo.port = Port.PING;
      echo.append(traced.content, 0, traced.length);
      reply(echo);
    }
    outlet.envelopes().release(traced);
  }

  /** Sends a node that has called this one an empty echo, which leaves it a trail. */
  void answerCall(int callerId) {
    reply(echoTo(callerId, 0));
  }

  private Envelope echoTo(int destinationId, int bytes) {
    Envelope echo = outlet.envelopes().take(Envelope.Type.ECHO, bytes);
    echo.originId = outlet.ownId();
    echo.destinationId = destinationId;
    echo.sequence = echoes++ & 0xFFFF;
    echo.leftNanos = outlet.now().nanos;
    return echo;
  }

  private void reply(Envelope reply) {
    if (reply.destinationId == outlet.ownId()) {
      take(reply, false);
    } else if (reply.type == Envelope.Type.ECHO
        && outlet.lanes().isFull(outlet.lanes().find(reply, Lane.ROUTED))) {
      outlet.envelopes().release(reply);
    } else {
      outlet.lanes().add(reply, Lane.ROUTED);
    }
  }
}
