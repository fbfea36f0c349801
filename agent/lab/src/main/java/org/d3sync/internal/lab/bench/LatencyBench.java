package org.d3sync.internal.lab.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.ScenarioBuilder;
import org.d3sync.internal.lab.scenario.VirtualTestbed;
import org.d3sync.internal.lab.topology.Shape;
import org.d3sync.internal.lab.traffic.Latencies;

/** How long a short message takes from its offer to its arrival, on the nRF24 at 10 % loss. */
public final class LatencyBench {
  private static final int START_FRAME = 64;
  private static final int STOP_FRAME = 600;

  /** No whole number of frames, so that offers come at all points of the frame. */
  private static final double PERIOD_FRAMES = 1.37;

  private static final ScenarioBuilder RING =
      ScenarioBuilder.DEFAULTS.with("sim.loss", 0.1).with("sim.drift_ppm", 50);
  private static final ScenarioBuilder MESH = RING.with("network.rule", "mesh");
  private static final ScenarioBuilder LINE = MESH.on(Shape.LINE.plan(), 5);

  private LatencyBench() {}

  public static List<Row> measure(long seed) {
    List<Row> rows = new ArrayList<>();
    for (boolean reliable : List.of(false, true)) {
      rows.add(measure(RING, 1, 60, 10_000_000, reliable, seed));
      rows.add(measure(RING, 1, 18, 2_500_000, reliable, seed));
      rows.add(measure(MESH, 1, 60, 10_000_000, reliable, seed));
      rows.add(measure(LINE, 4, 60, 10_000_000, reliable, seed));
      rows.add(measure(LINE, 4, 12, 5_000_000, reliable, seed));
    }
    return rows;
  }

  private static Row measure(
      ScenarioBuilder network, int hops, int slots, long slotNanos, boolean reliable, long seed) {
    int nodes = network.build().spec().nodes();
    String every = (long) (PERIOD_FRAMES * (double) (slots * slotNanos)) + "ns";
    Scenario scenario =
        network
            .with("network.slots", slots)
            .with("network.slot", slotNanos + "ns")
            .traffic(
                Map.of(
                    "from",
                    List.of(nodes - 1),
                    "to",
                    0,
                    "reliable",
                    reliable,
                    "every",
                    every,
                    "start",
                    START_FRAME,
                    "stop",
                    STOP_FRAME))
            .build();
    try (VirtualTestbed bed = new VirtualTestbed(scenario, seed)) {
      bed.runTo(STOP_FRAME + START_FRAME);
      Latencies latencies = bed.network().users().ledger().latencies();
      return new Row()
          .with("rule", scenario.spec().ruleKey())
          .with("nodes", nodes)
          .with("slots", slots)
          .with("slot_ns", slotNanos)
          .with("hops", hops)
          .with("reliable", reliable)
          .with("latency_p50_ns", Objects.requireNonNull(latencies.quantileNanos(0.5)))
          .with("latency_p99_ns", Objects.requireNonNull(latencies.quantileNanos(0.99)));
    }
  }
}
