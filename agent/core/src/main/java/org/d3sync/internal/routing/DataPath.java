package org.d3sync.internal.routing;

import java.util.random.RandomGenerator;
import org.d3sync.internal.link.Link;
import org.d3sync.internal.link.PacketKind;
import org.d3sync.internal.mac.MacView;
import org.d3sync.internal.mac.PeerTurns;
import org.d3sync.internal.report.Reporter;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;
import org.d3sync.internal.transport.Transport;
import org.d3sync.internal.transport.TransportSettings;
import org.d3sync.internal.transport.TransportUser;

/**
 * A node's messages, between its user and its windows. Those of port 0 that need one hop travel
 * bare, without a router's header. All others go through the {@link Router}, and the two take
 * turns.
 */
public final class DataPath {
  /** After so many frames without a fate, a message is overdue. */
  public static final int OVERDUE_FRAMES = Backlog.OVERDUE_FRAMES;

  private final User user;
  private final Router router;
  private final Transport plain;
  private boolean routerIsFirst;
  private Transport prepared;

  /**
   * @param plainRandom and {@code routerRandom} are streams of their own
   */
  public DataPath(
      Link link,
      int id,
      DataPort port,
      RandomGenerator plainRandom,
      RandomGenerator routerRandom,
      Reporter reporter) {
    user = new User(port, reporter);
    router = new Router(link, id, user, routerRandom, reporter);
    plain = new Transport(link, TransportSettings.BARE, id, new BareUser(), plainRandom, reporter);
    prepared = plain;
  }

  /** Tells the time, before anything else of a step. */
  public void advance(long nowNanos) {
    user.backlog().advance(nowNanos);
    router.advance(nowNanos);
  }

  /** As {@link Transport#onFrame}, with the neighbours as they are now. */
  public void onFrame(boolean hadRoom, MacView view) {
    plain.onFrame(hadRoom);
    router.transport().onFrame(hadRoom);
    router.onFrame(view);
    // Waiting for a place in the schedule is no sign of too much traffic.
    if (view.gapAfter() > 0 && view.alarm().cause() == null) {
      user.backlog().onFrame();
    }
  }

  /** Returns whether a message has waited {@link #OVERDUE_FRAMES} in a working schedule. */
  public boolean hasOverdue() {
    return user.backlog().hasOverdue();
  }

  /** As {@link Transport#onTurn}. */
  public void onTurn(long slot, PeerTurns peers) {
    plain.onTurn(slot, peers);
    router.transport().onTurn(slot, peers);
  }

  /** As {@link Transport#collect}. */
  public boolean collect() {
    boolean plainIsBusy = plain.collect();
    return router.transport().collect() || plainIsBusy;
  }

  /** As {@link Transport#prepare}. */
  public int prepare(byte[] packet, int maxBytes) {
    prepared = routerIsFirst ? router.transport() : plain;
    int length = prepared.prepare(packet, maxBytes);
    if (length > 0) {
      return length;
    }
    prepared = routerIsFirst ? plain : router.transport();
    return prepared.prepare(packet, maxBytes);
  }

  /** As {@link Transport#sent}. */
  public void sent() {
    prepared.sent();
    routerIsFirst = prepared.equals(plain);
  }

  /** Takes a data packet that the link has passed. */
  public void onPacket(byte[] packet) {
    (PacketKind.isRouted(packet[0]) ? router.transport() : plain).onPacket(packet);
  }

  public RouteView routes() {
    return router.routes();
  }

  public DeliveryView delivery() {
    return user.backlog();
  }

  /** As {@link DataPort#queued}. */
  public int queued() {
    return user.queued();
  }

  /** Returns how many of other nodes' messages wait here. */
  public int relayQueue() {
    return router.relayed();
  }

  /** When the rule changes, reliable messages stay behind the earlier ones for their receiver. */
  private boolean travelsBare(Message message) {
    if (message.port() != Port.DEFAULT) {
      return false;
    }
    if (message.delivery() == Delivery.BROADCAST) {
      return !router.isMesh() || message.hops() == 1;
    }
    if (message.delivery() == Delivery.RELIABLE && plain.hasUnconfirmed(message.peerId())) {
      return true;
    }
    return !router.isMesh() && !router.hasUnconfirmed(message.peerId(), Port.DEFAULT);
  }

  private final class BareUser implements TransportUser {
    @Override
    public boolean poll(Message into) {
      while (router.hasRoom() && user.poll(into)) {
        if (travelsBare(into)) {
          return true;
        }
        router.send(into, into.ticket());
      }
      return false;
    }

    @Override
    public boolean deliver(Message message) {
      return user.deliver(message);
    }

    @Override
    public void finished(long number, Message message, Outcome outcome) {
      user.finish(message.ticket(), Port.DEFAULT, message.length(), outcome);
    }

    @Override
    public void missed(int senderId, Delivery delivery, int firstSequence, int count) {
      user.missed(senderId, Port.DEFAULT, delivery, firstSequence, count);
    }
  }
}
