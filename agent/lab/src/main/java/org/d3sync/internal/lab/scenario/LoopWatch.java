package org.d3sync.internal.lab.scenario;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.d3sync.internal.mac.neighbour.LossRuns;
import org.d3sync.internal.node.RouteState;
import org.jspecify.annotations.Nullable;

/**
 * Follows the nodes' routes from hop to hop, and finds those that lead in a circle. Each node shows
 * its routes as of its own last turn, so a circle counts only if it is still there at the next
 * look.
 */
final class LoopWatch {
  private static final int FRAMES_BETWEEN_LOOKS = 4;

  /** The IDs of the nodes on the circle are in ascending order. */
  private record Loop(int destinationId, SortedSet<Integer> ids) {}

  private final List<Integer> nodes;
  private final IntFunction<NodeReport> reports;

  /** For each ID that two nodes have had at once, the last frame in which they did. */
  private final Map<Integer, Integer> twinFrames = new TreeMap<>();

  private Set<Loop> lastSeen = Set.of();
  private @Nullable String found;

  private LoopWatch(List<Integer> nodes, IntFunction<NodeReport> reports) {
    this.nodes = nodes;
    this.reports = reports;
  }

  static List<Step> steps(Expectation stretch, IntFunction<NodeReport> reports) {
    LoopWatch watch = new LoopWatch(stretch.nodes(), reports);
    List<Step> steps = new ArrayList<>();
    IntStream.iterate(
            stretch.from(), frame -> frame <= stretch.to(), frame -> frame + FRAMES_BETWEEN_LOOKS)
        .forEach(frame -> steps.add(Step.doing(frame, () -> watch.look(frame))));
    steps.add(new Step(stretch.to(), () -> List.of(watch.verdict(stretch))));
    return steps;
  }

  private void look(int frame) {
    Set<Loop> loops = loopsIn(nodes.stream().map(reports::apply).toList(), frame);
    for (Loop loop : loops) {
      if (found == null && lastSeen.contains(loop)) {
        found =
            "in frame %d, the nodes with the IDs %s pass messages for %d round"
                .formatted(frame, loop.ids(), loop.destinationId());
      }
    }
    lastSeen = loops;
  }

  private Check verdict(Expectation stretch) {
    return new Check(
        found == null, "no routing loop" + stretch.describe(), found == null ? "none" : found);
  }

  /**
   * Returns at how many nodes a message for each ID may end up. A twin that has gone still counts
   * until its neighbours have timed it out: what they send to it is lost, and does not go round.
   */
  private Map<Integer, Integer> holdersOf(List<NodeReport> reports, int frame) {
    Map<Integer, Integer> holders = new TreeMap<>();
    reports.forEach(report -> holders.merge(report.id(), 1, Integer::sum));
    holders.forEach(
        (id, count) -> {
          if (count > 1) {
            twinFrames.put(id, frame);
          }
        });
    twinFrames.values().removeIf(last -> frame - last > LossRuns.MAX_TIMEOUT_FRAMES);
    twinFrames.keySet().forEach(id -> holders.merge(id, 2, Math::max));
    return holders;
  }

  private Set<Loop> loopsIn(List<NodeReport> reports, int frame) {
    Map<Integer, Integer> holders = holdersOf(reports, frame);
    Map<Integer, Map<Integer, List<Integer>>> nextHopsByDestination = new TreeMap<>();
    for (NodeReport report : reports) {
      for (RouteState route : report.routes()) {
        nextHopsByDestination
            .computeIfAbsent(route.id(), id -> new TreeMap<>())
            .computeIfAbsent(report.id(), id -> new ArrayList<>())
            .add(route.via());
      }
    }
    Set<Loop> loops = new LinkedHashSet<>();
    nextHopsByDestination.forEach(
        (destinationId, nextHops) -> {
          nextHops
              .entrySet()
              .removeIf(each -> each.getValue().size() < holders.getOrDefault(each.getKey(), 0));
          keepTrapped(nextHops);
          nextHops
              .keySet()
              .forEach(id -> loops.add(new Loop(destinationId, circleFrom(id, nextHops))));
        });
    return loops;
  }

  /** What is sent to an ID that two nodes have gets out of a circle if either of them leads out. */
  private static void keepTrapped(Map<Integer, List<Integer>> nextHops) {
    for (boolean hasShrunk = true; hasShrunk; ) {
      hasShrunk = nextHops.values().removeIf(vias -> !nextHops.keySet().containsAll(vias));
    }
  }

  private static SortedSet<Integer> circleFrom(int firstId, Map<Integer, List<Integer>> nextHops) {
    List<Integer> path = new ArrayList<>();
    int id = firstId;
    while (!path.contains(id)) {
      path.add(id);
      id = Objects.requireNonNull(nextHops.get(id)).get(0);
    }
    return new TreeSet<>(path.subList(path.indexOf(id), path.size()));
  }
}
