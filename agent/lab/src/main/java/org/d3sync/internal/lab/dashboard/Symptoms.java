package org.d3sync.internal.lab.dashboard;

import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.d3sync.internal.mac.Phase;

/**
 * Judges the nodes that lack a way or a report when no cause explains it. That is a delay at first,
 * since the cause may be late or the network may be mending, and a fault once it lasts.
 */
final class Symptoms {
  /** Routes mend well within this, and messages fail only after 100 frames. */
  private static final int MENDING_FRAMES = 60;

  private final Snapshot network;
  private final RollCall roll;
  private final Onsets onsets;
  private final Assessment.Sheet sheet;

  Symptoms(Snapshot network, Onsets onsets, Assessment.Sheet sheet) {
    this.network = network;
    this.onsets = onsets;
    this.sheet = sheet;
    roll = network.roll();
  }

  /** Takes the nodes that want a way, and that no fault names. */
  void judge(List<TrackedNode> unexplained) {
    sheet
        .delays()
        .add(
            "leaving",
            network.names(
                node -> roll.of(node) == Presence.MISSED && (node.isOnline() || node.isRelayed())),
            "is no longer heard, and has stopped reporting.",
            "are no longer heard, and have stopped reporting.");
    List<TrackedNode> suffering =
        unexplained.stream().filter(node -> isUnseen(node) || lacksWay(node)).toList();
    List<TrackedNode> lasting = suffering.stream().filter(this::lasts).toList();
    Optional<MeshGraph.Link> weak = lasting.isEmpty() ? Optional.empty() : bottleneckOf(suffering);
    if (weak.isPresent()) {
      sheet.faults().add(Traffic.describe(weak.get(), roll).affecting(names(lasting)));
    } else {
      describe(lasting, sheet.faults(), true);
    }
    describe(
        suffering.stream().filter(node -> !lasting.contains(node)).toList(), sheet.delays(), false);
    if (!network.gateways().isEmpty()) {
      awaitStrangers();
    }
  }

  private boolean isUnseen(TrackedNode node) {
    return node.isRelayed() && roll.of(node) != Presence.REPORTING;
  }

  private boolean lacksWay(TrackedNode node) {
    return Objects.requireNonNull(node.lastState()).is(Phase.JOINED)
        && (isApart(node) || network.ways().lacksAny(node));
  }

  private boolean isApart(TrackedNode node) {
    return network.ways().blockerOf(node) != null;
  }

  /** While a node on the way is joining or missed, that node is the news. */
  private boolean lasts(TrackedNode node) {
    return !(network.ways().blockerOf(node) instanceof Blocker.Node)
        && onsets.note("wayless", node.name()) > MENDING_FRAMES + 3 * node.framesPerState();
  }

  /** Follows the best link out of some nodes, and the way on from there, to its weakest link. */
  private Optional<MeshGraph.Link> bottleneckOf(List<TrackedNode> nodes) {
    MeshGraph graph = network.graph();
    if (graph == null) {
      return Optional.empty();
    }
    Set<Integer> inside = nodes.stream().map(TrackedNode::id).collect(Collectors.toSet());
    Comparator<MeshGraph.Link> byQuality = Comparator.comparingDouble(MeshGraph.Link::roundTrip);
    return graph.links().stream()
        .filter(link -> !link.lost() && inside.contains(link.a()) != inside.contains(link.b()))
        .max(byQuality)
        .flatMap(
            exit -> {
              TrackedNode outside = roll.withId(inside.contains(exit.a()) ? exit.b() : exit.a());
              List<MeshGraph.Link> onward =
                  outside == null ? List.of() : network.linksOnWaysOf(outside);
              return Stream.concat(Stream.of(exit), onward.stream()).min(byQuality);
            })
        .filter(Traffic::hasWeakShares);
  }

  private void describe(List<TrackedNode> nodes, Findings list, boolean withCures) {
    List<TrackedNode> seen = nodes.stream().filter(node -> !isUnseen(node)).toList();
    String cure =
        withCures ? " No link that works both ways leads there. Move a node, or add one." : "";
    list.add(
        "cut_off",
        names(seen.stream().filter(this::isApart).toList()),
        "is cut off from the rest." + cure,
        "are cut off from the rest." + cure);
    cure = withCures ? " Check that the receiver runs, and the logs of the nodes on the way." : "";
    List<TrackedNode> routeless = seen.stream().filter(node -> !isApart(node)).toList();
    for (String end : routeless.stream().map(this::missingEnd).distinct().toList()) {
      list.add(
          "no_route",
          names(routeless.stream().filter(node -> missingEnd(node).equals(end)).toList()),
          "has no route to " + end + "." + cure,
          "have no route to " + end + "." + cure);
    }
    cure =
        withCures
            ? " Check the nodes on the way. If one was taken away for good, clear its topics."
            : "";
    list.add(
        "no_reports",
        names(nodes.stream().filter(this::isUnseen).toList()),
        "has no report that reaches a gateway." + cure,
        "have no reports that reach a gateway." + cure);
  }

  private String missingEnd(TrackedNode node) {
    return network.ways().of(node).stream()
        .filter(way -> way.status() == Way.Status.NONE)
        .map(network.ways()::endOf)
        .findFirst()
        .orElseThrow();
  }

  /** One that never reports may be another's, or heard one way only, and is left to a warning. */
  private void awaitStrangers() {
    long waitFrames =
        MENDING_FRAMES
            + roll.nodes().stream().mapToLong(TrackedNode::framesPerState).max().orElse(0);
    sheet
        .delays()
        .add(
            "no_reports",
            network.strangers().stream()
                .map(roll::label)
                .filter(id -> onsets.note("stranger", id) <= waitFrames)
                .toList(),
            "is heard on the air. Its first report has yet to reach a gateway.",
            "are heard on the air. Their first reports have yet to reach a gateway.");
  }

  private static List<String> names(List<TrackedNode> nodes) {
    return nodes.stream().map(TrackedNode::name).toList();
  }
}
