package org.d3sync.internal.lab.bench.mesh;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.d3sync.internal.lab.bench.Access;
import org.d3sync.internal.lab.bench.GoodputBench;
import org.d3sync.internal.lab.network.Seeds;
import org.d3sync.internal.lab.network.SimNetwork;
import org.d3sync.internal.lab.network.Traffic;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.network.Workload;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.lab.traffic.Flow;
import org.d3sync.internal.mac.Weight;

/** How well shares follow weights where all nodes hear each other. */
public final class WeightBench {
  private static final int SLOTS = 120;
  private static final int NODES = 8;
  private static final int SETTLED_FRAME = 160;
  private static final int COUNTED_FRAMES = 32;

  /** Shares count as even when none is further than this from the mean. */
  private static final double EVEN_SHARE = 0.15;

  private WeightBench() {}

  public static List<Row> measure(long seed, int seeds) {
    List<Row> rows = new ArrayList<>();
    for (List<Integer> weights :
        List.of(List.of(4, 1, 1, 1, 1), List.of(1, 2, 3, 4), List.of(16, 8, 2, 2))) {
      List<Double> errors = Seeds.map(seed, seeds, each -> worstError(weights, each));
      rows.add(
          Row.of("weights " + weights)
              .with("seeds", seeds)
              .with("mean_worst_error_percent", 100 * Meshes.mean(errors, each -> each))
              .with("worst_error_percent", 100 * Meshes.max(errors, each -> each)));
    }
    double lonePackets = lonePackets(seed);
    List<double[]> auto = Seeds.map(seed, seeds, WeightBench::auto);
    rows.add(
        Row.of("auto, one busy among 8")
            .with("seeds", seeds)
            .with("percent_of_lone_sender", 100 * Meshes.mean(auto, each -> each[0]) / lonePackets)
            .with("mean_frames_until_even", Meshes.mean(auto, each -> each[1]))
            .with("worst_frames_until_even", Meshes.max(auto, each -> each[1])));
    return rows;
  }

  private static double worstError(List<Integer> weights, long seed) {
    TrialSpec spec =
        Meshes.of(TopologyPlan.everyone(), weights.size(), SLOTS)
            .withTraffic(Traffic.NONE)
            .withWorkload(Workload.NONE.withWeights(weights));
    try (SimNetwork network = new SimNetwork(spec, seed)) {
      network.runToFrame(SETTLED_FRAME);
      WindowMeter meter = new WindowMeter(network);
      network.runToFrame(SETTLED_FRAME + COUNTED_FRAMES);
      return worstError(meter.slotsPerFrame(), weights);
    }
  }

  private static double worstError(double[] slots, List<Integer> weights) {
    double slotsPerWeight =
        DoubleStream.of(slots).sum() / weights.stream().mapToInt(weight -> weight).sum();
    return IntStream.range(0, slots.length)
        .mapToDouble(node -> Math.abs(slots[node] / (slotsPerWeight * weights.get(node)) - 1))
        .max()
        .orElseThrow();
  }

  /** Returns what a sender with no schedule at all sends in the counted time. */
  private static double lonePackets(long seed) {
    long spanNanos =
        COUNTED_FRAMES * Meshes.of(TopologyPlan.everyone(), 1, SLOTS).network().frameNanos();
    return new GoodputBench(seed, spanNanos).measure(Access.LONE, 1).packetsPerSecond()
        * (double) spanNanos
        / 1e9;
  }

  /** Returns the busy node's packets, and the frames until shares are even once all are busy. */
  private static double[] auto(long seed) {
    int allBusyFrame = 64 + COUNTED_FRAMES;
    List<Flow> flows =
        IntStream.range(0, NODES)
            .mapToObj(
                node ->
                    new Flow(
                        node,
                        Flow.EVERYONE,
                        false,
                        16,
                        Flow.SATURATED,
                        node == 0 ? 0 : allBusyFrame,
                        Long.MAX_VALUE,
                        0,
                        1,
                        Flow.NEVER))
            .toList();
    TrialSpec spec =
        Meshes.of(TopologyPlan.everyone(), NODES, SLOTS)
            .withTraffic(Traffic.NONE)
            .withWorkload(new Workload(flows, List.of(Weight.AUTO)));
    try (SimNetwork network = new SimNetwork(spec, seed)) {
      network.runToFrame(allBusyFrame - COUNTED_FRAMES);
      WindowMeter meter = new WindowMeter(network);
      network.runToFrame(allBusyFrame);
      double packets = (double) meter.dataPackets(0);
      List<Integer> equal = Collections.nCopies(NODES, 1);
      int frames =
          Meshes.framesUntil(
              network,
              allBusyFrame,
              200,
              () ->
                  worstError(
                          IntStream.range(0, NODES)
                              .mapToDouble(node -> Meshes.stateOf(network, node).windowSlots())
                              .toArray(),
                          equal)
                      <= EVEN_SHARE);
      return new double[] {packets, frames};
    }
  }
}
