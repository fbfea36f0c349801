package org.d3sync.internal.routing;

import java.util.function.IntPredicate;
import java.util.function.ToIntFunction;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;

/** Hands the queue's envelopes to the transport, each for its next hop, as the hops become free. */
final class Forwarder {
  /** How long an envelope waits for a way to go. */
  private static final int NO_ROUTE_FRAMES = 100;

  /**
   * Pings, keystrokes and TCP's acknowledgements: where each takes several packets, one of those is
   * often lost.
   */
  private static final int URGENT_BYTES = 128;

  private static final int MAX_REVERSE_PATHS = 1024;

  private static final class ReversePath {
    int neighbourId;
  }

  private final RouterParts parts;
  private final IntPredicate isHopFree;
  private final boolean hasShortPackets;
  private final RecentTable<ReversePath> reversePaths = new RecentTable<>(MAX_REVERSE_PATHS);

  /** Made once, since each method reference allocates. */
  private final ToIntFunction<Envelope> hopOf = this::wayOf;

  /**
   * @param isHopFree whether the transport has begun on all that it has for a neighbour, or for all
   *     of them if the ID is {@link NodeId#NONE}. The rest waits here, where the turns are fair.
   */
  Forwarder(RouterParts parts, IntPredicate isHopFree, boolean hasShortPackets) {
    this.hasShortPackets = hasShortPackets;
    this.parts = parts;
    this.isHopFree = isHopFree;
  }

  /** Replies go back the way their message came, so that its origin need not announce itself. */
  void learnReversePath(int originId, int neighbourId) {
    ReversePath path = reversePaths.get(originId);
    if (path == null) {
      path = new ReversePath();
      reversePaths.add(originId, path);
    }
    path.neighbourId = neighbourId;
  }

  private int nextHopOf(Envelope envelope) {
    ReversePath path = envelope.isReply() ? reversePaths.get(envelope.destinationId()) : null;
    if (path != null
        && parts.links.costOf(path.neighbourId) < Links.UNUSABLE
        && !parts.links.hasFailed(path.neighbourId)) {
      return path.neighbourId;
    }
    int hopId = parts.routes.nextHopTo(envelope.destinationId());
    return hopId == NodeId.NONE && path != null ? path.neighbourId : hopId;
  }

  /** All floods go the same way. */
  private int wayOf(Envelope envelope) {
    return envelope.type() == Envelope.FLOOD ? NodeId.NONE : nextHopOf(envelope);
  }

  boolean poll(Message into) {
    for (int index = 0; index < parts.queue.size(); index++) {
      Envelope envelope = parts.queue.get(index);
      if (envelope.type() == Envelope.FLOOD ? pollFlood(index, into) : pollAddressed(index, into)) {
        return true;
      }
    }
    return false;
  }

  private boolean pollAddressed(int index, Message into) {
    Envelope envelope = parts.queue.get(index);
    int hopId = nextHopOf(envelope);
    if (hopId == NodeId.NONE || !isHopFree.test(hopId)) {
      return false;
    }
    hand(envelope, Delivery.RELIABLE, hopId, into);
    if (hasShortPackets && envelope.port() == Port.IP && envelope.contentBytes() <= URGENT_BYTES) {
      into.markUrgent();
    }
    parts.queue.endTurn(index, hopOf);
    return true;
  }

  /**
   * A flood for the neighbours alone is one broadcast. Any other goes reliably over each link that
   * needs it.
   */
  private boolean pollFlood(int index, Message into) {
    Envelope flood = parts.queue.get(index);
    if (!parts.links.isMesh() || flood.destinationId() == 1) {
      if (!isHopFree.test(NodeId.NONE)) {
        return false;
      }
      hand(flood, Delivery.BROADCAST, NodeId.NONE, into);
      parts.queue.endTurn(index, hopOf);
      return true;
    }
    for (int link = nextLink(flood, 0); link >= 0; link = nextLink(flood, link + 1)) {
      int hopId = parts.links.id(link);
      if (isHopFree.test(hopId)) {
        hand(flood, Delivery.RELIABLE, hopId, into);
        flood.markServed(hopId);
        if (nextLink(flood, 0) < 0) {
          parts.queue.endTurn(index, hopOf);
        }
        return true;
      }
    }
    return false;
  }

  /** A flood whose hops are limited takes every link, since a detour would use them up. */
  private int nextLink(Envelope flood, int from) {
    Links links = parts.links;
    for (int link = from; link < links.size() && !flood.hasServedAll(); link++) {
      int id = links.id(link);
      boolean needed = flood.destinationId() != Message.ANY_HOPS || links.carriesFloods(link);
      if (needed && id != flood.originId() && !flood.hasServed(id) && !links.hasFailed(id)) {
        return link;
      }
    }
    return -1;
  }

  /** Returns whether any neighbour is still to be given a flood. */
  boolean hasLinkFor(Envelope flood) {
    return nextLink(flood, 0) >= 0;
  }

  private static void hand(Envelope envelope, Delivery delivery, int hopId, Message into) {
    into.set(delivery, hopId, envelope.bytes, envelope.length);
    into.setTicket(envelope.ticket);
    envelope.ticket = Envelope.NO_TICKET;
  }

  /** Asks for the routes that are missing, and drops what has had no way to go for too long. */
  void onFrame() {
    for (int index = parts.queue.size() - 1; index >= 0; index--) {
      Envelope envelope = parts.queue.get(index);
      boolean flood = envelope.type() == Envelope.FLOOD;
      if (!flood && !envelope.isReply()) {
        parts.routes.want(envelope.destinationId());
      }
      boolean hasWay =
          flood
              ? !parts.links.isMesh() || envelope.destinationId() == 1 || hasLinkFor(envelope)
              : nextHopOf(envelope) != NodeId.NONE;
      boolean isOwn = envelope.originId() == parts.id;
      if (hasWay && (isOwn || parts.frame - envelope.routableFrame <= NO_ROUTE_FRAMES)) {
        envelope.routableFrame = isOwn ? parts.frame : envelope.routableFrame;
      } else if (flood && !hasWay && envelope.ticket == Envelope.NO_TICKET) {
        parts.queue.remove(index);
      } else if (parts.frame - envelope.routableFrame > NO_ROUTE_FRAMES) {
        giveUp(index);
      }
    }
  }

  private void giveUp(int index) {
    Envelope envelope = parts.queue.get(index);
    if (envelope.ticket != Envelope.NO_TICKET) {
      parts.user.finish(
          envelope.ticket, envelope.port(), envelope.contentBytes(), Outcome.NO_ROUTE);
    } else if (envelope.originId() != parts.id) {
      parts.reporter.count(Counter.RELAY_DROPPED);
    }
    parts.queue.remove(index);
  }
}
