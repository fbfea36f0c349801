package org.d3sync.internal.lab.scenario;

import java.util.EnumSet;
import java.util.Set;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.lab.network.TrialSpec;

/** What a scenario cannot ask of nodes that run a baseline in place of the agent. */
final class BaselineLimits {
  /** These need an agent's commands, its checksum or its care for a failing radio. */
  private static final Set<Action> NEED_AN_AGENT =
      EnumSet.of(
          Action.PAUSE,
          Action.RESUME,
          Action.LATE_SEND,
          Action.BROWNOUT,
          Action.UNPLUG,
          Action.GARBLE,
          Action.CORRUPT,
          Action.PHANTOMS,
          Action.OUTSIDER);

  private BaselineLimits() {}

  static void check(Scenario scenario, Section sim) {
    TrialSpec spec = scenario.spec();
    if (spec.hasSchedule()) {
      return;
    }
    if (!spec.hasTraffic()) {
      throw sim.error(
          "the baseline %s sends nothing but messages. Add [[traffic]], or set traffic = \"saturated\""
              .formatted(spec.ruleKey()));
    }
    for (ScenarioEvent event : scenario.events()) {
      if (NEED_AN_AGENT.contains(event.action()) || event.keys().has(EventKeys.ID_OF)) {
        throw event
            .keys()
            .error(
                "the baseline %s runs no agent, and so cannot play this \"%s\". Remove the event, or choose another rule"
                    .formatted(spec.ruleKey(), event.action().key()));
      }
    }
  }
}
