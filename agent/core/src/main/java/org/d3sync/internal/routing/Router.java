package org.d3sync.internal.routing;

import java.util.random.RandomGenerator;
import org.d3sync.internal.link.ChecksumLink;
import org.d3sync.internal.link.Link;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.MacView;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.Reporter;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;
import org.d3sync.internal.transport.Transport;
import org.d3sync.internal.transport.TransportSettings;
import org.d3sync.internal.transport.TransportUser;

/** Whole messages to any port of any node, hop by hop over a transport of its own. */
final class Router implements TransportUser {
  /** The user's messages that it holds at once. */
  private static final int MAX_OWN_MESSAGES = 512;

  private static final int SHORT_PACKET_BYTES = 32;
  private static final int REMEMBERED = 256;
  private static final int PING_HOP_BYTES = 4;

  private final RouterParts parts;
  private final Origin origin;
  private final Destination destination;
  private final Forwarder forwarder;
  private final Transport transport;
  private final int routesBytes;
  private final Envelope arrival = new Envelope();
  private final long[] passed = new long[REMEMBERED];
  private int passedCount;
  private boolean started;

  Router(Link link, int id, User user, RandomGenerator random, Reporter reporter) {
    parts = new RouterParts(id, user, random, reporter);
    origin = new Origin(parts);
    destination = new Destination(parts);
    transport = new Transport(link, TransportSettings.ROUTED, id, this, random, reporter);
    forwarder = new Forwarder(parts, transport::isFree, link.mtuBytes() <= SHORT_PACKET_BYTES);
    routesBytes =
        Transport.onePacketBytes(Delivery.BROADCAST, link.mtuBytes() + ChecksumLink.CHECKSUM_BYTES);
  }

  Transport transport() {
    return transport;
  }

  RouteView routes() {
    return parts.routes;
  }

  int relayed() {
    return parts.queue.relayed();
  }

  boolean isMesh() {
    return parts.links.isMesh();
  }

  boolean hasRoom() {
    return parts.queue.size() + origin.unconfirmed() < MAX_OWN_MESSAGES;
  }

  boolean hasUnconfirmed(int destinationId, int port) {
    return origin.hasUnconfirmed(destinationId, port);
  }

  void advance(long nowNanos) {
    parts.nowNanos = nowNanos;
    if (!started) {
      started = true;
      destination.onStart();
    }
  }

  void onFrame(MacView view) {
    parts.frame++;
    parts.links.update(view, parts.frame);
    parts.queue.onFrame(parts.frame);
    origin.onFrame();
    forwarder.onFrame();
    parts.routes.onFrame(parts.frame);
  }

  void send(Message message, long ticket) {
    if (message.port() == Port.GATEWAY) {
      parts.routes.setGateway(message.length() > 0 && message.bytes()[0] != 0);
      parts.user.finish(ticket, Port.GATEWAY, 0, Outcome.SENT);
    } else {
      origin.add(message, ticket);
    }
  }

  @Override
  public boolean poll(Message into) {
    int length = transport.isFree(NodeId.NONE) ? parts.routes.write(arrival.bytes, routesBytes) : 0;
    if (length > 0) {
      into.set(Delivery.BROADCAST, NodeId.NONE, arrival.bytes, length);
      into.setTicket(Envelope.NO_TICKET);
      return true;
    }
    origin.pump();
    return forwarder.poll(into);
  }

  /** A hop has ended. What it could not carry tries another way, while it has hops left. */
  @Override
  public void finished(long number, Message message, Outcome outcome) {
    if (Envelope.typeOf(message.bytes()) == Envelope.ROUTES) {
      return;
    }
    Envelope envelope = parts.queue.take().load(message.bytes(), message.length());
    if (message.ticket() != Envelope.NO_TICKET) {
      Outcome told = outcome == Outcome.NO_AIRTIME ? outcome : Outcome.SENT;
      parts.user.finish(message.ticket(), envelope.port(), envelope.contentBytes(), told);
    }
    boolean failed = outcome != Outcome.SENT && outcome != Outcome.DELIVERED;
    if (outcome == Outcome.NO_ANSWER) {
      parts.links.onFailure(message.peerId());
    }
    // Only a session keeps a second copy from a receiver that has restarted. A flood has other
    // links.
    boolean isHarmless = !message.mayHaveArrived() || envelope.type() >= Envelope.RELIABLE;
    boolean mayRetry =
        isHarmless
            && (envelope.type() != Envelope.FLOOD
                || (outcome == Outcome.RECEIVER_RESTARTED
                    && envelope.destinationId() == Message.ANY_HOPS));
    if (failed && mayRetry && envelope.hopsLeft() > RouterParts.RETRY_HOPS) {
      envelope.setHopsLeft(envelope.hopsLeft() - RouterParts.RETRY_HOPS);
      parts.queue.addAgain(envelope);
      return;
    }
    if (failed && envelope.originId() != parts.id) {
      parts.reporter.count(Counter.RELAY_DROPPED);
    }
    parts.queue.release(envelope);
  }

