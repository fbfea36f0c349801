package org.d3sync.internal.lab.topology;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.sim.physics.LinkBudget;
import org.d3sync.internal.sim.wiring.LinkBudgets;
import org.jspecify.annotations.Nullable;

/**
 * What a topology needs to know of the radio that all nodes have.
 *
 * @param budget null for the ideal radio, which has no chip
 * @param frequenciesHz all that it sends on; none for the ideal radio
 */
public record Tuning(@Nullable LinkBudget budget, List<Long> frequenciesHz) {
  /** Chips and their reports of RSSI differ by several dB, and a fade can lift a packet as much. */
  private static final int TOLERATED_DB = 10;

  public static Tuning of(RadioSettings radio, double antennaGainDbi) {
    return LinkBudgets.of(radio, antennaGainDbi)
        .map(budget -> new Tuning(budget, List.of(budget.frequencyHz())))
        .orElse(new Tuning(null, List.of()));
  }

  /** Returns a complaint to follow the key's name, if no packet of this strength could arrive. */
  public Optional<String> refusalOf(OptionalDouble rssiDbm) {
    if (budget == null
        || rssiDbm.isEmpty()
        || rssiDbm.getAsDouble() >= budget.sensitivityDbm() - TOLERATED_DB) {
      return Optional.empty();
    }
    return Optional.of(
        String.format(
            Locale.ROOT,
            "is %.1f dBm, more than %d dB under the radio's sensitivity of %.1f dBm."
                + " Correct it, leave it out, or choose a slower rate or another radio",
            rssiDbm.getAsDouble(),
            TOLERATED_DB,
            budget.sensitivityDbm()));
  }
}
