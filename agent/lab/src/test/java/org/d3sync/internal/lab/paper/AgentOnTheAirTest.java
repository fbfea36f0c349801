package org.d3sync.internal.lab.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.d3sync.internal.lab.network.Seeds;
import org.d3sync.internal.lab.network.SimRadio;
import org.d3sync.internal.lab.network.Start;
import org.d3sync.internal.lab.network.TrialResult;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.network.Trials;
import org.d3sync.internal.mac.ring.UpdateRule;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Whole agents, heard on the simulated air, take as long as the paper's chain. */
class AgentOnTheAirTest {
  private static final int NODES = 10;
  private static final int SLOTS = 100;
  private static final int TRIALS = 600;
  private static final TrialSpec SPEC =
      TrialSpec.of(SimRadio.IDEAL, NODES, SLOTS, 100).withStart(new Start.RandomPhases());

  @Test
  @Tag("soak")
  void agentsNeedAsManyFiringsAsTheChain() {
    List<Integer> firings = Seeds.map(1, TRIALS, AgentOnTheAirTest::firingsToTdm);
    double mean = firings.stream().mapToInt(each -> each).average().orElseThrow();
    double squares = firings.stream().mapToDouble(each -> (each - mean) * (each - mean)).sum();
    Sample air = new Sample(TRIALS, mean, Math.sqrt(squares / (TRIALS - 1)), false);
    Sample chain =
        Sample.of(
            random -> Chain.random(NODES, SLOTS, random),
            UpdateRule.of(SPEC.network()),
            20_000,
            new SplittableRandom(1));
    assertThat(air.mean())
        .as("seeds 1 to %d", TRIALS)
        .isCloseTo(
            chain.mean(), within(3 * Math.hypot(air.standardError(), chain.standardError())));
  }

  /** Nodes first move once they have heard a whole frame, so N+1 firings do not count. */
  private static int firingsToTdm(long seed) {
    List<Long> slots = new ArrayList<>();
    double slotNanos = (double) SPEC.network().slotNanos();
    TrialResult result =
        Trials.run(SPEC, seed, packet -> slots.add(Math.round(packet.startNanos() / slotNanos)));
    assertThat(result.settledFrame()).isPresent();
    assertThat(result.collisions()).isZero();
    int firings = 0;
    while (!isTdm(slots.subList(firings + 1, firings + 1 + NODES))) {
      firings++;
    }
    return firings;
  }

  private static boolean isTdm(List<Long> ring) {
    return IntStream.range(1, NODES).allMatch(i -> ring.get(i) - ring.get(i - 1) == SLOTS / NODES);
  }
}
