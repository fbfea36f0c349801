package org.d3sync.internal.lab.scenario;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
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
    Set<Loop> loops = loopsIn(nodes.stream().map(reports::apply).toList());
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

  private static Set<Loop> loopsIn(List<NodeReport> reports) {
    Map<Integer, Map<Integer, Integer>> nextHopsByDestination = new TreeMap<>();
    for (NodeReport report : reports) {
      for (RouteState route : report.routes()) {
        nextHopsByDestination
            .computeIfAbsent(route.id(), id -> new TreeMap<>())
            .put(report.id(), route.via());
      }
    }
    Set<Loop> loops = new LinkedHashSet<>();
    nextHopsByDestination.forEach(
        (destinationId, nextHops) -> {
          Set<Integer> visited = new HashSet<>();
          for (int firstId : nextHops.keySet()) {
            List<Integer> path = new ArrayList<>();
            Integer id = firstId;
            while (id != null && visited.add(id)) {
              path.add(id);
              id = nextHops.get(id);
            }
            if (path.contains(id)) {
              loops.add(
                  new Loop(
                      destinationId, new TreeSet<>(path.subList(path.indexOf(id), path.size()))));
            }
          }
        });
    return loops;
  }
}
