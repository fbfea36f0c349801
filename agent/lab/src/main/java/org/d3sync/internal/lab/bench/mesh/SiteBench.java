package org.d3sync.internal.lab.bench.mesh;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.d3sync.internal.lab.bench.Heap;
import org.d3sync.internal.lab.bench.Row;
import org.d3sync.internal.lab.scenario.ScenarioBuilder;
import org.d3sync.internal.lab.scenario.VirtualTestbed;
import org.d3sync.internal.lab.topology.Sites;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.sim.Links;
import org.d3sync.internal.sim.physics.Position;
import org.d3sync.internal.sim.physics.Terrain;

/** What a packet and a node cost the host on a small and a large site of one density. */
public final class SiteBench {
  private static final double SPACING_METRES = 20;
  private static final int TIMED_FROM_FRAME = 48;
  private static final int TIMED_BEACONS = 16_000;

  private SiteBench() {}

  public static List<Row> measure(long seed) {
    measure(10, 10, false, seed); // Lets the JVM compile.
    return List.of(
        measure(10, 10, false, seed), measure(40, 25, false, seed), measure(10, 10, true, seed));
  }

  private static Row measure(int columns, int rows, boolean withFlows, long seed) {
    int nodes = columns * rows;
    ScenarioBuilder mesh = Meshes.wide(site(columns, rows, seed)).with("sim.loss", 0);
    if (withFlows) {
      mesh = mesh.traffic(Map.of("to", 0, "every", "60s", "start", TIMED_FROM_FRAME / 2));
    }
    long emptyBytes = Heap.liveBytes();
    try (VirtualTestbed bed = new VirtualTestbed(mesh.build(), seed)) {
      Links links = bed.network().simulation().air().links();
      bed.runTo(TIMED_FROM_FRAME);
      AtomicLong packets = new AtomicLong();
      AtomicLong disturbed = new AtomicLong();
      AtomicLong receptions = new AtomicLong();
      bed.observe(
          packet -> {
            packets.incrementAndGet();
            disturbed.addAndGet(links.disturbedBy(packet.sender()));
            receptions.addAndGet(packet.receptions());
          });
      Map<Long, Long> before = cpuNanosByThread();
      bed.runTo(TIMED_FROM_FRAME + TIMED_BEACONS / nodes);
      long cpuNanos =
          cpuNanosByThread().entrySet().stream()
              .mapToLong(
                  thread ->
                      Math.max(0, thread.getValue() - before.getOrDefault(thread.getKey(), 0L)))
              .sum();
      return Row.of(nodes + " positions, " + (withFlows ? "a flow from each" : "beacons only"))
          .with("disturbed_nodes", disturbed.doubleValue() / packets.doubleValue())
          .with("receptions", receptions.doubleValue() / packets.doubleValue())
          .with("packet_cpu_ns", (double) cpuNanos / packets.doubleValue())
          .with("node_heap_bytes", (Heap.liveBytes() - emptyBytes) / nodes);
    }
  }

  /** One node at a random spot in each square of a grid. */
  private static TopologyPlan site(int columns, int rows, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<Position> positions = new ArrayList<>();
    for (int row = 0; row < rows; row++) {
      for (int column = 0; column < columns; column++) {
        positions.add(
            new Position(
                SPACING_METRES * (column + random.nextDouble()),
                SPACING_METRES * (row + random.nextDouble()),
                0));
      }
    }
    Sites sites = new Sites(Collections.nCopies(positions.size(), ""), positions, null);
    return TopologyPlan.Placed.of("site", sites, Terrain.RURAL.pathLoss(), List.of());
  }

  /**
   * A simulation moves from thread to thread. The collector and the compiler are not among them.
   */
  private static Map<Long, Long> cpuNanosByThread() {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    return LongStream.of(threads.getAllThreadIds())
        .boxed()
        .collect(Collectors.toMap(id -> id, threads::getThreadCpuTime));
  }
}
