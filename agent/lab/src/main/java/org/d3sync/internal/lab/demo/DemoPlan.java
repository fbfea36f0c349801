package org.d3sync.internal.lab.demo;

import java.util.Map;
import java.util.stream.IntStream;
import org.d3sync.internal.lab.scenario.Action;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.ScenarioBuilder;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;

/** Describes the demo's network. */
public final class DemoPlan {
  private DemoPlan() {}

  /**
   * Without a topology there is room for more nodes than those that start. In a mesh, those that
   * start send node 0 readings.
   */
  public static Scenario of(int nodes, Rule rule, TopologyPlan topology) {
    int room = topology.isEveryone() ? Demo.MAX_NODES : nodes;
    ScenarioBuilder demo =
        ScenarioBuilder.DEFAULTS
            .with("network.name", "demo")
            .with("network.rule", rule.key())
            .with("network.slots", Math.max(NetworkSettings.DEFAULT_SLOTS, 2 * nodes))
            .with("sim.drift_ppm", 50)
            .with("sim.jitter", "20us")
            .on(topology, room);
    if (room > nodes) {
      // A late node is off at first. The demo plays no events, so only its user starts these.
      demo = demo.event(0, Action.START, Map.of("nodes", IntStream.range(nodes, room).toArray()));
    }
    if (rule == Rule.MESH && nodes > 1) {
      int[] senders = IntStream.range(1, nodes).toArray();
      demo =
          demo.traffic(
              Map.of(
                  "from",
                  senders,
                  "to",
                  0,
                  "reliable",
                  true,
                  "bytes",
                  40,
                  "every",
                  "5s",
                  "start",
                  10));
    }
    return demo.build();
  }
}
