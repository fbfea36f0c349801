package org.d3sync.internal.lab.scenario;

import java.nio.file.Path;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.d3sync.internal.config.board.RadioPlan;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.config.syntax.TomlFile;
import org.d3sync.internal.config.syntax.TomlSchema;
import org.d3sync.internal.lab.network.SimTable;
import org.d3sync.internal.lab.network.TrialSpec;

/**
 * A checked scenario file.
 *
 * @param seed of the first trial; the others follow it
 * @param events in order of time, and within one instant in the file's order
 */
public record Scenario(
    TrialSpec spec,
    long seed,
    int trials,
    List<ScenarioEvent> events,
    List<Expectation> expectations) {

  public static final String EXPERIMENT_TABLE = "experiment";

  /** For how many frames TDM must last in an experiment's trial. */
  public static final Setting<Integer> HOLD = Setting.integer("hold", 1, SimTable.MAX_FRAMES);

  public static final TomlSchema SCHEMA =
      new TomlSchema(1)
          .table(NetworkTable.TABLE, NetworkTable.SETTINGS)
          .table(SimTable.TABLE, SimTable.SETTINGS)
          .repeatedTable(
              "event",
              Stream.of(Action.values()).flatMap(action -> action.settings().stream()).toList())
          .repeatedTable("expect", Expectation.SETTINGS)
          .repeatedTable(TrafficTable.TABLE, TrafficTable.SETTINGS)
          .table(RadioPlan.TABLE, RadioPlan.SETTINGS)
          .varying(
              VariedKeys::homeOf,
              SimTable.TABLE,
              NetworkTable.TABLE,
              TrafficTable.TABLE,
              RadioPlan.TABLE)
          .table(EXPERIMENT_TABLE, List.of(HOLD))
          .foreignTables(
              List.of("node", "mqtt"),
              "It belongs in a node file, which is for `d3sync check` and `d3sync run`.  To simulate that file, use `d3sync sim --config`");

  public static Scenario load(Path file) {
    return read(TomlFile.read(file, SCHEMA), UnaryOperator.identity());
  }

  /** Reads a scenario's text; {@code source} names it in messages. */
  public static Scenario parse(String source, String text) {
    return read(TomlFile.parse(source, text, SCHEMA), UnaryOperator.identity());
  }

  /** Reads all of a file, with flags laid over its {@code [sim]} table. */
  public static Scenario read(TomlFile file, UnaryOperator<Section> simFlags) {
    Scenario run = withoutExpectations(file, UnaryOperator.identity(), simFlags);
    for (ScenarioEvent event : run.events) {
      if (event.frame() >= run.spec.frames()) {
        throw event
            .keys()
            .error(
                EventKeys.FRAME,
                "is past the end of the run. Raise [sim] frames from " + run.spec.frames());
      }
    }
    return new Scenario(
        run.spec,
        run.seed,
        run.trials,
        run.events,
        file.tables("expect").stream()
            .map(table -> Expectation.read(table, run.spec, run.events))
            .toList());
  }

  /** Reads the network and its events. Flags may end the run before some of them. */
  public static Scenario withoutExpectations(
      TomlFile file, UnaryOperator<Section> networkFlags, UnaryOperator<Section> simFlags) {
    return withoutExpectations(file, file, networkFlags, simFlags);
  }

  /** As above, but the {@code [network]} and {@code [radio]} tables are those of {@code plan}. */
  public static Scenario withoutExpectations(
      TomlFile file,
      TomlFile plan,
      UnaryOperator<Section> networkFlags,
      UnaryOperator<Section> simFlags) {
    Section sim = simFlags.apply(file.table(SimTable.TABLE));
    Section network = networkFlags.apply(plan.table(NetworkTable.TABLE));
    TrialSpec idle =
        plan.has(RadioPlan.TABLE)
            ? SimTable.read(network, sim, RadioPlan.read(plan.table(RadioPlan.TABLE)))
            : SimTable.read(network, sim);
    TrialSpec spec =
        idle.withWorkload(
            idle.workload().withFlows(TrafficTable.read(file.tables(TrafficTable.TABLE), idle)));
    Scenario scenario =
        new Scenario(
            spec,
            sim.get(SimTable.SEED).orElse(SimTable.DEFAULT_SEED),
            sim.get(SimTable.TRIALS).orElse(1),
            file.tables("event").stream()
                .map(table -> ScenarioEvent.read(table, spec))
                .sorted(Comparator.comparingDouble(ScenarioEvent::frame))
                .toList(),
            List.of());
    scenario.checkLifeCycles();
    BaselineLimits.check(scenario, sim);
    return scenario;
  }

  /** Returns sentences about settings that cannot give what the user is likely to want. */
  public List<String> warnings() {
    return Stream.concat(HiddenNodes.warning(this).stream(), spec.warnings().stream()).toList();
  }

  /** Returns the nodes that are off at first: those whose life begins with a {@code start}. */
  public Set<Integer> lateNodes() {
    Set<Integer> seen = new HashSet<>();
    Set<Integer> late = new TreeSet<>();
    for (ScenarioEvent event : events) {
      if (EnumSet.of(Action.START, Action.RESTART, Action.KILL, Action.STOP)
          .contains(event.action())) {
        for (int node : event.nodes()) {
          if (seen.add(node) && event.action() == Action.START) {
            late.add(node);
          }
        }
      }
    }
    return late;
  }

  private void checkLifeCycles() {
    Set<Integer> off = lateNodes();
    for (ScenarioEvent event : events) {
      switch (event.action()) {
        case KILL, STOP -> off.addAll(event.nodes());
        case RESTART -> off.removeAll(event.nodes());
        case START -> {
          for (int node : event.nodes()) {
            if (!off.remove(node)) {
              throw event
                  .keys()
                  .error("node " + node + " is running already. Use \"restart\", or stop it first");
            }
          }
        }
        default -> {}
      }
    }
  }
}
