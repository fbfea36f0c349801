package org.d3sync.internal.lab.network;

import java.util.List;
import org.d3sync.internal.lab.traffic.Flow;
import org.d3sync.internal.mac.Weight;
import org.d3sync.internal.node.NodeRole;

/**
 * What the nodes' users ask of a simulated network.
 *
 * @param weights in order of node, as {@link Weight} takes them; the last holds for the rest
 * @param gateways the nodes that offer themselves as gateways
 */
public record Workload(List<Flow> flows, List<Integer> weights, List<Integer> gateways) {
  public static final Workload NONE = new Workload(List.of(), List.of(Weight.AUTO), List.of());

  public Workload withFlows(List<Flow> other) {
    return new Workload(other, weights, gateways);
  }

  public Workload withWeights(List<Integer> other) {
    return new Workload(flows, other, gateways);
  }

  public Workload withGateways(List<Integer> other) {
    return new Workload(flows, weights, other);
  }

  public NodeRole roleOf(int node) {
    return new NodeRole(weights.get(Math.min(node, weights.size() - 1)));
  }
}
