package org.d3sync.internal.lab.scenario;

import com.google.gson.Gson;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.topology.TopologyPlan;

/**
 * Writes a scenario from code, with the keys of a scenario file and the same checks. It never
 * changes: each method returns a copy, so that cases can share a base.
 */
public final class ScenarioBuilder {
  /** The scenario of an empty file. */
  public static final ScenarioBuilder DEFAULTS = new ScenarioBuilder(Map.of(), "", spec -> spec);

  private final Map<String, Object> keys;
  private final String tables;
  private final Function<TrialSpec, TrialSpec> adjustment;

  private ScenarioBuilder(
      Map<String, Object> keys, String tables, Function<TrialSpec, TrialSpec> adjustment) {
    this.keys = keys;
    this.tables = tables;
    this.adjustment = adjustment;
  }

  /** Sets or replaces a key, which is named with its table, as in {@code sim.nodes}. */
  public ScenarioBuilder with(String key, Object value) {
    Map<String, Object> changed = new HashMap<>(keys);
    changed.put(key, value);
    return new ScenarioBuilder(changed, tables, adjustment);
  }

  /** Sets links that have been read or built already. They may decide the number of nodes. */
  public ScenarioBuilder on(TopologyPlan topology, int nodes) {
    return with("sim.nodes", topology.nodes().orElse(nodes))
        .adjusted(spec -> spec.withTopology(topology));
  }

  /** Adds a {@code [[traffic]]} table. */
  public ScenarioBuilder traffic(Map<String, ?> table) {
    return adding(TrafficTable.TABLE, table);
  }

  /** Adds an {@code [[event]]} table with these further keys. */
  public ScenarioBuilder event(double frame, Action action, Map<String, ?> more) {
    Map<String, Object> table = new HashMap<>(more);
    table.put("frame", frame);
    table.put("action", action.key());
    return adding("event", table);
  }

  /** Changes what no key of a file can say, once the keys have been read. */
  public ScenarioBuilder adjusted(UnaryOperator<TrialSpec> change) {
    return new ScenarioBuilder(keys, tables, adjustment.andThen(change));
  }

  public Scenario build() {
    Scenario read = Scenario.parse("the built-in scenario", toml(keys) + tables);
    return new Scenario(
        adjustment.apply(read.spec()), read.seed(), read.trials(), read.events(), List.of());
  }

  private ScenarioBuilder adding(String name, Map<String, ?> table) {
    return new ScenarioBuilder(keys, tables + "[[" + name + "]]\n" + toml(table), adjustment);
  }

  /** JSON's texts, numbers and lists are TOML's too. */
  private static String toml(Map<String, ?> table) {
    Gson gson = new Gson();
    return table.entrySet().stream()
        .map(entry -> entry.getKey() + " = " + gson.toJson(entry.getValue()) + "\n")
        .collect(Collectors.joining());
  }
}
