package org.d3sync.internal.lab.scenario;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.d3sync.internal.lab.network.Judge;
import org.d3sync.internal.sim.Links;
import org.d3sync.internal.sim.Simulation;
import org.d3sync.internal.sim.physics.Position;
import org.d3sync.internal.sim.physics.Site;

/**
 * Walks nodes across a site, in strides that are short enough for their links to change smoothly.
 */
final class Movers {
  private static final long SHORTEST_STRIDE_NANOS = 10_000_000;

  private record Trip(Position start, Position goal, double metresPerSecond, long startNanos) {
    Position positionAt(long nowNanos) {
      return start.towards(goal, metresPerSecond * (double) (nowNanos - startNanos) / 1e9);
    }
  }

  private final Simulation simulation;
  private final Links links;
  private final Judge judge;
  private final Map<Integer, Trip> trips = new TreeMap<>();
  private long strides;

  Movers(Simulation simulation, Judge judge) {
    this.simulation = simulation;
    this.judge = judge;
    links = simulation.air().links();
  }

  /** Ends any trip of these nodes and begins another. Without a speed they are there at once. */
  void send(
      List<Integer> nodes, UnaryOperator<Position> goalFrom, Optional<Double> metresPerSecond) {
    Site site = links.site().orElseThrow();
    long nowNanos = simulation.nowNanos();
    for (int node : nodes) {
      Position here =
          trips.containsKey(node) ? trips.get(node).positionAt(nowNanos) : site.positionOf(node);
      Position goal = goalFrom.apply(here);
      trips.put(
          node,
          new Trip(
              metresPerSecond.isPresent() ? here : goal,
              goal,
              metresPerSecond.orElse(1.0),
              nowNanos));
    }
    stride(site);
  }

  private void stride(Site site) {
    long nowNanos = simulation.nowNanos();
    trips.forEach((node, trip) -> site.move(node, trip.positionAt(nowNanos)));
    links.resurvey(trips.keySet());
    judge.onLinksChanged(nowNanos);
    trips
        .entrySet()
        .removeIf(trip -> site.positionOf(trip.getKey()).equals(trip.getValue().goal()));
    long thisStride = ++strides;
    trips.entrySet().stream()
        .mapToDouble(trip -> site.strideMetres(trip.getKey()) / trip.getValue().metresPerSecond())
        .min()
        .ifPresent(
            seconds ->
                simulation.at(
                    nowNanos + Math.max(SHORTEST_STRIDE_NANOS, (long) (seconds * 1e9)),
                    () -> {
                      if (strides == thisStride) {
                        stride(site);
                      }
                    }));
  }
}
