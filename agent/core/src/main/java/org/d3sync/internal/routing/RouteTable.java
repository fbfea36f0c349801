package org.d3sync.internal.routing;

import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.report.Reporter;
import org.d3sync.internal.table.LongTable;
import org.d3sync.internal.transport.Envelope;
import org.jspecify.annotations.Nullable;

/**
 * Routes to the nodes that announce themselves: gateways, which always do, and nodes that somebody
 * has asked for.
 */
final class RouteTable {
  /** Beyond so many, a route that somebody asks for takes the place of the least used. */
  static final int MAX_ROUTES = 1024;

  /** A destination announces itself for so long after it was last asked for or sent to. */
  private static final int WANTED_FRAMES = 2048;

  /** What an earlier run may have offered is taken back for so long after each sign of that. */
  private static final int DISOWNING_FRAMES = 8;

  /** A lost route is remembered until no neighbour can still have an offer of this node's. */
  private static final int HOLD_FRAMES = Route.OFFER_FRAMES + Route.RETRACTING_FRAMES;

  private final Now now;
  private final Links links;
  private final Reporter reporter;
  private final LongTable<Route> routes = new LongTable<>();
  private final Route own;
  private boolean ownIsIssued;
  private long evictedNanos;
  private long evictedFrame;
  private boolean mayBeDue;

  RouteTable(int ownId, Now now, Links links, Reporter reporter) {
    this.now = now;
    this.links = links;
    this.reporter = reporter;
    own = new Route(ownId, Now.LONG_AGO, 0, 0);
  }

  @Nullable Route find(int destinationId) {
    return routes.get(destinationId);
  }

  /** As {@link #find}, for a message. */
  @Nullable Route use(int destinationId) {
    Route route = routes.use(destinationId);
    if (route != null) {
      route.usedFrame = now.frame;
    }
    return route;
  }

  /** Returns the routes, the least used first. */
  LongTable.@Nullable Entry<Route> first() {
    return routes.first();
  }

  boolean isGateway() {
    return own.gateway;
  }

  void setGateway(boolean gateway) {
    if (gateway != own.gateway) {
      own.gateway = gateway;
      announceSelf(own.sequence + 1);
    }
  }

  /** Says that a message for this node has come. */
  void onAddressed() {
    own.usedFrame = own.exists() ? now.frame : own.usedFrame;
  }

  /** A neighbour that hands over a message which would go straight back has missed some news. */
  void onRelayed(int destinationId, int neighbourId) {
    Route route = find(destinationId);
    if (route != null && route.nextHopId == neighbourId) {
      answer(route, true, 0);
    }
  }

  /** Has this node announce itself, with this sequence number or a newer one if it names one. */
  void onSought(boolean any, int sequence) {
    own.usedFrame = now.frame;
    if (!answer(own, any, sequence)) {
      announceSelf(!any && Route.isNewer(sequence, own.sequence) ? sequence : own.sequence + 1);
    }
  }

  /** Has a route announced soon if it is new enough, and returns whether it is. */
  boolean answer(Route route, boolean any, int sequence) {
    boolean answers = route.exists() && (any || !Route.isNewer(sequence, route.sequence));
    if (answers) {
      route.trickle.hurry(now.frame);
      mayBeDue = true;
    }
    return answers;
  }

  private void announceSelf(int sequence) {
    own.nextHopId = own.destinationId;
    own.metric = 0;
    own.sequence = sequence & 0xFFFF;
    own.usedFrame = now.frame;
    own.trickle.reset(now.frame);
    ownIsIssued = false;
    mayBeDue = true;
  }

  void onFrame() {
    tendOwn();
    mayBeDue = true;
    for (var each = routes.first(); each != null; ) {
      Route route = each.value();
      each = each.later();
      route.select(links, now.frame);
      if (links.hasNew() && route.exists()) {
        route.trickle.reset(now.frame);
      }
      if (now.framesSince(route.aliveFrame) > HOLD_FRAMES) {
        routes.remove(route.destinationId);
      }
    }
  }

