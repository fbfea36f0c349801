package org.d3sync.internal.lab.bench;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.d3sync.internal.lab.network.Seeds;
import org.d3sync.internal.lab.network.Tally;
import org.d3sync.internal.lab.scenario.Action;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.ScenarioBuilder;
import org.d3sync.internal.lab.scenario.ScenarioRun;
import org.d3sync.internal.lab.scenario.Testbed;
import org.d3sync.internal.lab.scenario.VirtualTestbed;
import org.jspecify.annotations.Nullable;

/**
 * A situation whose settling time is measured, on the nRF24 with 10 ms slots, α = 0.2, ±50 ppm and
 * 200 µs of jitter.
 *
 * @param nodes all that ever run
 * @param action what happens to the last node, or the last half, once the ring has settled
 */
public record ConvergenceCase(
    String key, String label, int nodes, int slots, double loss, @Nullable Action action) {
  public static final List<ConvergenceCase> ALL =
      List.of(
          new ConvergenceCase("power_on_6", "power-on, N=6, L=60", 6, 60, 0, null),
          new ConvergenceCase("power_on_10", "power-on, N=10, L=100", 10, 100, 0, null),
          new ConvergenceCase("power_on_10_lossy", "the same with 10 % loss", 10, 100, 0.1, null),
          new ConvergenceCase("power_on_10_crowded", "power-on, N=10, L=15", 10, 15, 0, null),
          new ConvergenceCase("power_on_20", "power-on, N=20, L=200", 20, 200, 0, null),
          new ConvergenceCase("join_11", "an 11th node joins, L=100", 11, 100, 0, Action.START),
          new ConvergenceCase("die_11", "one of 11 dies, L=100", 11, 100, 0, Action.KILL),
          new ConvergenceCase("merge_10", "two halves of 5 merge, L=100", 10, 100, 0, Action.HEAL),
          new ConvergenceCase("join_21", "a 21st node joins, L=200", 21, 200, 0, Action.START),
          new ConvergenceCase("stop_21", "one of 21 stops cleanly, L=200", 21, 200, 0, Action.STOP),
          new ConvergenceCase("die_21", "one of 21 dies, L=200", 21, 200, 0, Action.KILL));

  /** Time for the nodes of a placed ring to confirm each other and learn that nothing is lost. */
  private static final int WARM_UP_FRAMES = 20;

  /** A ring that has been in TDM for less when the run ends may be only passing through. */
  private static final int HOLD_FRAMES = 20;

  /** Sums up a row of seeds, and calls {@code progress} after each. */
  public Row measure(ComparedRule rule, long firstSeed, int trials, Runnable progress) {
    LongFunction<OptionalLong> trial =
        seed -> {
          OptionalLong frames = measure(rule, seed);
          progress.run();
          return frames;
        };
    long[] settled =
        Seeds.map(firstSeed, trials, trial).stream().flatMapToLong(OptionalLong::stream).toArray();
    return Row.of(key)
        .with("label", label)
        .with("rule", rule.key())
        .with("settled", settled.length)
        .withMeanAndMax("mean_frames", "max_frames", LongStream.of(settled).asDoubleStream());
  }

  /** Returns the frames from the event until the ring has settled, unless it has not by the end. */
  OptionalLong measure(ComparedRule rule, long seed) {
    int ample = rule.ampleFrames(nodes);
    int from = action == null ? 0 : isPlaced() ? WARM_UP_FRAMES : ample;
    int to = from + ample + HOLD_FRAMES;
    Scenario scenario = scenario(rule, seed, from, to).build();
    try (Testbed bed = new VirtualTestbed(scenario, seed)) {
      Tally tally = bed.tally(from, to);
      ScenarioRun.play(scenario, bed);
      return tally.settledFrame().stream()
          .map(frame -> frame - from)
          .filter(frames -> frames <= ample)
          .findFirst();
    }
  }

  /** Halves power on by themselves, since placed nodes would share their slot edges. */
  private boolean isPlaced() {
    return action != null && action != Action.HEAL;
  }

  /** Returns each node's slot before the event, which is the same for every rule. */
  private List<Integer> settledPhases(long seed) {
    Random random = new Random(new SplittableRandom(seed).nextLong());
    int apart = action == Action.START ? 1 : 0;
    List<Integer> phases = new ArrayList<>(fairRing(nodes - apart, random));
    // A node that starts later chooses its own slot.
    phases.addAll(Collections.nCopies(apart, 0));
    return phases;
  }

  /** Draws a TDM ring: where it begins, and which of its gaps have the spare slots. */
  private List<Integer> fairRing(int members, Random random) {
    List<Integer> gaps = new ArrayList<>();
    for (int i = 0; i < members; i++) {
      gaps.add(slots / members + (i < slots % members ? 1 : 0));
    }
    Collections.shuffle(gaps, random);
    List<Integer> phases = new ArrayList<>();
    int phase = random.nextInt(slots);
    for (int gap : gaps) {
      phases.add(phase);
      phase = (phase + gap) % slots;
    }
    return phases;
  }

  private ScenarioBuilder scenario(ComparedRule rule, long seed, int eventFrame, int frames) {
    ScenarioBuilder ring =
        ScenarioBuilder.DEFAULTS
            .with("network.slots", slots)
            .with("network.rule", rule.key())
            .with("sim.drift_ppm", 50)
            .with("sim.jitter", "200us")
            .with("sim.nodes", nodes)
            .with("sim.frames", frames)
            .with("sim.loss", loss);
    if (action == null) {
      return ring;
    }
    if (action == Action.HEAL) {
      Map<String, ?> half = Map.of("nodes", IntStream.range(nodes / 2, nodes).toArray());
      return ring.event(0, Action.PARTITION, half).event(eventFrame, action, Map.of());
    }
    return ring.with("sim.phases", settledPhases(seed))
        .event(eventFrame, action, Map.of("nodes", List.of(nodes - 1)));
  }
}
