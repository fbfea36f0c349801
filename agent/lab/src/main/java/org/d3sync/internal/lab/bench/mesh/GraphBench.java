package org.d3sync.internal.lab.bench.mesh;

import java.util.List;
import java.util.Map;
import org.d3sync.internal.lab.bench.AirMeter;
import org.d3sync.internal.lab.bench.Row;
import org.d3sync.internal.lab.network.Seeds;
import org.d3sync.internal.lab.network.Tally;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.ScenarioBuilder;
import org.d3sync.internal.lab.scenario.VirtualTestbed;
import org.d3sync.internal.lab.topology.Shape;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.node.AirtimeLimit;
import org.d3sync.internal.sim.Topology;

/** How soon meshes of several shapes become clean from power-on, and what their nodes get. */
public final class GraphBench {
  private static final int COUNT_FROM_FRAME = 192;
  private static final int FRAMES = 288;
  private static final int TRACE_FROM_FRAME = 320;
  private static final int TRACE_FRAMES = 480;
  private static final int HOLD_HOURS = 24;

  /**
   * Two quiet frames. After so many clean ones the traffic ends, and an overlap of the windows that
   * the beacons announce counts in its place.
   */
  private static final int CLEAN_SATURATED_FRAMES = 32;

  private GraphBench() {}

  public static List<Row> graphs(long seed, int seeds) {
    TopologyPlan all = new TopologyPlan.Fixed("all", Topology.complete(10));
    return List.of(
        measure("10 that all hear each other", Meshes.MESH.on(all, 10), seed, seeds),
        measure("line of 3", Meshes.MESH.on(Shape.LINE.plan(), 3), seed, seeds),
        measure("hub and 5 leaves", Meshes.MESH.on(Shape.STAR.plan(), 6), seed, seeds),
        measure("line of 8", Meshes.MESH.on(Shape.LINE.plan(), 8), seed, seeds),
        measure("loop of 12", Meshes.MESH.on(Shape.LOOP.plan(), 12), seed, seeds),
        measure("5 x 5 grid", Meshes.GRID, seed, seeds));
  }

  public static Row field(TopologyPlan links, long seed, int seeds) {
    return measure(links.name(), Meshes.wide(links), seed, seeds);
  }

  private static Row measure(String name, ScenarioBuilder mesh, long seed, int seeds) {
    Scenario scenario = Meshes.saturated(mesh).build();
    List<Row> trials = Seeds.map(seed, seeds, each -> run(scenario, each));
    return Row.of(name)
        .with("seeds", seeds)
        .with("clean_seeds", Meshes.column(trials, "clean").count())
        .withMeanAndMax("mean_clean_frame", "worst_clean_frame", Meshes.column(trials, "clean"))
        .with("mean_settled_frame", Meshes.mean(trials, "settled"))
        .with("poorest_slots", Meshes.mean(trials, "poorest"))
        .with("reuse", Meshes.mean(trials, "slots") / scenario.spec().network().slots());
  }

  private static Row run(Scenario scenario, long seed) {
    try (VirtualTestbed bed = new VirtualTestbed(scenario, seed)) {
      Tally tally = bed.tally(0, FRAMES);
      AirMeter air = new AirMeter(bed, COUNT_FROM_FRAME, FRAMES);
      Meshes.framesUntil(
          bed,
          0,
          COUNT_FROM_FRAME,
          () -> tally.frames() - tally.cleanFrame().orElse(FRAMES) >= CLEAN_SATURATED_FRAMES);
      bed.network().stopSaturating();
      bed.runTo(FRAMES);
      double cleanFrame = Meshes.orNaN(tally.cleanFrame());
      return new Row()
          .with("clean", cleanFrame < COUNT_FROM_FRAME ? cleanFrame : Double.NaN)
          .with("settled", Meshes.orNaN(tally.settledFrame()))
          .with("poorest", air.slotsPerFrame().min().orElseThrow())
          .with("slots", air.slotsPerFrame().sum());
    }
  }

  /** Returns the receptions that are spoilt in a day of light traffic, once the grid is clean. */
  public static Row hold(long seed) {
    ScenarioBuilder grid = Meshes.GRID;
    for (int node = 0; node < 25; node++) {
      int beside = node % 5 == 0 ? node + 1 : node - 1;
      grid = grid.traffic(Map.of("from", List.of(node), "to", beside, "every", "3s"));
    }
    Scenario scenario = grid.build();
    long frames = HOLD_HOURS * AirtimeLimit.HOUR_NANOS / scenario.spec().network().frameNanos();
    int endFrame = COUNT_FROM_FRAME + (int) frames;
    try (VirtualTestbed bed = new VirtualTestbed(scenario, seed)) {
      Tally tally = bed.tally(COUNT_FROM_FRAME, endFrame);
      bed.runTo(endFrame);
      return Row.of("5 x 5 grid")
          .with("hours", HOLD_HOURS)
          .with("receptions", tally.receptions())
          .with("spoilt", tally.spoilt());
    }
  }

  /** Returns what is spoilt on measured links, with no further loss. */
  public static Row trace(TopologyPlan links, long seed, int seeds) {
    Scenario scenario = Meshes.saturated(Meshes.wide(links)).with("sim.loss", 0).build();
    List<Row> trials = Seeds.map(seed, seeds, each -> runTrace(scenario, each));
    return Row.of(links.name())
        .with("seeds", seeds)
        .withMeanAndMax(
            "mean_spoilt_percent", "worst_spoilt_percent", Meshes.column(trials, "spoilt"))
        .with("fewest_nodes_with_data", Meshes.column(trials, "senders").min().orElseThrow())
        .with("mean_slots", Meshes.mean(trials, "slots"));
  }

  private static Row runTrace(Scenario scenario, long seed) {
    try (VirtualTestbed bed = new VirtualTestbed(scenario, seed)) {
      Tally tally = bed.tally(TRACE_FROM_FRAME, TRACE_FRAMES);
      AirMeter air = new AirMeter(bed, TRACE_FROM_FRAME, TRACE_FRAMES);
      bed.runTo(TRACE_FRAMES);
      return new Row()
          .with("spoilt", 100 * tally.spoiltShare())
          .with("senders", air.senders().stream().filter(node -> node.dataPackets() > 0).count())
          .with("slots", air.slotsPerFrame().average().orElseThrow());
    }
  }
}
