package org.d3sync.internal.lab.dashboard;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.d3sync.internal.lab.remote.NameOrder;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.schema.State;
import org.jspecify.annotations.Nullable;

/**
 * The facts about a network at one moment: who is there, the ring or the mesh, and each node's
 * ways. It blames nobody.
 */
final class Snapshot {
  private final long frame;
  private final Sightings sightings;
  private final RollCall roll;
  private final List<Report> reports = new ArrayList<>();
  private final List<Report> firing;
  private final List<String> participants;
  private final List<TrackedNode> gateways;
  private final Views.@Nullable Settings settings;
  private final Views.@Nullable Ring ring;
  private final @Nullable MeshGraph graph;
  private final Ways ways;
  private final Hearing hearing;

  Snapshot(Collection<TrackedNode> nodes, Sightings sightings, long frame, long nowMillis) {
    this.frame = frame;
    this.sightings = sightings;
    roll = new RollCall(nodes, sightings, nowMillis);
    // Until the first node is back from an outage, the network is the one that was last known.
    boolean anyIsBack = nodes.stream().anyMatch(node -> roll.of(node) == Presence.REPORTING);
    for (TrackedNode node : nodes) {
      State current = node.currentState();
      Presence presence = roll.of(node);
      if (current != null
          && (presence == Presence.REPORTING
              || presence == Presence.MISSED
              || (presence == Presence.AWAITED && !anyIsBack))) {
        reports.add(new Report(node, current));
      }
    }
    participants = names(this::takesPart);
    gateways = findGateways();
    Views.Settings common = commonSettings();
    settings = common;
    firing =
        reports.stream()
            .filter(each -> each.state().fires() && common != null && each.agreesWith(common))
            .toList();
    MeshGraph links = isMesh() ? new MeshGraph(roll) : null;
    graph = links;
    ring = links == null ? RingSurvey.of(firing, roll) : null;
    ways = new Ways(roll, gateways, links == null ? null : new Reach(roll, links, gateways));
    hearing = new Hearing(links == null ? firing : List.of());
  }

  /** While no node fires, a mesh stays one. */
  private boolean isMesh() {
    return firing.isEmpty()
        ? roll.nodes().stream().anyMatch(TrackedNode::isInMesh)
        : firing.stream().anyMatch(each -> each.node().isInMesh());
  }

  /** One that was stopped counts only while a node still depends on it. */
  private List<TrackedNode> findGateways() {
    Set<TrackedNode> inUse = new HashSet<>();
    roll.nodes().stream().map(roll::gatewayOf).filter(Objects::nonNull).forEach(inUse::add);
    return roll.nodes().stream()
        .filter(node -> node.lastState() != null)
        .filter(
            node ->
                inUse.contains(node)
                    || (node.info().isGateway() && roll.of(node) != Presence.STOPPED))
        .toList();
  }

  long frame() {
    return frame;
  }

  RollCall roll() {
    return roll;
  }

  /** Returns the states that speak for their nodes. */
  List<Report> reports() {
    return reports;
  }

  /** Returns the reports of the nodes that fire with the common settings. */
  List<Report> firing() {
    return firing;
  }

  /** Returns the nodes that ought to have a slot. */
  List<String> participants() {
    return participants;
  }

  List<TrackedNode> gateways() {
    return gateways;
  }

  Views.@Nullable Settings settings() {
    return settings;
  }

  Views.@Nullable Ring ring() {
    return ring;
  }

  /** Returns null in a ring. */
  @Nullable MeshGraph graph() {
    return graph;
  }

  Ways ways() {
    return ways;
  }

  /** Returns the links of a mesh that a node's open ways take. */
  List<MeshGraph.Link> linksOnWaysOf(TrackedNode node) {
    List<MeshGraph.Link> taken = new ArrayList<>();
    for (Way way : ways.of(node)) {
      int from = node.id();
      for (int to : way.hopIds()) {
        MeshGraph.Link link = graph == null ? null : graph.between(from, to);
        if (link != null) {
          taken.add(link);
        }
        from = to;
      }
    }
    return taken;
  }

  /** Knows nothing of a mesh. */
  Hearing hearing() {
    return hearing;
  }

  /** See {@link Sightings#isKept}. */
  boolean keepsWindowOf(TrackedNode node) {
    return sightings.isKept(node.id(), frame);
  }

  /** Returns the first frame without a node that no longer takes part, or else this one. */
  long frameOfDeparture(String name) {
    for (TrackedNode node : roll.nodes()) {
      State last = node.lastState();
      if (last != null && node.name().equals(name) && node.networkFrame() >= 0) {
        boolean fellSilent = last.fires() && roll.of(node) != Presence.UNREPORTED;
        return fellSilent ? roll.lastSignFrame(node) + 1 : node.networkFrame();
      }
    }
    return frame;
  }

  /** Returns the IDs that are heard on the air, and that no known node has. */
  List<Integer> strangers() {
    return firing.stream()
        .flatMap(each -> each.state().neighbours().stream())
        .map(State.Neighbour::id)
        .filter(id -> roll.withId(id) == null)
        .distinct()
        .sorted()
        .toList();
  }

  /** Returns the length of a frame, or 0 if it is not known. */
  long frameNanos() {
    return settings == null ? 0 : settings.slots() * settings.slotNs();
  }

  Views.@Nullable Mesh meshView() {
    int slots =
        settings != null
            ? settings.slots()
            : roll.nodes().stream()
                .map(TrackedNode::lastState)
                .filter(Objects::nonNull)
                .mapToInt(State::slots)
                .max()
                .orElse(1);
    return graph == null ? null : graph.view(firing, slots);
  }

  List<TrackedNode> nodes(Predicate<TrackedNode> chosen) {
    return roll.nodes().stream().filter(chosen).toList();
  }

  List<String> names(Predicate<TrackedNode> chosen) {
    return roll.nodes().stream().filter(chosen).map(TrackedNode::name).toList();
  }

  List<String> reporting(Predicate<Report> chosen) {
    return reports.stream().filter(chosen).map(Report::name).toList();
  }

  List<String> shareNames(Predicate<Views.Share> chosen) {
    return ring == null
        ? List.of()
        : ring.shares().stream()
            .filter(chosen)
            .map(Views.Share::label)
            .sorted(NameOrder::compare)
            .toList();
  }

  /** A gateway calls a node offline that is merely out of its sight. */
  private boolean takesPart(TrackedNode node) {
    State state = node.currentState();
    return (node.isRelayed() ? node.lastState() != null : node.isOnline())
        && !roll.of(node).isGone()
        && (state == null || !(state.isPaused() || state.is(Phase.STOPPED)));
  }

  /** Those that fire outvote those that are silent. Among equals, the first name decides. */
  private Views.@Nullable Settings commonSettings() {
    Map<Views.Settings, Integer> votes = new LinkedHashMap<>();
    for (Report report : reports) {
      votes.merge(report.settings(), report.state().fires() ? reports.size() : 1, Integer::sum);
    }
    return votes.entrySet().stream()
        .reduce((best, next) -> next.getValue() > best.getValue() ? next : best)
        .map(Map.Entry::getKey)
        .orElse(null);
  }
}
