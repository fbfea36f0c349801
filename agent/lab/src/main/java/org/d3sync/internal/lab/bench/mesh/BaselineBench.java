package org.d3sync.internal.lab.bench.mesh;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.lab.bench.AirMeter;
import org.d3sync.internal.lab.bench.Row;
import org.d3sync.internal.lab.network.BaselineRule;
import org.d3sync.internal.lab.network.SimRadio;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.ScenarioBuilder;
import org.d3sync.internal.lab.scenario.VirtualTestbed;

/**
 * What saturated one-hop broadcasts deliver on the grid: under the mesh, the ring, CSMA and ALOHA.
 */
public final class BaselineBench {
  private static final int FROM_FRAME = 64;
  private static final int FRAMES = 32;

  /** Senders without a schedule need only their radios to start, and vary less. */
  private static final int UNSCHEDULED_FRAMES = 7;

  private static final ScenarioBuilder GRID = Meshes.saturated(Meshes.GRID);
  private static final List<Long> WAITS_NANOS =
      List.of(250_000L, 500_000L, 1_000_000L, 1_500_000L, 2_000_000L, 3_000_000L, 5_000_000L);

  private static final Comparator<Row> BY_ARRIVALS =
      Comparator.comparingDouble(row -> row.get("arrivals_per_s"));

  private BaselineBench() {}

  public static List<Row> measure(long seed) {
    return List.of(
        run("mesh", GRID, FROM_FRAME, FRAMES, seed),
        run("ring", GRID.with("network.rule", "d3sync"), FROM_FRAME, FRAMES, seed),
        atBest(BaselineRule.CSMA, seed),
        atBest(BaselineRule.ALOHA, seed));
  }

  private static Row atBest(BaselineRule rule, long seed) {
    return Stream.of(1, SimRadio.NRF24.settings().burstPackets())
        .map(burst -> atBestWait(rule, burst, seed))
        .max(BY_ARRIVALS)
        .orElseThrow();
  }

  /** Searches on another seed, so that the winner's luck does not enter the figure. */
  private static Row atBestWait(BaselineRule rule, int burst, long seed) {
    long bestNanos =
        WAITS_NANOS.parallelStream()
            .map(wait -> Map.entry(burst * wait, unscheduled(rule, burst, burst * wait, ~seed)))
            .max(Map.Entry.comparingByValue(BY_ARRIVALS))
            .orElseThrow()
            .getKey();
    return unscheduled(rule, burst, bestNanos, seed);
  }

  private static Row unscheduled(BaselineRule rule, int burst, long waitNanos, long seed) {
    ScenarioBuilder grid =
        GRID.with("network.rule", rule.key())
            .with("sim.backoff", Durations.format(waitNanos))
            .with("sim.burst_packets", burst);
    return run(rule.name(), grid, 1, UNSCHEDULED_FRAMES, seed)
        .with("best_mean_wait_ms", (double) waitNanos / 1e6)
        .with("best_burst", burst);
  }

  private static Row run(String name, ScenarioBuilder grid, int fromFrame, int frames, long seed) {
    Scenario scenario = grid.build();
    double seconds = (double) (frames * scenario.spec().network().frameNanos()) / 1e9;
    double[] arrivals = new double[scenario.spec().nodes()];
    try (VirtualTestbed bed = new VirtualTestbed(scenario, seed)) {
      AirMeter air = new AirMeter(bed, fromFrame, fromFrame + frames);
      bed.runTo(fromFrame);
      bed.network().judge().watchDeliveries(sender -> arrivals[sender]++);
      bed.runTo(fromFrame + frames);
      return Row.of(name)
          .with("arrivals_per_s", DoubleStream.of(arrivals).sum() / seconds)
          .with("poorest_senders_per_s", DoubleStream.of(arrivals).min().orElseThrow() / seconds)
          .with("spoilt_percent", 100 * air.spoiltDataShare());
    }
  }
}
