package org.d3sync.internal.lab.dashboard;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.mesh.Interleaving;
import org.d3sync.internal.node.MeshState;
import org.d3sync.internal.node.RouteState;
import org.d3sync.internal.schema.State;
import org.jspecify.annotations.Nullable;

/** A mesh's links as its nodes last reported them, also those of nodes that are out of sight. */
final class MeshGraph {
  /**
   * A link between two IDs, of which {@code a} is the lower. Forward is from it to {@code b}.
   *
   * @param lost whether an end is gone, or no longer hears the other
   * @param heardFrame when it was last known to work both ways
   * @param lostFrame the last frame in which an end had lost it
   */
  record Link(
      int a,
      int b,
      double forwardRatio,
      double backRatio,
      boolean lost,
      long heardFrame,
      long lostFrame) {
    double roundTrip() {
      return forwardRatio * backRatio;
    }

    boolean isUsable() {
      return !lost && roundTrip() >= LinkMemory.USABLE_ROUND_TRIP;
    }

    int otherEnd(int id) {
      return id == a ? b : a;
    }
  }

  private final RollCall roll;
  private final List<Link> links = new ArrayList<>();
  private final Map<Integer, Map<Integer, Link>> byEnd = new TreeMap<>();

  MeshGraph(RollCall roll) {
    this.roll = roll;
    for (TrackedNode node : roll.nodes()) {
      if (node.equals(roll.withId(node.id()))) {
        byEnd.computeIfAbsent(node.id(), id -> new TreeMap<>());
        node.links().keySet().forEach(other -> add(node.id(), other));
      }
    }
    links.sort(Comparator.comparingInt(Link::a).thenComparingInt(Link::b));
  }

  private void add(int one, int other) {
    if (between(one, other) != null) {
      return;
    }
    int a = Math.min(one, other);
    int b = Math.max(one, other);
    LinkMemory.Link atA = viewOf(a, b);
    LinkMemory.Link atB = viewOf(b, a);
    // A hearer's own count beats what the sender was told of it.
    double forward = atB != null ? atB.inRatio() : Objects.requireNonNull(atA).outRatio();
    double back = atA != null ? atA.inRatio() : Objects.requireNonNull(atB).outRatio();
    boolean lost = isGone(a) || isGone(b);
    long heardFrame = Long.MAX_VALUE;
    long lostFrame = FrameClock.NEVER;
    boolean anyHasLost = (atA != null && atA.lost()) || (atB != null && atB.lost());
    for (LinkMemory.Link view : new LinkMemory.Link[] {atA, atB}) {
      if (view != null) {
        lostFrame = Math.max(lostFrame, view.lostFrame());
        heardFrame =
            view.lost() == anyHasLost ? Math.min(heardFrame, view.heardFrame()) : heardFrame;
      }
    }
    Link link = new Link(a, b, forward, back, lost || anyHasLost, heardFrame, lostFrame);
    links.add(link);
    byEnd.computeIfAbsent(a, id -> new TreeMap<>()).put(b, link);
    byEnd.computeIfAbsent(b, id -> new TreeMap<>()).put(a, link);
  }

  private LinkMemory.@Nullable Link viewOf(int id, int otherId) {
    TrackedNode node = roll.withId(id);
    return node == null ? null : node.links().get(otherId);
  }

  private boolean isGone(int id) {
    TrackedNode node = roll.withId(id);
    return node != null && roll.of(node).isGone();
  }

  List<Link> links() {
    return links;
  }

  Collection<Link> linksOf(int id) {
    return byEnd.getOrDefault(id, Map.of()).values();
  }

  @Nullable Link between(int one, int other) {
    return byEnd.getOrDefault(one, Map.of()).get(other);
  }

  /** Returns the groups of IDs that usable links join, the largest first. */
  List<Set<Integer>> parts() {
    Set<Integer> seen = new HashSet<>();
    List<Set<Integer>> parts = new ArrayList<>();
    for (int id : byEnd.keySet()) {
      if (!seen.contains(id) && !isGone(id)) {
        Set<Integer> part = reach(id, NodeId.NONE);
        seen.addAll(part);
        parts.add(part);
      }
    }
    parts.sort(Comparator.comparingInt(part -> -part.size()));
    return parts;
  }

  /** Returns the nodes without which a part would fall apart. */
  List<Integer> soleRelays(Set<Integer> part) {
    return part.stream()
        .filter(
            id ->
                part.stream()
                    .filter(other -> !other.equals(id))
                    .findAny()
                    .filter(other -> reach(other, id).size() < part.size() - 1)
                    .isPresent())
        .toList();
  }

  private Set<Integer> reach(int from, int without) {
    Set<Integer> reached = new HashSet<>(Set.of(from));
    Deque<Integer> open = new ArrayDeque<>(reached);
    while (!open.isEmpty()) {
      int id = open.remove();
      for (Link link : linksOf(id)) {
        int next = link.otherEnd(id);
        if (link.isUsable() && next != without && reached.add(next)) {
          open.add(next);
        }
      }
    }
    return reached;
  }

  /** Of the lost links, it shows those that would join two parts or lead to a node that is gone. */
  Views.Mesh view(List<Report> firing, int slots) {
    Map<Integer, Views.MeshNode> nodes = new TreeMap<>();
    List<Views.Hop> hops = new ArrayList<>();
    for (Report report : firing) {
      State state = report.state();
      MeshState mesh = state.mesh();
      if (mesh != null) {
        addWithNeighbours(report, mesh, nodes);
        for (RouteState route : Objects.requireNonNullElse(state.routes(), List.<RouteState>of())) {
          hops.add(new Views.Hop(state.id(), route.via(), route.id(), route.gateway()));
        }
      }
    }
    Map<Integer, Integer> partOf = new HashMap<>();
    List<Set<Integer>> parts = parts();
    for (int i = 0; i < parts.size(); i++) {
      for (int id : parts.get(i)) {
        partOf.put(id, i);
      }
    }
    return new Views.Mesh(
        slots,
        new Interleaving(slots).slotOf(1),
        List.copyOf(nodes.values()),
        links.stream().filter(link -> !link.lost()).map(MeshGraph::view).toList(),
        links.stream()
            .filter(link -> link.lost() && (isKnown(link.a()) && isKnown(link.b())))
            .filter(link -> !partOf.getOrDefault(link.a(), -1).equals(partOf.get(link.b())))
            .map(MeshGraph::view)
            .toList(),
        hops);
  }

  private boolean isKnown(int id) {
    return roll.withId(id) != null;
  }

  private static Views.Link view(Link link) {
    return new Views.Link(link.a(), link.b(), link.forwardRatio(), link.backRatio());
  }

  private void addWithNeighbours(
      Report report, MeshState mesh, Map<Integer, Views.MeshNode> nodes) {
    int id = report.state().id();
    nodes.put(
        id,
        new Views.MeshNode(
            report.name(),
            id,
            mesh.position(),
            mesh.windowSlots(),
            mesh.weight(),
            mesh.relayQueue(),
            true,
            Objects.requireNonNullElse(mesh.channels(), List.of())));
    for (MeshState.Conflict other : mesh.conflicts()) {
      if (other.hops() == 1) {
        TrackedNode known = roll.withId(other.id());
        String name = known == null ? null : known.name();
        nodes.putIfAbsent(
            other.id(),
            new Views.MeshNode(
                name, other.id(), other.position(), null, null, null, false, List.of()));
      }
    }
  }
}
