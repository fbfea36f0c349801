package org.d3sync.internal.lab.bench.mesh;

import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import java.util.function.LongFunction;
import java.util.stream.DoubleStream;
import org.d3sync.internal.lab.bench.Row;
import org.d3sync.internal.lab.network.Seeds;
import org.d3sync.internal.lab.scenario.ScenarioBuilder;
import org.d3sync.internal.lab.scenario.Testbed;
import org.d3sync.internal.lab.scenario.VirtualTestbed;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.node.MeshState;
import org.d3sync.internal.node.NodeStatus;

/** The conditions that the mesh's figures share. */
public final class Meshes {
  static final int SLOTS = 60;
  private static final int WIDE_SLOTS = 120;
  private static final int FIELD_NODES = 50;

  /** Idle nRF24 nodes that power on together, with loss, drift and jitter. */
  static final ScenarioBuilder MESH =
      ScenarioBuilder.DEFAULTS
          .with("network.rule", "mesh")
          .with("network.slots", SLOTS)
          .with("network.slot", "10ms")
          .with("sim.loss", 0.1)
          .with("sim.drift_ppm", 50)
          .with("sim.jitter", "50us");

  static final ScenarioBuilder GRID = MESH.with("sim.topology", "grid:5x5");

  private Meshes() {}

  /** Returns a mesh with a longer frame, on links that the user has named. */
  static ScenarioBuilder wide(TopologyPlan links) {
    return MESH.with("network.slots", WIDE_SLOTS).on(links, FIELD_NODES);
  }

  static ScenarioBuilder saturated(ScenarioBuilder mesh) {
    return mesh.with("sim.traffic", "saturated");
  }

  static NodeStatus statusOf(VirtualTestbed bed, int node) {
    return bed.network().nodes().get(node).monitor().status();
  }

  /** Returns what a node that has run says of the mesh. */
  static MeshState stateOf(VirtualTestbed bed, int node) {
    return Objects.requireNonNull(statusOf(bed, node).mesh());
  }

  /** Runs from one frame until the condition holds, and returns the frames that it took. */
  static int framesUntil(Testbed bed, int fromFrame, int maxFrames, BooleanSupplier condition) {
    int frames = 0;
    while (frames < maxFrames && !condition.getAsBoolean()) {
      bed.runTo(fromFrame + ++frames);
    }
    return frames;
  }

  /** Returns the mean and the worst of a number of frames that each seed gives. */
  static Row frames(String subject, long seed, int seeds, LongFunction<Number> frames) {
    return Row.of(subject)
        .with("seeds", seeds)
        .withMeanAndMax(
            "mean_frames",
            "worst_frames",
            Seeds.map(seed, seeds, frames).stream().mapToDouble(Number::doubleValue));
  }

  /** Returns a figure of each of the trials that have a value for it. */
  static DoubleStream column(List<Row> trials, String key) {
    return trials.stream().mapToDouble(trial -> trial.get(key)).filter(Double::isFinite);
  }

  static double mean(List<Row> trials, String key) {
    return column(trials, key).average().orElse(Double.NaN);
  }

  static double orNaN(OptionalLong frame) {
    return frame.isPresent() ? (double) frame.getAsLong() : Double.NaN;
  }
}
