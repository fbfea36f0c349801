package org.d3sync.internal.lab.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleFunction;
import org.d3sync.internal.lab.network.SimRadio;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.ring.DitheredUpdate;
import org.d3sync.internal.mac.ring.UpdateRule;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.aggregator.ArgumentsAccessor;
import org.junit.jupiter.params.provider.CsvSource;

class ExperimentsTest {
  private static final long SEED = 1;

  private static PaperResults run(DoubleFunction<UpdateRule> rule, int runs) {
    return new Experiments(rule, SEED, runs).run(() -> {});
  }

  /** The values are the exact solution of the chain, found without the formula. */
  @ParameterizedTest
  @CsvSource({
    "0.2, 2.97, 6.00, 17.36, 71.65, 276.88, 531.20",
    "0.5, 5.11, 10.75, 32.56, 139.20, 546.69, 1053.35",
    "0.8, 14.04, 30.58, 95.19, 413.40, 1633.23, 3151.45"
  })
  void equation41GivesTheExactMeans(ArgumentsAccessor row) {
    int[] nodes = {3, 4, 6, 10, 16, 20};
    for (int i = 0; i < nodes.length; i++) {
      assertThat(Reference.equation41(nodes[i], row.getDouble(0)).mean())
          .isCloseTo(row.getDouble(i + 1), within(0.0051));
    }
  }

  @Test
  @Tag("soak")
  void theAgentsRuleAgreesWithinSamplingError() {
    AtomicInteger steps = new AtomicInteger();
    PaperResults results =
        new Experiments(Experiments::agentRule, SEED, 8_000).run(steps::incrementAndGet);
    assertThat(results.comparisons()).as("seed %d", SEED).hasSize(24).allMatch(Comparison::agrees);
    assertThat(results.agrees()).isTrue();
    assertThat(steps).hasValue(Experiments.steps());
    // Errors that were too wide would let anything agree.
    assertThat(results.comparisons().stream().mapToDouble(c -> c.distance() * c.distance()).sum())
        .as("chi-squared with 24 degrees of freedom")
        .isBetween(8.0, 52.0);
    double[] deviations = {19.0, 7.2, 85.8, 86.9, 28.8, 169.8};
    for (int i = 0; i < deviations.length; i++) {
      assertThat(results.randomStarts().get(i).point().sample().standardDeviation())
          .isCloseTo(deviations[i], withinPercentage(7));
    }
  }

  @Test
  void theRuleUnderTestIsTheOneThatNodesRun() {
    NetworkSettings network = TrialSpec.of(SimRadio.IDEAL, 6, 60, 1).network();
    assertThat(Experiments.agentRule(network.alpha())).isEqualTo(UpdateRule.of(network));
  }

  @Test
  void aSlightlyWrongWeightIsCaught() {
    PaperResults results = run(alpha -> new DitheredUpdate(alpha - 0.05), 2_000);
    assertThat(results.agrees()).isFalse();
    assertThat(results.worstCase()).filteredOn(each -> !each.agrees()).hasSizeGreaterThan(9);
  }

  @Test
  void aRuleWithoutDitherIsCaughtAndDoesNotRunForEver() {
    PaperResults results =
        run(
            alpha ->
                (a, b, ring, random) -> (int) Math.round(new DitheredUpdate(alpha).target(a, b)),
            Experiments.MIN_RUNS);
    assertThat(results.agrees()).isFalse();
    assertThat(results.lemma1().holds()).isFalse();
    assertThat(results.worstCase()).noneMatch(Comparison::agrees);
  }

  @Test
  void theSumOfSquaresNeverRises() {
    SplittableRandom random = new SplittableRandom(SEED);
    for (int run = 0; run < 300; run++) {
      UpdateRule rule = Experiments.agentRule(random.nextDouble(0.01, 0.99));
      Chain chain = Chain.random(random.nextInt(2, 13), random.nextInt(12, 100), random);
      int previous = Integer.MAX_VALUE;
      for (int i = 0; i < 200; i++) {
        chain.interact(rule, random);
        int squares = chain.gaps().stream().mapToInt(gap -> gap * gap).sum();
        assertThat(squares).as("seed %d, run %d", SEED, run).isLessThanOrEqualTo(previous);
        assertThat(chain.isTdm()).isEqualTo(Trace.spread(chain.gaps()) <= 1);
        previous = squares;
      }
    }
  }
}
