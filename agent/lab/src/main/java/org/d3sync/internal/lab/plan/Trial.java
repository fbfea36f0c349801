package org.d3sync.internal.lab.plan;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** A candidate with its simulations so far. It is judged by the worst of them. */
record Trial(Candidate candidate, List<Draw> draws) {
  /** What a trial falls short of, the gravest first. */
  enum Shortfall {
    DELIVERY,
    DUTY_CYCLE,
    DEADLINE,
    NONE
  }

  double deliveredShare() {
    return draws.stream().mapToDouble(Draw::deliveredShare).min().orElseThrow();
  }

  long delayNanos(int percent) {
    return draws.stream().mapToLong(draw -> draw.delayNanos(percent)).max().orElseThrow();
  }

  Draw busiest() {
    return Collections.max(draws, Comparator.comparingDouble(Draw::sendingShare));
  }

  boolean exceedsDutyCycle() {
    return busiest().sendingShare()
        > Modulation.USABLE_DUTY_SHARE * candidate.modulation().dutyShare();
  }

  Shortfall shortfall(Demand demand) {
    if (deliveredShare() < ScenarioText.MIN_DELIVERY) {
      return Shortfall.DELIVERY;
    }
    if (exceedsDutyCycle()) {
      return Shortfall.DUTY_CYCLE;
    }
    return delayNanos(Demand.PERCENT) > demand.withinNanos().orElse(Long.MAX_VALUE)
        ? Shortfall.DEADLINE
        : Shortfall.NONE;
  }

  private boolean hasMargins(Demand demand, double ampleMetres) {
    return candidate.modulation().rangeMetres() >= ampleMetres
        && delayNanos(Demand.PERCENT) <= demand.withinNanos().orElse(Long.MAX_VALUE) / 2;
  }

  /** Among those that pass, range counts more than speed while half of the deadline is to spare. */
  static Comparator<Trial> bestFirst(Demand demand, double ampleMetres) {
    return Comparator.comparing((Trial trial) -> trial.shortfall(demand))
        .reversed()
        .thenComparingDouble(trial -> -Math.min(ScenarioText.MIN_DELIVERY, trial.deliveredShare()))
        .thenComparing(trial -> !trial.hasMargins(demand, ampleMetres))
        .thenComparingLong(trial -> trial.delayNanos(Demand.PERCENT));
  }
}
