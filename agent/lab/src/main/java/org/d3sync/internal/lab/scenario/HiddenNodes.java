package org.d3sync.internal.lab.scenario;

import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.mac.PluginRule;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.sim.RadioLink;
import org.d3sync.internal.sim.Topology;

/** Finds a topology on which a ring cannot be expected to settle, however long it runs. */
public final class HiddenNodes {
  private HiddenNodes() {}

  /** Returns the cause and the cure, if the scenario's first trial has a ring on such links. */
  public static Optional<String> warning(Scenario scenario) {
    TrialSpec spec = scenario.spec();
    if (!spec.hasSchedule() || spec.network().rule().isMesh() || spec.topology().isEveryone()) {
      return Optional.empty();
    }
    Topology steady =
        spec.topology().build(spec.nodes(), scenario.seed()).without(link -> !link.isSteady());
    for (int node = 0; node < steady.nodes(); node++) {
      Set<Integer> heard =
          steady.linksTo(node).stream().map(RadioLink::from).collect(Collectors.toSet());
      for (int other : steady.conflictsOf(node)) {
        if (!heard.contains(other)) {
          return Optional.of(describe(spec, node, other));
        }
      }
    }
    return Optional.empty();
  }

  private static String describe(TrialSpec spec, int node, int hidden) {
    String cure =
        spec.network().rule() instanceof PluginRule own
            ? new PluginRule(own.name(), true).key()
            : Rule.MESH.key();
    return "the rule %s forms a ring, in which all nodes must hear each other, but this topology has hidden nodes: node %d hears little or nothing of node %d. Set rule = \"%s\""
        .formatted(spec.ruleKey(), node, hidden, cure);
  }
}
