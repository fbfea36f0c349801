package org.d3sync.internal.routing;

import java.util.function.IntConsumer;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.transport.Envelope;
import org.jspecify.annotations.Nullable;

/**
 * Finds the neighbour on the way to any node: by a route, a good link of its own, or a trail. If
 * there is none, it has the node sought.
 */
final class Ways implements RouteFormat.Reader {
  /** How often a route that works is asked about, if a much shorter one is not feasible. */
  private static final int IMPROVING_FRAMES = 128;

  private final int ownId;
  private final Now now;
  private final Links links;
  private final RouteTable routes;
  private final Trails trails;
  private final Searches searches;
  private final RouteList list;
  private final IntConsumer onCalled;
  private final RouteFormat format = new RouteFormat();

  /** {@code onCalled} is to send the node with that ID a message. */
  Ways(
      int ownId, Now now, Links links, RouteTable routes, Searches searches, IntConsumer onCalled) {
    this.ownId = ownId;
    this.now = now;
    this.links = links;
    this.routes = routes;
    this.searches = searches;
    this.onCalled = onCalled;
    trails = new Trails(now, links);
    list = new RouteList(now, routes, trails);
  }

  RouteView view() {
    return list;
  }

  /** Returns the neighbour on the way there, or {@link NodeId#NONE}. */
  int nextHopTo(int destinationId) {
    if (destinationId == ownId) {
      return NodeId.NONE;
    }
    if (links.maxHops() == 1 || destinationId == NodeId.NONE) {
      return destinationId;
    }
    int directCost = links.costOf(destinationId);
    Route route = routes.find(destinationId);
    boolean hasRoute = route != null && route.exists();
    if (directCost <= (route != null && hasRoute ? route.metric : Links.GOOD)) {
      return destinationId;
    }
    if (route != null && hasRoute) {
      return route.nextHopId;
    }
    Trails.Trail trail = trails.find(destinationId);
    return trail != null && trails.isOpen(trail, route) ? trail.nextHopId : NodeId.NONE;
  }

  /** Returns the expected transmissions on the way there, or 1 if that is not known. */
  int transmissionsTo(int destinationId) {
    Route route = routes.find(destinationId);
    if (route != null && route.exists()) {
      return route.metric / Links.UNIT;
    }
    Trails.Trail trail = trails.find(destinationId);
    return trail == null ? 1 : trail.hops;
  }

  /** Says that a message is on its way there. A way that is missing or broken is then sought. */
  void want(int destinationId) {
    if (links.maxHops() == 1 || destinationId == NodeId.NONE || destinationId == ownId) {
      return;
    }
    Route route = routes.use(destinationId);
    if (route == null || !route.exists()) {
      list.onTrailUsed(destinationId);
    }
    mend(destinationId, route, nextHopTo(destinationId));
  }

  private void mend(int destinationId, @Nullable Route route, int hopId) {
    boolean isBroken = hopId == NodeId.NONE || links.isSilent(hopId);
    if (!isBroken) {
      searches.onFound(destinationId);
    }
    if ((isBroken || (route != null && route.passedOverBetter))
        && links.size() > 0
        && searches.seek(destinationId, route, isBroken ? 0 : IMPROVING_FRAMES)) {
      routes.onSought(true, 0);
    }
  }

  /** Says that what went there has long gone unconfirmed. Nothing tells of a trail's end. */
  void distrust(int destinationId) {
    trails.forget(destinationId);
  }

  /**
   * Returns the nearest gateway, which may be this node, or {@link NodeId#NONE}. The present one
   * stays unless another is a third nearer.
   */
  int nearestGateway(int presentId) {
    if (routes.isGateway()) {
      return ownId;
    }
    int nearestId = NodeId.NONE;
    int least = Integer.MAX_VALUE;
    for (var each = routes.first(); each != null; each = each.later()) {
      Route route = each.value();
      int score = route.destinationId == presentId ? route.metric - route.metric / 3 : route.metric;
      if (route.gateway && route.exists() && score < least) {
        nearestId = route.destinationId;
        least = score;
      }
    }
    return nearestId;
  }

  /** Returns whether a node last said that it is a gateway, even if its route is lost since. */
  boolean isKnownAsGateway(int id) {
    Route route = routes.find(id);
    return route != null && route.gateway;
  }

  void onFrame() {
    routes.onFrame();
    searches.onFrame();
    for (var each = routes.first(); each != null && links.maxHops() > 1; each = each.later()) {
      Route route = each.value();
      if (route.gateway) {
        mend(route.destinationId, route, route.nextHopId);
      }
    }
    list.update();
  }

  /** Learns from an envelope for one node, which is this one or further on. */
  void onAddressed(Envelope envelope) {
    if (envelope.originId != ownId && links.maxHops() > 1) {
      trails.learn(envelope, nextHopTo(envelope.destinationId));
    }
    if (envelope.destinationId != ownId) {
      trails.check(envelope);
      routes.onRelayed(envelope.destinationId, envelope.fromId);
    } else if (!envelope.type.isReply()) {
      routes.onAddressed();
    }
  }

  void onRoutes(Envelope envelope) {
    format.read(envelope, now.frame, this);
  }

  @Override
  public void onOffer(int destinationId, Route.Offer offer) {
    Route route = routes.onOffer(destinationId, offer, searches.isSought(destinationId));
    if (route != null) {
      searches.onRoute(route);
    }
  }

  @Override
  public void onRequest(int neighbourId, int destinationId, boolean any, int sequence) {
    trails.onSearch(neighbourId, destinationId);
    Route route = routes.find(destinationId);
    if (destinationId == ownId) {
      routes.onSought(any, sequence);
    } else if (links.maxHops() > 1 && (route == null || !routes.answer(route, any, sequence))) {
      // An answer must be new enough for this node too.
      int needed = route == null || route.exists() ? sequence : route.nextSequence();
      boolean needsNewer =
          route != null && !route.exists() && (any || Route.isNewer(needed, sequence));
      searches.passOnRequest(destinationId, any && !needsNewer, needsNewer ? needed : sequence);
    }
  }

  @Override
  public void onCall(int neighbourId, int destinationId, int callerId, int serial) {
    if (links.maxHops() > 1
        && searches.onCall(destinationId, callerId, serial)
        && destinationId == ownId) {
      onCalled.accept(callerId);
    }
  }
}
