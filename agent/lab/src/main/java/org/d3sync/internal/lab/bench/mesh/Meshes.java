package org.d3sync.internal.lab.bench.mesh;

import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.ToDoubleFunction;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.lab.network.SimNetwork;
import org.d3sync.internal.lab.network.SimRadio;
import org.d3sync.internal.lab.network.Traffic;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.topology.Shape;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.node.MeshState;

/** The conditions that the mesh's figures share. */
public final class Meshes {
  public static final int SLOTS = 60;

  private static final long SLOT_NANOS = 10_000_000;
  private static final double LOSS = 0.1;
  private static final double DRIFT_PPM = 50;
  private static final long JITTER_NANOS = 50_000;

  private Meshes() {}

  /** Returns saturated nRF24 nodes that power on together, with loss, drift and jitter. */
  public static TrialSpec of(TopologyPlan topology, int nodes, int slots) {
    return TrialSpec.of(SimRadio.NRF24, nodes, slots, 0)
        .withNetwork(
            new NetworkSettings(
                NetworkTable.DEFAULT_NAME,
                slots,
                SLOT_NANOS,
                NetworkSettings.DEFAULT_ALPHA,
                Rule.MESH))
        .withTopology(topology)
        .withFaults(LOSS, DRIFT_PPM, JITTER_NANOS)
        .withTraffic(Traffic.SATURATED);
  }

  /** Returns the 5 × 5 grid. */
  public static TrialSpec grid() {
    return of(Shape.grid(5, 5), 25, SLOTS);
  }

  /** Returns what a node that has run says of the mesh. */
  static MeshState stateOf(SimNetwork network, int node) {
    return Objects.requireNonNull(network.nodes().get(node).monitor().status().mesh());
  }

  /** Runs from one frame until the condition holds, and returns the frames that it took. */
  static int framesUntil(
      SimNetwork network, int fromFrame, int maxFrames, BooleanSupplier condition) {
    int frames = 0;
    while (frames < maxFrames && !condition.getAsBoolean()) {
      network.runToFrame(fromFrame + ++frames);
    }
    return frames;
  }

  static <T> double mean(List<T> trials, ToDoubleFunction<T> figure) {
    return trials.stream().mapToDouble(figure).average().orElse(Double.NaN);
  }

  static <T> double max(List<T> trials, ToDoubleFunction<T> figure) {
    return trials.stream().mapToDouble(figure).max().orElse(Double.NaN);
  }
}
