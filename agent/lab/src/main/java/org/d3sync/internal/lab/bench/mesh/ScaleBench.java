package org.d3sync.internal.lab.bench.mesh;

import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.lab.bench.Row;
import org.d3sync.internal.lab.network.Tally;
import org.d3sync.internal.lab.scenario.VirtualTestbed;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.sim.RadioLink;
import org.d3sync.internal.sim.Topology;

/** Whether large meshes become clean, and what a reception costs there in the host's time. */
public final class ScaleBench {
  private static final int TIMED_FROM_FRAME = 96;

  /** The same for every size, since a shorter time would mostly measure the host's noise. */
  private static final int TIMED_BEACONS = 32_000;

  private ScaleBench() {}

  public static List<Row> measure(long seed) {
    measure(10, 10, seed); // Lets the JVM compile.
    return List.of(measure(10, 10, seed), measure(40, 25, seed));
  }

  private static Row measure(int columns, int rows, long seed) {
    int nodes = columns * rows;
    int frames = TIMED_FROM_FRAME + TIMED_BEACONS / nodes;
    TopologyPlan torus = new TopologyPlan.Fixed("torus", torus(columns, rows));
    try (VirtualTestbed bed = new VirtualTestbed(Meshes.MESH.on(torus, nodes).build(), seed)) {
      Tally all = bed.tally(0, frames);
      Tally timed = bed.tally(TIMED_FROM_FRAME, frames);
      bed.runTo(TIMED_FROM_FRAME);
      long startNanos = System.nanoTime();
      bed.runTo(frames);
      double receptionNanos =
          (double) (System.nanoTime() - startNanos) / (double) timed.receptions();
      return Row.of(nodes + " nodes with six neighbours, beacons only")
          .with("clean_frame", Meshes.orNaN(all.cleanFrame()))
          .with("reception_ns", receptionNanos);
    }
  }

  /** A triangular lattice that closes on itself, so that no node is at an edge. */
  private static Topology torus(int columns, int rows) {
    List<RadioLink> links = new ArrayList<>();
    for (int node = 0; node < columns * rows; node++) {
      int right = (node + 1) % columns;
      int below = (node / columns + 1) % rows * columns;
      for (int other :
          new int[] {node / columns * columns + right, below + node % columns, below + right}) {
        links.add(RadioLink.perfect(node, other));
        links.add(RadioLink.perfect(other, node));
      }
    }
    return new Topology(columns * rows, links);
  }
}
