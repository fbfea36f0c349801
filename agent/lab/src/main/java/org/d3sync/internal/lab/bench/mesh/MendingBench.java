package org.d3sync.internal.lab.bench.mesh;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.d3sync.internal.lab.bench.AirMeter;
import org.d3sync.internal.lab.bench.Row;
import org.d3sync.internal.lab.network.SimNode;
import org.d3sync.internal.lab.scenario.ScenarioBuilder;
import org.d3sync.internal.lab.scenario.VirtualTestbed;
import org.d3sync.internal.lab.traffic.FlowResult;
import org.d3sync.internal.lab.traffic.Ledger;
import org.d3sync.internal.report.Counter;

/** On the 5 × 5 grid: how soon routes mend when a relay dies, and what they cost when quiet. */
public final class MendingBench {
  private static final int NODES = 25;
  private static final int CENTRE = 12;
  private static final long FRAME_NANOS = Meshes.GRID.build().spec().network().frameNanos();
  private static final int SETTLED_FRAME = 200;
  private static final int MAX_FRAMES = 400;
  private static final int PERIOD_FRAMES = 8;
  private static final int QUIET_FRAMES = 1024;

  private MendingBench() {}

  public static List<Row> measure(long seed, int seeds) {
    return List.of(
        Meshes.frames(
            "the busiest relay's flows run again", seed, seeds, MendingBench::framesToMend),
        Row.of("upkeep of routes to four corners, without traffic")
            .with("percent_of_beacons_airtime", upkeepPercent(seed)));
  }

  /**
   * All send to a corner. Returns the mean, over the flows that crossed the relay, of the frames
   * until a message arrives that was offered after the relay's death.
   */
  private static double framesToMend(long seed) {
    List<Integer> senders = IntStream.range(1, NODES).boxed().toList();
    Map<String, ?> readings =
        CollectionBench.readings(
            senders, 0, true, PERIOD_FRAMES * FRAME_NANOS, SETTLED_FRAME + MAX_FRAMES);
    try (VirtualTestbed bed = new VirtualTestbed(Meshes.GRID.traffic(readings).build(), seed)) {
      bed.runTo(SETTLED_FRAME);
      int relay = Collections.max(senders, Comparator.comparingLong(node -> relayed(bed, node)));
      List<Integer> waiting = new ArrayList<>(senders);
      waiting.removeIf(node -> node == relay || !crosses(bed, node, relay));
      int flows = waiting.size();
      Ledger ledger = bed.network().users().ledger();
      List<FlowResult> before = ledger.results();
      bed.network().nodes().get(relay).kill();
      long sumFrames = 0;
      for (int frame = 1; frame <= MAX_FRAMES && !waiting.isEmpty(); frame++) {
        bed.runTo(SETTLED_FRAME + frame);
        sumFrames += waiting.size();
        List<FlowResult> now = ledger.results();
        waiting.removeIf(node -> now.get(node - 1).delivered() > before.get(node - 1).offered());
      }
      return (double) sumFrames / flows;
    }
  }

  private static long relayed(VirtualTestbed bed, int node) {
    return Meshes.statusOf(bed, node).counters().getOrDefault(Counter.MESSAGES_RELAYED, 0L);
  }

  private static boolean crosses(VirtualTestbed bed, int from, int relay) {
    int node = from;
    for (int hops = 0; hops < NODES && node != 0 && node != relay; hops++) {
      node =
          Meshes.statusOf(bed, node).routes().stream()
              .filter(route -> route.id() == SimNode.idOf(0))
              .mapToInt(route -> route.via() - SimNode.idOf(0))
              .findFirst()
              .orElse(0);
    }
    return node == relay;
  }

  /** One early message to each corner makes the routes. */
  private static double upkeepPercent(long seed) {
    ScenarioBuilder grid = Meshes.GRID;
    for (int corner : List.of(0, 4, 20, 24)) {
      grid = grid.traffic(CollectionBench.readings(List.of(CENTRE), corner, true, FRAME_NANOS, 1));
    }
    try (VirtualTestbed bed = new VirtualTestbed(grid.build(), seed)) {
      AirMeter air = new AirMeter(bed, SETTLED_FRAME, SETTLED_FRAME + QUIET_FRAMES);
      bed.runTo(SETTLED_FRAME + QUIET_FRAMES);
      return 100 * air.dataMillis() / air.beaconMillis();
    }
  }
}
