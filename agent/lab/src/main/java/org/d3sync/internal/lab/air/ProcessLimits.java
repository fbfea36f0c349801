package org.d3sync.internal.lab.air;

import java.util.EnumSet;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.lab.network.Start;
import org.d3sync.internal.lab.network.Traffic;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.scenario.Action;
import org.d3sync.internal.lab.scenario.EventKeys;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.ScenarioEvent;

/** What a scenario cannot ask of real processes. */
public final class ProcessLimits {
  private static final int MAX_PROCESSES = 32;
  private static final long SHORTEST_STALL_NANOS = 1_000_000;
  private static final String CURE = ", or run without --processes";

  private ProcessLimits() {}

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
    if (spec.radio().isIdeal()) {
      throw refusal(source, "the ideal radio has no driver for a process to run. Choose a chip");
    }
    if (!(spec.start() instanceof Start.PowerOn)) {
      throw refusal(source, "processes find their slots by themselves. Remove phases");
    }
    if (spec.traffic() != Traffic.NONE) {
      throw refusal(
          source,
          "processes play only [[traffic]] tables. Replace traffic in [sim] by a table with every = \"saturated\" and hops = 1");
    }
    if (spec.workload().flows().stream().anyMatch(flow -> flow.terms().keeps())) {
      throw refusal(source, "each process starts with an empty store. Remove keep");
    }
    if (!spec.workload().gateways().isEmpty()) {
      throw refusal(source, "a process is a gateway only while it has a broker. Remove gateways");
    }
    for (int node = 0; node < spec.nodes(); node++) {
      int connections = AgentClient.connectionsOf(node, spec.workload().flows());
      if (connections > AgentClient.MAX_CONNECTIONS) {
        throw refusal(
            source,
            "the flows need %d connections to the socket of node %d, and the limit is %d. Use fewer ports, or give that node fewer receivers"
                .formatted(connections, node, AgentClient.MAX_CONNECTIONS));
      }
    }
    int processes = spec.nodes() - scenario.lateNodes().size();
    for (ScenarioEvent event : scenario.events()) {
      check(event);
      processes += startsNodes(event) ? event.nodes().size() : 0;
    }
    if (processes > MAX_PROCESSES) {
      throw refusal(
          source,
          "its nodes and restarts take %d processes, and the limit is %d. Use fewer"
              .formatted(processes, MAX_PROCESSES));
    }
  }

  static boolean startsNodes(ScenarioEvent event) {
    return event.action() == Action.START || event.action() == Action.RESTART;
  }

  private static void check(ScenarioEvent event) {
    Section keys = event.keys();
    if (event.action() == Action.WANDER) {
      throw keys.error(
          "a process keeps the drift that it starts with, and cannot \"wander\". Remove the event"
              + CURE);
    }
    if (event.action() == Action.PAUSE || event.action() == Action.RESUME) {
      throw keys.error("these processes have no remote control. Use \"stop\" and \"start\"" + CURE);
    }
    if (EnumSet.of(
            Action.FILL_DISK,
            Action.BREAK_DISK,
            Action.SLOW_DISK,
            Action.STOP_READING,
            Action.SET,
            Action.CHANGE_KEY)
        .contains(event.action())) {
      throw keys.error(
          "\"%s\" exists only in virtual time. Remove the event".formatted(event.action().key())
              + CURE);
    }
    if (event.action() == Action.OUTSIDER) {
      throw keys.error("an outsider exists only in virtual time. Remove the event" + CURE);
    }
    if (event.action() == Action.LATE_SEND) {
      throw keys.error(
          "a process cannot be stopped at one instruction, as \"late_send\" needs. Use \"stall\""
              + CURE);
    }
    if (event.action() == Action.STALL && keys.require(EventKeys.DURATION) < SHORTEST_STALL_NANOS) {
      throw keys.error(
          EventKeys.DURATION, "is too short for signals to time. Use 1ms or more" + CURE);
    }
  }

  private static InputException refusal(String source, String why) {
    return new InputException(source + ": " + why + CURE);
  }
}