  private void tendOwn() {
    if (!own.exists()) {
      return;
    }
    own.aliveFrame = now.frame;
    if (!own.gateway && now.framesSince(own.usedFrame) > WANTED_FRAMES) {
      own.nextHopId = NodeId.NONE;
      own.metric = Route.UNREACHABLE;
      own.trickle.reset(now.frame);
    } else if (links.hasNew()) {
      own.trickle.reset(now.frame);
    }
  }

  /** Takes a neighbour's offer. Returns the route, unless it has no use or no room for one. */
  @Nullable Route onOffer(int destinationId, Route.Offer offer, boolean isSought) {
    boolean isReachable = offer.metric < Route.UNREACHABLE;
    if (destinationId == own.destinationId) {
      // After a restart, others still announce the last run's number.
      boolean isStale = now.framesSince(own.usedFrame) > 2L * WANTED_FRAMES;
      if (isReachable && (Route.isNewer(offer.sequence, own.sequence) || isStale)) {
        announceSelf(offer.sequence + 1);
      }
      return null;
    }
    Route route = find(destinationId);
    if (route == null
        && isReachable
        && (links.maxHops() > 1 || destinationId == offer.neighbourId)) {
      route = add(destinationId, isSought || offer.gateway);
    }
    if (route != null) {
      route.gateway |= offer.gateway && !route.exists() && isReachable;
      route.onOffer(offer, links);
      route.select(links, now.frame);
      if (isReachable
          && !route.exists()
          && (route.hasAnnounced() || route.mayComeFromHere(offer))) {
        route.suspectedFrame = now.frame;
        route.trickle.hurry(now.frame);
      }
      mayBeDue |= route.trickle.isDue(now.frame);
    }
    return route;
  }

  private @Nullable Route add(int destinationId, boolean mayDisplace) {
    if (routes.size() == MAX_ROUTES && !(mayDisplace && evict())) {
      return null;
    }
    Route route =
        new Route(
            destinationId,
            now.frame,
            evictedFrame == 0 ? now.startNanos : evictedNanos,
            evictedFrame);
    routes.add(destinationId, route);
    return route;
  }

  private boolean evict() {
    for (var each = routes.first(); each != null; each = each.later()) {
      Route route = each.value();
      if (!route.gateway || !route.exists()) {
        if (now.framesSince(route.usedFrame) <= 1) {
          reporter.event(EventKind.TOO_MANY_ROUTES, route.destinationId);
        }
        routes.remove(route.destinationId);
        evictedNanos = now.nanos;
        evictedFrame = now.frame;
        return true;
      }
    }
    return false;
  }

  private boolean hasWord(Route route) {
    return (route.equals(own) || links.maxHops() > 1)
        && (route.exists()
            || now.framesSince(route.suspectedFrame) < DISOWNING_FRAMES
            || route.isBeingRetracted(now));
  }

  boolean isDue() {
    if (mayBeDue && !isDue(own)) {
      mayBeDue = false;
      for (var each = routes.first(); each != null && !mayBeDue; each = each.later()) {
        mayBeDue = isDue(each.value());
      }
    }
    return mayBeDue;
  }

  private boolean isDue(Route route) {
    return route.trickle.isDue(now.frame) && hasWord(route);
  }

  /** Writes the announcements that are due, or with {@code early} those that soon will be. */
  void write(Envelope into, int maxBytes, boolean early) {
    if (!early && !mayBeDue) {
      return;
    }
    if (own.exists() && !ownIsIssued) {
      own.issuedNanos = now.nanos;
    }
    boolean fits = write(own, into, maxBytes, early);
    for (var each = routes.first(); each != null && fits; each = each.later()) {
      fits = write(each.value(), into, maxBytes, early);
    }
  }

  private boolean write(Route route, Envelope into, int maxBytes, boolean early) {
    boolean isDue = early ? route.trickle.isNearlyDue(now.frame) : route.trickle.isDue(now.frame);
    if (!isDue || !hasWord(route)) {
      return true;
    }
    if (into.length + RouteFormat.ENTRY_BYTES > maxBytes) {
      return false;
    }
    RouteFormat.writeOffer(into, route, now.nanos);
    route.trickle.onSent(now.frame);
    route.onAnnounced();
    ownIsIssued |= route.equals(own);
    return true;
  }
}
