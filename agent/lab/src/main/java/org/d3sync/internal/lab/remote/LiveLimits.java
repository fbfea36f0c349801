package org.d3sync.internal.lab.remote;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.lab.network.Start;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.scenario.EventKeys;
import org.d3sync.internal.lab.scenario.Expectation;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.ScenarioEvent;

/** What real nodes cannot perform, and what their telemetry cannot judge. */
public final class LiveLimits {
  private static final String CURE = ", or run without --broker";

  private LiveLimits() {}

  /**
   * Throws an {@link InputException} at the first thing that cannot be done.
   *
   * @param source names the scenario in messages
   */
  public static void check(String source, Scenario scenario) {
    TrialSpec spec = scenario.spec();
    if (spec.baseline().isPresent()) {
      throw new InputException(
          source
              + ": the baseline "
              + spec.ruleKey()
              + " exists only in virtual time. Choose another rule"
              + CURE);
    }
    if (!(spec.start() instanceof Start.PowerOn)) {
      throw new InputException(
          source + ": real nodes find their slots by themselves. Remove phases" + CURE);
    }
    if (spec.hasTraffic()) {
      throw new InputException(
          source
              + ": remote control cannot make nodes send data. Remove traffic and min_delivery"
              + CURE);
    }
    if (!spec.topology().isEveryone()) {
      throw new InputException(source + ": real nodes hear whom they hear. Remove topology" + CURE);
    }
    Set<Integer> lossy = new HashSet<>();
    scenario.events().forEach(event -> check(event, spec, lossy));
    for (Expectation expectation : scenario.expectations()) {
      if (expectation.keys().has(Expectation.MAX_COLLISIONS)) {
        throw expectation
            .keys()
            .error(
                Expectation.MAX_COLLISIONS,
                "cannot be judged from telemetry: no node sees packets overlap. Use min_tdm"
                    + CURE);
      }
    }
  }

  /** Keeps in {@code lossy} the receivers that a loss event is in force at. */
  private static void check(ScenarioEvent event, TrialSpec spec, Set<Integer> lossy) {
    Section keys = event.keys();
    switch (event.action()) {
      case STOP, DEAF -> {}
      case START -> {
        if (keys.has(EventKeys.ID_OF)) {
          throw keys.error(
              EventKeys.ID_OF, "cannot be done: a real node keeps its ID. Remove it" + CURE);
        }
      }
      case LOSS -> lossy.addAll(checkLoss(event, spec));
      case MEND -> {
        lossy.removeAll(event.nodes());
        if (!lossy.isEmpty()) {
          throw keys.error(
              EventKeys.NODES,
              "must name every node that has loss, which a real node cannot end for some senders only. Name them all"
                  + CURE);
        }
      }
      case KILL, RESTART ->
          throw keys.error(
              "real nodes cannot perform \"%s\": remote control does not end an agent. Use \"stop\" and \"start\"%s"
                  .formatted(event.action().key(), CURE));
      default ->
          throw keys.error(
              "real nodes cannot perform \"%s\", only stop, start, deaf, loss and mend. Remove the event%s"
                  .formatted(event.action().key(), CURE));
    }
  }

  /** Returns the receivers. */
  private static List<Integer> checkLoss(ScenarioEvent event, TrialSpec spec) {
    Section keys = event.keys();
    if (keys.get(EventKeys.BURST).orElse(1.0) > 1) {
      throw keys.error(
          EventKeys.BURST,
          "cannot be done: a real node drops each packet by itself. Remove it" + CURE);
    }
    List<Integer> receivers = EventKeys.nodes(keys, EventKeys.HEARD_BY, spec.nodes());
    for (int receiver : receivers) {
      if (event.nodes().stream().filter(sender -> sender != receiver).count() < spec.nodes() - 1) {
        throw keys.error(
            EventKeys.NODES,
            "cannot be done: a real node drops packets of all senders alike. Name only the receivers, in heard_by"
                + CURE);
      }
    }
    return receivers;
  }
}
