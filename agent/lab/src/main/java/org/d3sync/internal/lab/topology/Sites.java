package org.d3sync.internal.lab.topology;

import java.util.List;
import org.d3sync.internal.sim.physics.Position;
import org.jspecify.annotations.Nullable;

/**
 * The places of a file of positions, in its order.
 *
 * @param names as the file has them; empty for a place without one
 * @param projection by which the file's degrees became metres; null if it was in metres
 */
public record Sites(
    List<String> names, List<Position> positions, @Nullable Projection projection) {}
