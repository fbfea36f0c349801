package org.d3sync.internal.routing;

import java.util.random.RandomGenerator;
import org.d3sync.internal.link.Link;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.MacView;
import org.d3sync.internal.mac.PeerTurns;
import org.d3sync.internal.report.Reporter;
import org.d3sync.internal.transport.Envelope;
import org.d3sync.internal.transport.Envelopes;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.PacketWriter;
import org.d3sync.internal.transport.Transport;
import org.d3sync.internal.transport.TransportUser;

/** A node's messages, between its user and its turns. A ring and a mesh differ in their links. */
public final class DataPath {
  /** After so many frames without a fate, a message is overdue. */
  public static final int OVERDUE_FRAMES = Backlog.OVERDUE_FRAMES;

  /** The user's messages that it holds at once, at most. */
  public static final int MAX_OWN_MESSAGES = 4096;

  /**
   * Of one flow's reliable messages, so many may be on their way. A confirmation has a bit for
   * each.
   */
  public static final int MAX_UNCONFIRMED = Integer.SIZE;

  private static final int SHORT_PACKET_BYTES = 32;

  private final Now now = new Now();
  private final Message outgoing = new Message();
  private final TransportUser fromHops = new FromHops();
  private final User user;
  private final Transport transport;
  private final Links links;
  private final RouteTable routes;
  private final Ways ways;
  private final Lanes lanes;
  private final Lane routeLane;
  private final Origin origin;
  private final Router router;
  private boolean hasStarted;

  public DataPath(Link link, int id, DataPort port, RandomGenerator random, Reporter reporter) {
    Envelopes envelopes = new Envelopes();
    user = new User(port, now, reporter);
    transport = new Transport(link, id, envelopes, fromHops, random, reporter);
    links = new Links(id, transport);
    routes = new RouteTable(id, now, links, reporter);
    Searches searches = new Searches(id, now, random);
    ways = new Ways(id, now, links, routes, searches, this::answerCall);
    lanes =
        new Lanes(id, now, links, ways, () -> new Lane(now, transport, envelopes, user), reporter);
    Source routeSource = new RouteSource(id, now, routes, searches, envelopes, reporter);
    routeLane = lanes.laneFor(routeSource, Envelope.Type.ROUTES, 0, 0, NodeId.NONE);
    Outlet outlet = new Outlet(id, now, user, envelopes, links, ways, lanes, random);
    Floods floods = new Floods(links, lanes, envelopes);
    boolean hasShortPackets = link.mtuBytes() <= SHORT_PACKET_BYTES;
    origin = new Origin(outlet, floods, hasShortPackets, reporter);
    router = new Router(outlet, floods, origin, hasShortPackets, reporter);
  }

  private void answerCall(int callerId) {
    router.answerCall(callerId);
  }

  /** Tells the time, before anything else of a step. */
  public void advance(long nowNanos) {
    now.nanos = nowNanos;
    now.startNanos = hasStarted ? now.startNanos : nowNanos;
    hasStarted = true;
    transport.takeBack();
  }

  /**
   * Called as each frame begins, with the neighbours as they are now, unless the node is paused.
   */
  public void onFrame(MacView view, long frameNanos) {
    now.frame++;
    now.frameNanos = frameNanos;
    user.onFrame();
    links.update(view);
    routes.setGateway(user.isGateway());
    ways.onFrame();
    transport.onFrame();
    lanes.onFrame();
    origin.onFrame();
    router.onFrame();
    // Waiting for a place in the schedule is no sign of too much traffic.
    if (view.gapAfter() > 0 && view.alarm().cause() == null) {
      user.backlog().onFrame();
    }
  }

  /**
   * Returns whether, in a working schedule, a message has waited {@link #OVERDUE_FRAMES} or new
   * ones find no room.
   */
  public boolean isOverloaded() {
    return user.backlog().hasOverdue() || user.backlog().isRefusing();
  }

  /** As {@link Transport#onTurn}. */
  public void onTurn(long slot, PeerTurns peers) {
    transport.onTurn(slot, peers);
    lanes.onTurn();
  }

  /** Takes what the user has. Returns whether turns are needed. */
  public boolean collect() {
    while (now.frame > 0 && user.backlog().size() < MAX_OWN_MESSAGES) {
      long ticket = user.poll(outgoing);
      if (ticket == Envelope.NO_TICKET) {
        break;
      }
      origin.add(outgoing, ticket);
    }
    origin.pump(fromHops);
    router.confirmStored();
    if (!routeLane.isIdle()) {
      lanes.wake(routeLane);
    }
    return transport.isBusy() || lanes.isBusy() || origin.hasFloods();
  }

  /** Returns about how long a packet with all that is ready would be, or at least so long. */
  public int wantedPacketBytes(int enoughBytes) {
    return transport.wantedPacketBytes(lanes.readyBytes(enoughBytes));
  }

  /** As {@link Transport#prepare}. */
  public int prepare(byte[] packet, int maxBytes, long airNanos) {
    return transport.prepare(packet, maxBytes, airNanos);
  }

  /** As {@link Transport#sent}. */
  public void sent() {
    transport.sent();
  }

  /** As {@link Transport#onPacket}. */
  public void onPacket(byte[] packet, long airNanos) {
    transport.onPacket(packet, airNanos);
  }

  public RouteView routes() {
    return ways.view();
  }

  public DeliveryView delivery() {
    return user.backlog();
  }

  /** As {@link DataPort#queued}. */
  public int queued() {
    return user.queued();
  }

  public StoreView store() {
    return user.store();
  }

  /** Returns how many of other nodes' messages wait here. */
  public int relayQueue() {
    return lanes.relayed();
  }

  private final class FromHops implements TransportUser {
    @Override
    public void fill(PacketWriter packet) {
      lanes.fill(packet);
    }

    @Override
    public boolean take(Envelope envelope, boolean mayRefuse) {
      return router.take(envelope, mayRefuse);
    }
  }
}
