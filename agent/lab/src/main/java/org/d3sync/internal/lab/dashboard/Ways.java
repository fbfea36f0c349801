package org.d3sync.internal.lab.dashboard;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.d3sync.internal.lab.store.Stored;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.node.DeliveryState;
import org.d3sync.internal.node.RouteState;
import org.d3sync.internal.schema.State;
import org.jspecify.annotations.Nullable;

/** Follows each node's routes from hop to hop, as a message would. */
final class Ways {
  private static final int MAX_HOPS = 64;

  /** Stands in a path for the hops that no report shows. */
  static final String UNSEEN_HOPS = "…";

  /** Over a link this good, a mesh node sends to its neighbour without any route. */
  private static final double DIRECT_ROUND_TRIP = 0.48;

  private final RollCall roll;
  private final List<TrackedNode> gateways;
  private final @Nullable Reach reach;
  private final Map<String, List<Way>> ways = new HashMap<>();

  /** Takes no {@code reach} in a ring. */
  Ways(RollCall roll, List<TrackedNode> gateways, @Nullable Reach reach) {
    this.roll = roll;
    this.gateways = gateways;
    this.reach = reach;
    roll.nodes().forEach(node -> ways.put(node.name(), find(node)));
  }

  /** Returns the ways to its receivers, then the one to a gateway unless that is among them. */
  List<Way> of(TrackedNode node) {
    return ways.getOrDefault(node.name(), List.of());
  }

  boolean lacksAny(TrackedNode node) {
    return of(node).stream().anyMatch(way -> way.status() == Way.Status.NONE);
  }

  /** Returns what keeps a node from its gateway, its receivers or the rest, if that is known. */
  @Nullable Blocker blockerOf(TrackedNode node) {
    TrackedNode gateway = roll.gatewayOf(node);
    if (gateway != null && roll.of(gateway) != Presence.REPORTING) {
      return new Blocker.Node(gateway);
    }
    Blocker own = reach == null ? null : reach.blockerOf(node.id());
    return own != null
        ? own
        : of(node).stream()
            .filter(way -> way.status() == Way.Status.NONE)
            .map(way -> blockerOnTheWayTo(way.toId()))
            .filter(Objects::nonNull)
            .findFirst()
            .orElse(null);
  }

  private @Nullable Blocker blockerOnTheWayTo(int id) {
    TrackedNode end = roll.withId(id);
    if (end == null) {
      return null;
    }
    return isAbsent(end) ? new Blocker.Node(end) : reach == null ? null : reach.blockerOf(id);
  }

  private List<Way> find(TrackedNode node) {
    State state = node.lastState();
    if (state == null || roll.of(node).isGone() || !state.fires()) {
      return List.of();
    }
    List<Way> found = new ArrayList<>();
    for (DeliveryState.Receiver receiver : node.delivery().receivers()) {
      found.add(trace(node, receiver.id(), receiver.waiting() > 0 || isGateway(receiver.id())));
    }
    if (!gateways.isEmpty() && !gateways.contains(node)) {
      int gatewayId =
          routesOf(state)
              .filter(RouteState::gateway)
              .min(Comparator.comparingDouble(RouteState::transmissions))
              .map(RouteState::id)
              .orElse(gateways.size() == 1 ? gateways.get(0).id() : NodeId.NONE);
      if (found.stream().noneMatch(way -> way.toId() == gatewayId)) {
        found.add(trace(node, gatewayId, true));
      }
    }
    return found;
  }

  private boolean isGateway(int id) {
    return id == NodeId.NONE || gateways.stream().anyMatch(gateway -> gateway.id() == id);
  }

  private Way trace(TrackedNode origin, int toId, boolean needed) {
    boolean gateway = isGateway(toId);
    Way.Status missing = needed ? Way.Status.NONE : Way.Status.IDLE;
    Presence presence = roll.of(origin);
    if (presence == Presence.AWAITED) {
      return new Way(toId, gateway, Way.Status.UNKNOWN, List.of());
    }
    if (presence != Presence.REPORTING) {
      boolean cutOff =
          presence != Presence.MISSED && reach != null && reach.blockerOf(origin.id()) != null;
      return new Way(toId, gateway, cutOff ? Way.Status.NONE : Way.Status.UNKNOWN, List.of());
    }
    if (isSevered(origin.id(), toId)) {
      return new Way(toId, gateway, Way.Status.NONE, List.of());
    }
    List<Integer> hopIds = new ArrayList<>();
    for (TrackedNode at = origin; at != null && hopIds.size() < MAX_HOPS; ) {
      int nextId = nextHop(at, toId).orElse(NodeId.NONE);
      TrackedNode next = roll.withId(nextId);
      // A gateway's digest holds few routes, and reports of different moments can show a loop.
      if ((nextId == NodeId.NONE && !at.equals(origin) && at.isRelayed())
          || nextId == origin.id()
          || hopIds.contains(nextId)) {
        break;
      }
      if (nextId == NodeId.NONE || (next != null && isAbsent(next))) {
        return new Way(toId, gateway, missing, List.of());
      }
      hopIds.add(nextId);
      if (nextId == toId) {
        return new Way(toId, gateway, Way.Status.OPEN, hopIds);
      }
      at = next != null && roll.of(next) == Presence.REPORTING ? next : null;
    }
    hopIds.addAll(List.of(NodeId.NONE, toId));
    return new Way(toId, gateway, Way.Status.OPEN, hopIds);
  }

  /** Returns whether the end is absent, or on the other side of a cut. */
  private boolean isSevered(int fromId, int toId) {
    TrackedNode end = roll.withId(toId);
    return end != null
        && (isAbsent(end)
            || (reach != null
                && (reach.blockerOf(fromId) == null) != (reach.blockerOf(toId) == null)));
  }

  private boolean isAbsent(TrackedNode node) {
    Presence presence = roll.of(node);
    State state = node.lastState();
    return presence.isGone()
        || (presence == Presence.REPORTING
            && state != null
            && !state.fires()
            && !state.is(Phase.LISTENING));
  }

  private Optional<Integer> nextHop(TrackedNode node, int toId) {
    State state = Objects.requireNonNull(node.lastState());
    LinkMemory.Link link = node.links().get(toId);
    boolean direct =
        reach == null
            ? state.neighbour(toId).isPresent()
            : link != null && !link.lost() && link.inRatio() * link.outRatio() >= DIRECT_ROUND_TRIP;
    return routesOf(state)
        .filter(route -> route.id() == toId)
        .map(RouteState::via)
        .findFirst()
        .or(() -> direct ? Optional.of(toId) : Optional.empty());
  }

  private static Stream<RouteState> routesOf(State state) {
    List<RouteState> routes = state.routes();
    return routes == null ? Stream.empty() : routes.stream();
  }

  List<Stored.Way> view(TrackedNode node) {
    return of(node).stream()
        .map(
            way ->
                new Stored.Way(
                    way.toId() == NodeId.NONE ? null : roll.label(way.toId()),
                    way.gateway(),
                    way.status().name().toLowerCase(Locale.ROOT),
                    way.hopIds().stream()
                        .map(id -> id == NodeId.NONE ? UNSEEN_HOPS : roll.label(id))
                        .toList()))
        .toList();
  }

  /** Returns a way's end in words. */
  String endOf(Way way) {
    return way.toId() == NodeId.NONE ? "a gateway" : roll.label(way.toId());
  }
}
