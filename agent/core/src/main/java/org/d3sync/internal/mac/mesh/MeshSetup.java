package org.d3sync.internal.mac.mesh;

import org.d3sync.internal.mac.HopPlan;
import org.d3sync.internal.mac.Weight;

/**
 * What a mesh's MAC needs to know of its node, besides the network's settings.
 *
 * @param weight as {@link Weight} takes it
 * @param edgeErrorNanos how far a neighbour's beacon may be from this node's edges, drift aside
 * @param firingNanos the shortest slot: what a beacon and the packets that follow it take
 */
public record MeshSetup(int weight, long edgeErrorNanos, long firingNanos, HopPlan hops) {}
