package org.d3sync.internal.lab.topology;

import java.util.List;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.sim.physics.LinkBudget;
import org.d3sync.internal.sim.wiring.LinkBudgets;
import org.jspecify.annotations.Nullable;

/**
 * What a topology needs to know of the radio that all nodes have.
 *
 * @param budget null for the ideal radio, which has no chip
 * @param frequenciesHz all that it sends on
 */
public record Tuning(@Nullable LinkBudget budget, List<Long> frequenciesHz) {
  public static Tuning of(RadioSettings radio, double antennaGainDbi) {
    return new Tuning(
        LinkBudgets.of(radio, antennaGainDbi).orElse(null),
        List.of(radio.emission().frequencyHz()));
  }
}
