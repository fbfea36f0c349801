package org.d3sync.internal.lab.network;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.ScenarioBuilder;
import org.d3sync.internal.lab.scenario.VirtualTestbed;
import org.d3sync.internal.lab.topology.Shape;
import org.d3sync.internal.lab.traffic.FlowResult;
import org.d3sync.internal.sim.Transmission;
import org.junit.jupiter.api.Test;

class BaselineTest {
  private static final long SEED = 1;

  /** Node 3 of a line of four sends ten messages of three packets each. */
  private static FlowResult flood(Map<String, ?> receiver, Consumer<Transmission> observer) {
    Map<String, Object> flow = new HashMap<>(receiver);
    flow.putAll(Map.of("from", List.of(3), "bytes", 50, "every", "600ms", "start", 1, "stop", 11));
    Scenario scenario =
        ScenarioBuilder.DEFAULTS
            .on(Shape.LINE.plan(), 4)
            .traffic(flow)
            .with("network.rule", "flooding")
            .with("sim.backoff", "20ms")
            .with("sim.copies", 3)
            .with("sim.burst_packets", 1)
            .build();
    try (VirtualTestbed bed = new VirtualTestbed(scenario, SEED)) {
      bed.observe(observer);
      bed.runTo(14);
      return bed.network().users().ledger().results().get(0);
    }
  }

  @Test
  void aFloodReachesItsReceiverOnceAndEndsThere() {
    int[] packets = new int[4];

    FlowResult result = flood(Map.of("to", 1), packet -> packets[packet.sender()]++);

    assertThat(result.delivered()).as("seed " + SEED).isEqualTo(10);
    assertThat(packets).as("seed " + SEED).containsExactly(0, 0, 90, 90);
  }

  @Test
  void aFloodEndsAtItsHopLimit() {
    assertThat(flood(Map.of("hops", 2), packet -> {}).delivered()).as("seed " + SEED).isEqualTo(20);
  }

  @Test
  void aFloodedBroadcastReachesEveryOtherNode() {
    assertThat(flood(Map.of(), packet -> {}).delivered()).as("seed " + SEED).isEqualTo(30);
  }
}
