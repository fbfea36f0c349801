package org.d3sync.internal.lab.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.d3sync.internal.lab.network.Seeds;
import org.d3sync.internal.lab.traffic.FlowResult;
import org.d3sync.internal.mac.ring.UpdateRule;
import org.d3sync.internal.node.NodeStatus;

/** Plays scenarios for tests, with every expectation and promise checked. */
final class Played {
  private Played() {}

  /**
   * Returns the start of a mesh's scenario on the nRF24. Further keys of {@code [sim]} may follow.
   */
  static String mesh(String topology, int nodes, int frames) {
    return "[network]\nrule = 'mesh'\n[sim]\ntopology = '%s'\nnodes = %d\nframes = %d\ndrift_ppm = 20\n"
        .formatted(topology, nodes, frames);
  }

  /** Returns a table whose keys stand between semicolons. */
  static String tableOf(String name, String keys) {
    return "[[" + name + "]]\n" + keys.replace("; ", "\n") + "\n";
  }

  static void play(int seeds, String text, Consumer<VirtualTestbed> check) {
    Scenario scenario = Scenario.parse("test", text);
    Seeds.map(
        1,
        seeds,
        seed -> {
          try (VirtualTestbed bed = new VirtualTestbed(scenario, seed, UpdateRule::of)) {
            assertThat(ScenarioRun.play(scenario, bed)).allMatch(Check::passed);
            check.accept(bed);
            return seed;
          }
        });
  }

  static List<FlowResult> flows(VirtualTestbed bed) {
    return bed.ledger().results();
  }

  static NodeStatus status(VirtualTestbed bed, int node) {
    return bed.network().nodes().get(node).monitor().status();
  }

  /** Returns the fates of all flows together. */
  static Map<String, Long> fates(VirtualTestbed bed) {
    Map<String, Long> all = new TreeMap<>();
    flows(bed)
        .forEach(flow -> flow.fates().forEach((fate, count) -> all.merge(fate, count, Long::sum)));
    return all;
  }
}
