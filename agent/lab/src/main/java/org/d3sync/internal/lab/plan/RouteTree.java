package org.d3sync.internal.lab.plan;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.d3sync.internal.sim.RadioLink;
import org.d3sync.internal.sim.Topology;

/**
 * Each node's cheapest way to a gateway, in one draw of the links. A link costs its expected
 * transmissions.
 */
final class RouteTree {
  static final int NONE = -1;

  /** The mesh uses far worse links, but a plan does not count on one. */
  private static final double LEAST_ROUND_TRIP = 0.25;

  private final int[] parents;
  private final double[] costs;
  private final double[] hopCosts;

  /** {@code without} is a node that is taken to be dead, or {@link #NONE}. */
  RouteTree(Topology links, List<Integer> gateways, int without) {
    int nodes = links.nodes();
    parents = new int[nodes];
    costs = new double[nodes];
    hopCosts = new double[nodes];
    Arrays.fill(parents, NONE);
    Arrays.fill(costs, Double.POSITIVE_INFINITY);
    gateways.forEach(gateway -> costs[gateway] = 0);
    BitSet done = new BitSet();
    for (int nearest = nearest(done); nearest != NONE; nearest = nearest(done)) {
      done.set(nearest);
      if (nearest != without) {
        offerWaysThrough(nearest, links);
      }
    }
  }

  private int nearest(BitSet done) {
    return IntStream.range(0, costs.length)
        .filter(node -> !done.get(node) && reaches(node))
        .boxed()
        .min(Comparator.comparingDouble(node -> costs[node]))
        .orElse(NONE);
  }

  private void offerWaysThrough(int relay, Topology links) {
    double[] back = new double[costs.length];
    links.linksTo(relay).forEach(link -> back[link.from()] = link.pdr());
    for (RadioLink link : links.linksFrom(relay)) {
      double roundTrip = link.pdr() * back[link.to()];
      if (roundTrip >= LEAST_ROUND_TRIP && costs[relay] + 1 / roundTrip < costs[link.to()]) {
        hopCosts[link.to()] = 1 / roundTrip;
        costs[link.to()] = costs[relay] + 1 / roundTrip;
        parents[link.to()] = relay;
      }
    }
  }

  boolean reaches(int node) {
    return Double.isFinite(costs[node]);
  }

  List<Integer> unreached() {
    return IntStream.range(0, costs.length).filter(node -> !reaches(node)).boxed().toList();
  }

  int parentOf(int node) {
    return parents[node];
  }

  double hopCostOf(int node) {
    return hopCosts[node];
  }

  int hopsOf(int node) {
    return parents[node] == NONE ? 0 : 1 + hopsOf(parents[node]);
  }

  double longestCost() {
    return Arrays.stream(costs).filter(Double::isFinite).max().orElseThrow();
  }

  /** Returns for each node how many others send through it, or to it. */
  int[] dependants() {
    int[] counts = new int[costs.length];
    for (int parent : parents) {
      for (int relay = parent; relay != NONE; relay = parents[relay]) {
        counts[relay]++;
      }
    }
    return counts;
  }
}
