package org.d3sync.internal.lab.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.d3sync.internal.lab.network.Baseline;
import org.d3sync.internal.lab.network.BaselineRule;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.ScenarioBuilder;
import org.d3sync.internal.lab.scenario.Testbed;
import org.d3sync.internal.lab.scenario.VirtualTestbed;
import org.d3sync.internal.sim.HostCosts;
import org.d3sync.internal.sim.Transmission;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GoodputBenchTest {
  private static final long SEED = 1;
  private static final long AIRTIME_NANOS = 320_000;
  private static final long TURNAROUND_NANOS = 130_000;

  private final GoodputBench bench = new GoodputBench(SEED, 2_000_000_000);

  @ParameterizedTest
  @ValueSource(ints = {4, 10, 20})
  void theAgentsShareMostOfWhatALoneSenderDelivers(int nodes) {
    Row agents = bench.agents(nodes);

    assertThat(agents.get("packets_per_s") / bench.lonePacketsPerSecond(Baseline.Host.PRELOADS))
        .isBetween(0.85, 1.0);
    assertThat(agents.get("bits_per_s")).isGreaterThan(320_000);
    assertThat(agents.get("fairness")).isBetween(0.99, 1.0);
  }

  private double nanosForEachPacket(Baseline.Host host) {
    return 1e9
        / bench.unscheduled(1, new Baseline(BaselineRule.ALOHA, 0, 1, 1, host)).clearPerSecond();
  }

  @Test
  void aLoneSenderLosesOnlyItsWakeUpsToOneThatSpins() {
    double sleepingNanos = nanosForEachPacket(Baseline.Host.PRELOADS);
    double spinningNanos = nanosForEachPacket(Baseline.Host.SPINS);
    HostCosts host = HostCosts.PI;
    assertThat(sleepingNanos - spinningNanos)
        .isBetween((double) host.wakeNanos(), (double) (host.wakeNanos() + host.wakeSpreadNanos()));
  }

  @Test
  void theBaselinesReachTheirTextbookBest() {
    assertThat(airShare(false)).isCloseTo(1 / (2 * Math.E), within(0.02));
    // The peak of G·exp(−aG) / (G(1 + 2a) + exp(−aG)), where a is turnaround over airtime.
    assertThat(airShare(true)).isCloseTo(0.265, within(0.02));
  }

  private double airShare(boolean senses) {
    return bench.atBestWait("", senses, 20, 1).get("share_of_air");
  }

  @Test
  void csmaCollidesOnlyWithinTheTurnaround() {
    List<Long> lateNanos = new ArrayList<>();
    List<Transmission> packets = new ArrayList<>();
    Baseline csma = new Baseline(BaselineRule.CSMA, AIRTIME_NANOS, 1, 1, Baseline.Host.PRELOADS);
    Scenario scenario =
        ScenarioBuilder.DEFAULTS
            .with("sim.nodes", 5)
            .with("sim.traffic", "saturated")
            .adjusted(spec -> spec.withBaseline(csma))
            .build();
    try (Testbed bed = new VirtualTestbed(scenario, SEED)) {
      bed.observe(packets::add);
      bed.runTo(2);
    }
    for (int i = 1; i < packets.size(); i++) {
      if (packets.get(i).startNanos() < packets.get(i - 1).endNanos()) {
        lateNanos.add(packets.get(i).startNanos() - packets.get(i - 1).startNanos());
      }
    }
    assertThat(Collections.max(lateNanos))
        .isBetween(TURNAROUND_NANOS * 9 / 10, TURNAROUND_NANOS + 2 * HostCosts.PI.callNanos());
  }

  @Test
  void jainsIndexFallsWithInequality() {
    assertThat(GoodputBench.jainIndex(7, 7, 7)).isEqualTo(1);
    assertThat(GoodputBench.jainIndex(1, 3)).isEqualTo(0.8);
    assertThat(GoodputBench.jainIndex(9, 0, 0, 0)).isEqualTo(0.25);
    assertThat(GoodputBench.jainIndex(0, 0)).isZero();
  }
}
