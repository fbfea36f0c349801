package org.d3sync.internal.lab.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.lab.network.SimNetwork;
import org.d3sync.internal.lab.network.SimRadio;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.network.Workload;
import org.d3sync.internal.lab.topology.Shape;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.lab.traffic.Flow;
import org.d3sync.internal.lab.traffic.Latencies;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;

/**
 * Measures how long a short message takes from its offer to its arrival, on the emulated nRF24 at
 * 10 % loss.
 */
public final class LatencyBench {
  private static final int START_FRAME = 64;
  private static final int FRAMES = 600;
  private static final int BYTES = 16;

  /** No whole number of frames, so that offers come at all points of the frame. */
  private static final double PERIOD_FRAMES = 1.37;

  /** The figures of one case. A ring has one hop. */
  public record Result(
      int nodes,
      int slots,
      long slotNanos,
      int hops,
      boolean reliable,
      long medianNanos,
      long p99Nanos) {}

  private LatencyBench() {}

  public static List<Result> measure(long seed) {
    List<Result> results = new ArrayList<>();
    for (boolean reliable : List.of(false, true)) {
      results.add(measure(Rule.D3SYNC, 6, 60, 10_000_000, reliable, seed));
      results.add(measure(Rule.D3SYNC, 6, 18, 2_500_000, reliable, seed));
      results.add(measure(Rule.MESH, 5, 60, 10_000_000, reliable, seed));
      results.add(measure(Rule.MESH, 5, 12, 5_000_000, reliable, seed));
    }
    return results;
  }

  private static Result measure(
      Rule rule, int nodes, int slots, long slotNanos, boolean reliable, long seed) {
    NetworkSettings settings =
        new NetworkSettings(
            NetworkTable.DEFAULT_NAME, slots, slotNanos, NetworkSettings.DEFAULT_ALPHA, rule);
    Flow flow =
        new Flow(
            nodes - 1,
            0,
            reliable,
            BYTES,
            (long) (PERIOD_FRAMES * (double) settings.frameNanos()),
            START_FRAME,
            FRAMES);
    TrialSpec spec =
        TrialSpec.of(SimRadio.NRF24, nodes, slots, 0)
            .withNetwork(settings)
            .withTopology(rule == Rule.MESH ? Shape.LINE.plan() : TopologyPlan.everyone())
            .withFaults(0.1, 50, 0)
            .withWorkload(Workload.NONE.withFlows(List.of(flow)));
    Latencies latencies;
    try (SimNetwork network = new SimNetwork(spec, seed)) {
      network.runToFrame(FRAMES + START_FRAME);
      latencies = network.users().ledger().latencies();
    }
    return new Result(
        nodes,
        slots,
        slotNanos,
        rule == Rule.MESH ? nodes - 1 : 1,
        reliable,
        Objects.requireNonNull(latencies.quantileNanos(0.5)),
        Objects.requireNonNull(latencies.quantileNanos(0.99)));
  }
}
