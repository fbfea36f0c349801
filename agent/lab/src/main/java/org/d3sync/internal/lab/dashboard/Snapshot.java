package org.d3sync.internal.lab.dashboard;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Predicate;
import org.d3sync.internal.lab.remote.NameOrder;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.schema.State;
import org.jspecify.annotations.Nullable;

/** A network as its nodes report it at one moment: who takes part, and the ring or the mesh. */
final class Snapshot {
  /** One missed beacon is loss; from this many on, a node is taken to have left. */
  private static final int GONE_FRAMES = 2;

  private final Collection<TrackedNode> nodes;
  private final long nowMillis;
  private final List<Report> reports = new ArrayList<>();
  private final List<Report> firing;
  private final List<String> participants;
  private final Views.@Nullable Settings settings;
  private final Views.@Nullable Ring ring;
  private final Views.@Nullable Mesh mesh;
  private final Hearing hearing;

  Snapshot(Collection<TrackedNode> nodes, long nowMillis) {
    this.nodes = nodes;
    this.nowMillis = nowMillis;
    Map<Integer, String> nameById = new HashMap<>();
    // Until the first node is back from an outage, the ring is the one that was last known.
    boolean anyIsBack = nodes.stream().anyMatch(node -> node.isOnline() && !node.isAwaited());
    for (TrackedNode node : nodes) {
      State last = node.lastState();
      if (last != null && (node.isOnline() || !nameById.containsKey(last.id()))) {
        nameById.put(last.id(), node.name());
      }
      State current = node.currentState();
      if (current != null && !node.isStale(nowMillis) && !(anyIsBack && node.isAwaited())) {
        reports.add(new Report(node, current));
      }
    }
    participants = names(Snapshot::takesPart);
    Views.Settings common = commonSettings();
    settings = common;
    firing =
        reports.stream()
            .filter(each -> each.state().fires() && common != null && each.agreesWith(common))
            .toList();
    mesh = MeshSurvey.of(firing, nameById);
    ring = mesh == null ? RingSurvey.of(firing, nameById) : null;
    hearing = new Hearing(firing);
  }

  /** Returns the online nodes' states that are not overdue. */
  List<Report> reports() {
    return reports;
  }

  /** Returns the reports of the nodes that fire with the common settings. */
  List<Report> firing() {
    return firing;
  }

  Hearing hearing() {
    return hearing;
  }

  List<String> stale() {
    return names(node -> node.isStale(nowMillis));
  }

  /** Returns the nodes that ought to have a slot. */
  List<String> participants() {
    return participants;
  }

  Views.@Nullable Settings settings() {
    return settings;
  }

  Views.@Nullable Ring ring() {
    return ring;
  }

  Views.@Nullable Mesh mesh() {
    return mesh;
  }

  /** Returns how many nodes the reporting ones hear. */
  long heardNodes() {
    return firing.stream()
        .flatMap(each -> each.state().neighbours().stream())
        .map(State.Neighbour::id)
        .distinct()
        .count();
  }

  boolean anyFires() {
    return !firing.isEmpty();
  }

  /** Returns the length of a frame, or 0 if it is not known. */
  long frameMillis() {
    return settings == null ? 0 : settings.slots() * settings.slotNs() / 1_000_000;
  }

  List<TrackedNode.Fairness> fairness() {
    return firing.stream().map(each -> each.node().fairness()).toList();
  }

  /** Returns the first frame without a node that no longer takes part, if it had a state. */
  OptionalLong frameOfDeparture(String name) {
    for (TrackedNode node : nodes) {
      State last = node.lastState();
      if (last != null && node.name().equals(name)) {
        return OptionalLong.of(node.networkFrame() + (last.fires() ? 1 : 0));
      }
    }
    return OptionalLong.empty();
  }

  List<Views.DeafPair> deafPairs() {
    return mesh == null ? hearing.deafPairs() : List.of();
  }

  /** A node that loses power is missed on the air long before its will comes. */
  boolean hasFallenSilent(Report report) {
    return nowMillis - report.node().newsMillis() > GONE_FRAMES * frameMillis()
        && firing.size() > 1
        && isMissedByAll(report.state().id());
  }

  /** Asks only the nodes whose states are timely, since a late one still hears the dead. */
  boolean isMissedByAll(int id) {
    long newest = firing.stream().mapToLong(each -> each.node().networkFrame()).max().orElse(0);
    return firing.stream()
        .filter(each -> newest - each.node().networkFrame() <= each.node().framesPerState())
        .flatMap(each -> each.state().neighbour(id).stream())
        .noneMatch(heard -> heard.silentFrames() < GONE_FRAMES);
  }

  /** A node without a report may have lost only its way to the broker, and still fire. */
  boolean hasLeft(Views.Share share) {
    if (share.reporting()) {
      return false;
    }
    long frameMillis = firing.get(0).state().frameNanos() / 1_000_000;
    for (TrackedNode node : nodes) {
      if (node.name().equals(share.node())
          && (node.currentState() != null
              || nowMillis - node.newsMillis() <= (GONE_FRAMES + 2) * frameMillis)) {
        return true;
      }
    }
    return isMissedByAll(share.id());
  }

  List<String> names(Predicate<TrackedNode> chosen) {
    return nodes.stream().filter(chosen).map(TrackedNode::name).toList();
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

  private static boolean takesPart(TrackedNode node) {
    State state = node.currentState();
    return node.isOnline() && (state == null || !(state.isPaused() || state.is(Phase.STOPPED)));
  }

  /** Those that fire outvote those that are silent. Among equals, the first name decides. */
  private Views.@Nullable Settings commonSettings() {
    Map<Views.Settings, Integer> votes = new LinkedHashMap<>();
    for (Report report : reports) {
      votes.merge(report.settings(), report.state().fires() ? nodes.size() : 1, Integer::sum);
    }
    return votes.entrySet().stream()
        .reduce((best, next) -> next.getValue() > best.getValue() ? next : best)
        .map(Map.Entry::getKey)
        .orElse(null);
  }
}