  @Override
  public boolean deliver(Message message) {
    if (message.length() > 0 && Envelope.typeOf(message.bytes()) == Envelope.ROUTES) {
      parts.routes.read(message.peerId(), message.bytes(), message.length());
      return true;
    }
    arrival.load(message.bytes(), message.length());
    if (!isWellFormed(arrival)) {
      parts.reporter.count(Counter.DATA_CORRUPT);
      return true;
    }
    if (arrival.originId() == parts.id) {
      return true;
    }
    return arrival.type() == Envelope.FLOOD
        ? onFlood(message.peerId())
        : onAddressed(message.peerId());
  }

  private static boolean isWellFormed(Envelope envelope) {
    return envelope.contentBytes() >= 0
        && envelope.type() <= Envelope.ECHO
        && envelope.port() < Port.GATEWAY
        && NodeId.isValid(envelope.originId())
        && (envelope.type() == Envelope.FLOOD
            ? envelope.destinationId() <= Envelope.MAX_HOPS
            : NodeId.isValid(envelope.destinationId()));
  }

  private boolean onFlood(int neighbourId) {
    if (!destination.isNew(arrival)) {
      return true;
    }
    arrival.servedCount = 0;
    arrival.markServed(neighbourId);
    if (isMesh() && arrival.hopsLeft() > 1 && forwarder.hasLinkFor(arrival)) {
      if (!parts.queue.hasRoomFor(arrival)) {
        return false;
      }
      relay().markServed(neighbourId);
    }
    destination.onDatagram(arrival);
    return true;
  }

  private boolean onAddressed(int neighbourId) {
    boolean endsHere = arrival.destinationId() == parts.id;
    long fingerprint = arrival.fingerprint();
    // A copy from a hop that was tried twice, or a message whose route has turned round behind it.
    if (hasPassed(fingerprint)) {
      return true;
    }
    if (!endsHere && isMesh() && !parts.queue.hasRoomFor(arrival)) {
      return false;
    }
    passed[Math.floorMod(passedCount++, REMEMBERED)] = fingerprint;
    if (!arrival.isReply()) {
      forwarder.learnReversePath(arrival.originId(), neighbourId);
    }
    if (arrival.port() == Port.PING
        && arrival.contentBytes() + PING_HOP_BYTES <= Message.MAX_BYTES) {
      arrival.appendNumber(3, parts.id).appendNumber(1, parts.links.deliveryPercentOf(neighbourId));
    }
    if (endsHere) {
      arrive();
    } else if (isMesh() && arrival.hopsLeft() > 1) {
      relay();
    } else {
      parts.reporter.count(Counter.RELAY_DROPPED);
    }
    return true;
  }

  private boolean hasPassed(long fingerprint) {
    for (long each : passed) {
      if (each == fingerprint) {
        return true;
      }
    }
    return false;
  }

  private Envelope relay() {
    Envelope envelope = parts.queue.take().load(arrival.bytes, arrival.length);
    envelope.setHopsLeft(arrival.hopsLeft() - 1);
    parts.queue.add(envelope);
    parts.reporter.count(Counter.MESSAGES_RELAYED);
    return envelope;
  }

  private void arrive() {
    if (!arrival.isReply()) {
      parts.routes.onAddressed();
    }
    switch (arrival.type()) {
      case Envelope.DATAGRAM -> {
        if (arrival.port() == Port.PING) {
          destination.onPing(arrival);
        } else if (destination.isNew(arrival)) {
          destination.onDatagram(arrival);
        }
      }
      case Envelope.OPEN -> destination.onOpen(arrival);
      case Envelope.RELIABLE -> destination.onReliable(arrival);
      case Envelope.ECHO -> parts.user.deliver(arrival, Delivery.ADDRESSED);
      default -> origin.onReply(arrival);
    }
  }

  /** Envelopes have numbers of their own, and routes are repeated. */
  @Override
  public void missed(int senderId, Delivery delivery, int firstSequence, int count) {}
}
