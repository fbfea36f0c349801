package org.d3sync.internal.lab.scenario;

import java.util.List;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.sim.Simulation;
import org.d3sync.internal.sim.Station;
import org.d3sync.internal.sim.wiring.Emulators;

/**
 * One checked {@code [[event]]}.
 *
 * @param frame in nominal frames of true time
 * @param nodes all nodes, if the table names none
 * @param keys for the action's other values, which are known to be in range
 */
public record ScenarioEvent(double frame, Action action, List<Integer> nodes, Section keys) {

  public static ScenarioEvent read(Section table, TrialSpec spec) {
    Action action = table.require(Action.SETTING);
    table.allowOnly(action.settings(), "action \"" + action.key() + "\"");
    action.required.forEach(table::require);
    action.settings().forEach(table::get);
    EventKeys.nodes(table, EventKeys.HEARD_BY, spec.nodes());
    EventKeys.nodes(table, EventKeys.TO, spec.nodes());
    table
        .get(EventKeys.ID_OF)
        .ifPresent(node -> EventKeys.checkNode(table, EventKeys.ID_OF, node, spec.nodes()));
    if (table.has(EventKeys.EVERY)
        && table.require(EventKeys.EVERY) <= table.require(EventKeys.DURATION)) {
      throw table.error(EventKeys.EVERY, "must be longer than duration");
    }
    if (action == Action.BROWNOUT && spec.radio().isIdeal()) {
      throw table.error(
          Action.SETTING, "\"brownout\" needs a chip. Choose a radio other than ideal");
    }
    if ((action == Action.UNPLUG || action == Action.GARBLE) && !isOnUart(spec)) {
      throw table.error(
          Action.SETTING,
          "\"%s\" needs a radio on a serial port. Choose a REYAX or Ebyte modem, or use \"brownout\""
              .formatted(action.key()));
    }
    ScenarioEvent event =
        new ScenarioEvent(
            table.require(EventKeys.FRAME),
            action,
            EventKeys.nodes(table, EventKeys.NODES, spec.nodes()),
            table);
    event.network(spec);
    return event;
  }

  private static boolean isOnUart(TrialSpec spec) {
    try (Simulation probe = new Simulation(0, 0, 1)) {
      Station station = probe.addStation();
      Emulators.install(spec.radio().settings(), station);
      return station.hasUart();
    }
  }

  /** Returns the settings with which this event starts its nodes. */
  public NetworkSettings network(TrialSpec spec) {
    return NetworkTable.read(spec.plugins().checkRule(keys), spec.network(), spec.radio().budget());
  }

  /** Returns the index of the node whose ID this event starts a node with. */
  public int identity(int node) {
    return keys.get(EventKeys.ID_OF).orElse(node);
  }
}
