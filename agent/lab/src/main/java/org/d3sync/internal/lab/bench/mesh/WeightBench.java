package org.d3sync.internal.lab.bench.mesh;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.d3sync.internal.lab.bench.AirMeter;
import org.d3sync.internal.lab.bench.GoodputBench;
import org.d3sync.internal.lab.bench.Row;
import org.d3sync.internal.lab.network.Baseline;
import org.d3sync.internal.lab.network.Seeds;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.ScenarioBuilder;
import org.d3sync.internal.lab.scenario.VirtualTestbed;

/** How well shares follow weights where all nodes hear each other. */
public final class WeightBench {
  private static final int SLOTS = 120;
  private static final int NODES = 8;
  private static final int SETTLED_FRAME = 160;
  private static final int COUNTED_FRAMES = 32;
  private static final int ALL_BUSY_FRAME = 96;
  private static final int MAX_FRAMES = 200;

  /** Shares count as even when none is further than this from the mean. */
  private static final double EVEN_SHARE = 0.15;

  private static final ScenarioBuilder MESH = Meshes.MESH.with("network.slots", SLOTS);

  private WeightBench() {}

  public static List<Row> measure(long seed, int seeds) {
    return List.of(
        fixed(List.of(4, 1, 1, 1, 1), seed, seeds),
        fixed(List.of(1, 2, 3, 4), seed, seeds),
        fixed(List.of(16, 8, 2, 2), seed, seeds),
        auto(seed, seeds));
  }

  private static Row fixed(List<Integer> weights, long seed, int seeds) {
    Scenario scenario = MESH.with("sim.nodes", weights.size()).with("sim.weights", weights).build();
    List<Double> errors = Seeds.map(seed, seeds, each -> runFixed(scenario, each));
    return Row.of("weights " + weights)
        .with("seeds", seeds)
        .withMeanAndMax(
            "mean_worst_error_percent",
            "worst_error_percent",
            errors.stream().mapToDouble(error -> 100 * error));
  }

  private static double runFixed(Scenario scenario, long seed) {
    try (VirtualTestbed bed = new VirtualTestbed(scenario, seed)) {
      AirMeter air = new AirMeter(bed, SETTLED_FRAME, SETTLED_FRAME + COUNTED_FRAMES);
      bed.runTo(SETTLED_FRAME + COUNTED_FRAMES);
      return worstError(air.slotsPerFrame().toArray(), scenario.spec().workload().weights());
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

  /** Node 0 is busy from the start, and the others become so later. */
  private static Row auto(long seed, int seeds) {
    int[] others = IntStream.range(1, NODES).toArray();
    Scenario scenario =
        MESH.with("sim.nodes", NODES)
            .with("sim.weights", "auto")
            .traffic(Map.of("from", List.of(0), "every", "saturated", "hops", 1))
            .traffic(
                Map.of("from", others, "every", "saturated", "hops", 1, "start", ALL_BUSY_FRAME))
            .build();
    long spanNanos = COUNTED_FRAMES * scenario.spec().network().frameNanos();
    double loneRate =
        new GoodputBench(seed, spanNanos).lonePacketsPerSecond(Baseline.Host.PRELOADS);
    List<Row> trials = Seeds.map(seed, seeds, each -> runAuto(scenario, each));
    double busyRate = Meshes.mean(trials, "packets") * 1e9 / (double) spanNanos;
    return Row.of("auto, one busy among " + NODES)
        .with("seeds", seeds)
        .with("percent_of_lone_sender", 100 * busyRate / loneRate)
        .withMeanAndMax(
            "mean_frames_until_even", "worst_frames_until_even", Meshes.column(trials, "frames"));
  }

  private static Row runAuto(Scenario scenario, long seed) {
    try (VirtualTestbed bed = new VirtualTestbed(scenario, seed)) {
      AirMeter air = new AirMeter(bed, ALL_BUSY_FRAME - COUNTED_FRAMES, ALL_BUSY_FRAME);
      bed.runTo(ALL_BUSY_FRAME);
      return new Row()
          .with("packets", air.senders().get(0).dataPackets())
          .with("frames", Meshes.framesUntil(bed, ALL_BUSY_FRAME, MAX_FRAMES, () -> isEven(bed)));
    }
  }

  private static boolean isEven(VirtualTestbed bed) {
    DoubleStream slots =
        IntStream.range(0, NODES).mapToDouble(node -> Meshes.stateOf(bed, node).windowSlots());
    return worstError(slots.toArray(), Collections.nCopies(NODES, 1)) <= EVEN_SHARE;
  }
}
