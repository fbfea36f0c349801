package org.d3sync.internal.lab.scenario;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.TreeMap;
import org.d3sync.internal.config.SharedSettings;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.lab.change.Goal;
import org.d3sync.internal.lab.network.Traffic;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.topology.Projection;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.sim.Simulation;
import org.d3sync.internal.sim.Station;
import org.d3sync.internal.sim.physics.Position;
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
    if (action == Action.WIFI && spec.radio().isIdeal()) {
      throw table.error(
          Action.SETTING, "\"wifi\" needs a radio with a frequency. Choose one other than ideal");
    }
    if ((action == Action.LINK || action == Action.CUT)
        && spec.topology() instanceof TopologyPlan.Placed) {
      throw table.error(
          Action.SETTING,
          "\"%s\" cannot change links that follow from positions. Use \"move\", \"partition\" or \"loss\""
              .formatted(action.key()));
    }
    ScenarioEvent event =
        new ScenarioEvent(
            table.require(EventKeys.FRAME),
            action,
            EventKeys.nodes(table, EventKeys.NODES, spec.nodes()),
            table);
    if (event.changesNetwork()) {
      event.checkChange(spec);
    } else {
      event.network(spec);
    }
    if (action == Action.MOVE) {
      event.goal(spec, 0);
    }
    Optional<String> tooWeak =
        table
            .get(EventKeys.RSSI_DBM)
            .flatMap(dbm -> spec.radio().tuning().refusalOf(OptionalDouble.of(dbm)));
    if (tooWeak.isPresent()) {
      throw table.error(EventKeys.RSSI_DBM, tooWeak.get());
    }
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

  /**
   * Returns where this event moves a node, which keeps its height unless the event gives one. The
   * position is in the units of the topology.
   */
  Position goal(TrialSpec spec, double ownHeightMetres) {
    if (!(spec.topology() instanceof TopologyPlan.Placed placed)) {
      throw keys.error(
          Action.SETTING, "\"move\" needs positions. In [sim], set topology to a file of them");
    }
    List<Double> given = keys.require(EventKeys.POSITION);
    double heightMetres = given.size() > 2 ? given.get(2) : ownHeightMetres;
    Projection projection = placed.sites().projection();
    if (projection == null) {
      return new Position(given.get(0), given.get(1), heightMetres);
    }
    if (!projection.covers(given.get(0), given.get(1))) {
      throw keys.error(
          EventKeys.POSITION,
          "must be [lat, lon] in degrees, as the topology's positions are, and within %d km of them"
              .formatted(Projection.MAX_KILOMETRES));
    }
    return projection.toPosition(given.get(0), given.get(1), heightMetres);
  }

  /** Returns the index of the node whose ID this event starts a node with. */
  public int identity(int node) {
    return keys.get(EventKeys.ID_OF).orElse(node);
  }

  /** Returns whether it changes the whole network, as {@code d3sync network} does. */
  public boolean changesNetwork() {
    return action == Action.SET || action == Action.CHANGE_KEY;
  }

  private void checkChange(TrialSpec spec) {
    if (nodes.size() != 1) {
      throw keys.error(EventKeys.NODES, "must name the one node that has the broker, such as [0]");
    }
    if (!spec.radio().sealed() || !spec.hasSchedule() || spec.traffic() != Traffic.NONE) {
      throw keys.error(
          Action.SETTING,
          "\"%s\" goes over the air, and needs secure = true in [sim], a rule of d3sync's own, and no traffic = \"saturated\""
              .formatted(action.key()));
    }
  }

  /** Returns the values of a {@code set}. Without any, it restores the scenario's own. */
  Goal settings() {
    Map<String, String> values = new TreeMap<>();
    EventKeys.SHARED.forEach(
        key ->
            keys.get(key).ifPresent(text -> values.put(SharedSettings.qualified(key.key()), text)));
    return values.isEmpty() ? new Goal.Exactly(values) : new Goal.Settings(values);
  }
}
