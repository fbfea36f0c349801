package org.d3sync.internal.lab.bench;

import java.util.List;
import java.util.stream.LongStream;
import org.d3sync.internal.lab.network.Seeds;
import org.d3sync.internal.lab.network.Tally;
import org.d3sync.internal.lab.network.TrialResult;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.ScenarioBuilder;
import org.d3sync.internal.lab.scenario.ScenarioRun;
import org.d3sync.internal.lab.scenario.VirtualTestbed;

/** Times the simulator on the emulated nRF24, with 12 slots of 5 ms for each node. */
public final class SimSpeed {
  private static final int SLOTS_PER_NODE = 12;

  /** By then all nodes have joined, and every table has its final size. */
  private static final int SETTLING_FRAMES = 30;

  private static final int TRIAL_NODES = 10;
  private static final int TRIALS_PER_CORE = 4;

  private SimSpeed() {}

  /**
   * Runs a network on one core for as many frames as give about this many receptions. The heap is
   * read after a collection.
   */
  public static Row run(int nodes, long receptions, long seed) {
    Scenario scenario = ring(nodes, receptions);
    int frames = scenario.spec().frames();
    try (VirtualTestbed bed = new VirtualTestbed(scenario, seed)) {
      Tally timed = bed.tally(SETTLING_FRAMES, SETTLING_FRAMES + frames);
      bed.runTo(SETTLING_FRAMES);
      long heapBefore = Heap.liveBytes();
      long startNanos = System.nanoTime();
      bed.runTo(SETTLING_FRAMES + frames);
      double wallNanos = (double) (System.nanoTime() - startNanos);
      long heapGrowthBytes = Heap.liveBytes() - heapBefore;
      return new Row()
          .with("nodes", nodes)
          .with("frames", frames)
          .with(
              "times_real_time",
              (double) (frames * scenario.spec().network().frameNanos()) / wallNanos)
          .with("reception_ns", wallNanos / (double) timed.receptions())
          .with("heap_growth_bytes", heapGrowthBytes);
    }
  }

  /** Runs the same trials one after another and on all cores, with about this many receptions. */
  public static Row trials(long receptions, long firstSeed) {
    int cores = Runtime.getRuntime().availableProcessors();
    int trials = TRIALS_PER_CORE * cores;
    Scenario scenario = ring(TRIAL_NODES, receptions / trials);
    long startNanos = System.nanoTime();
    List<TrialResult> inTurn =
        LongStream.range(0, trials).mapToObj(i -> trial(scenario, firstSeed + i)).toList();
    long middleNanos = System.nanoTime();
    List<TrialResult> together = Seeds.map(firstSeed, trials, seed -> trial(scenario, seed));
    double speedUp =
        (double) (middleNanos - startNanos) / (double) (System.nanoTime() - middleNanos);
    return new Row()
        .with("cores", cores)
        .with("parallel_speed_up", speedUp)
        .with("parallel_same_results", inTurn.equals(together));
  }

  private static TrialResult trial(Scenario scenario, long seed) {
    try (VirtualTestbed bed = new VirtualTestbed(scenario, seed)) {
      Tally tally = bed.tally(0, scenario.spec().frames());
      ScenarioRun.play(scenario, bed);
      return TrialResult.of(bed.network(), seed, tally);
    }
  }

  private static Scenario ring(int nodes, long receptions) {
    return ScenarioBuilder.DEFAULTS
        .with("network.slots", SLOTS_PER_NODE * nodes)
        .with("network.slot", "5ms")
        .with("sim.nodes", nodes)
        .with("sim.frames", Math.max(1, receptions / ((long) nodes * (nodes - 1))))
        .build();
  }
}
