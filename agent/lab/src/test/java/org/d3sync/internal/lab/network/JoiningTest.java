package org.d3sync.internal.lab.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.report.Counter;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class JoiningTest {
  @Test
  @Tag("soak")
  void tenNodesPoweredOnTogetherSettleFromEachOfAThousandSeeds() {
    TrialSpec spec = TrialSpec.of(SimRadio.NRF24, 10, 100, 120).withFaults(0, 50, 0);
    Seeds.map(1, 1000, seed -> assertThat(Trials.run(spec, seed).gaps()).containsOnly(10));
  }

  @ParameterizedTest
  @CsvSource({"2,1", "7,5", "14,10"})
  void nodesWithoutAFreeSlotStaySilentAndSaySo(int nodes, int slots) {
    TrialSpec spec = TrialSpec.of(SimRadio.NRF24, nodes, slots, 400).withFaults(0, 50, 0);
    Seeds.map(
        1,
        20,
        seed -> {
          Set<Integer> lateSenders = new HashSet<>();
          TrialResult result =
              Trials.run(
                  spec,
                  seed,
                  packet -> {
                    if (packet.startNanos() > 300 * spec.network().frameNanos()) {
                      assertThat(packet.collided()).isFalse();
                      lateSenders.add(packet.sender());
                    }
                  });
          assertThat(lateSenders).hasSize(slots);
          for (int node = 0; node < nodes; node++) {
            assertThat(Phase.FULL.meaning().equals(result.alarms().get(node)))
                .isEqualTo(!lateSenders.contains(node));
          }
          return result;
        });
  }

  @ParameterizedTest
  @MethodSource("org.d3sync.internal.lab.network.SimRadio#all")
  @Tag("soak")
  void everySlotCanBeUsedAtTheShortestSlotThatIsAccepted(SimRadio radio) {
    int nodes = 8;
    NetworkSettings network =
        new NetworkSettings("lab", nodes, radio.budget().shortestSlotNanos(), 0.2, Rule.D3SYNC);
    TrialSpec spec = TrialSpec.of(radio, nodes, nodes, 0).withNetwork(network).withFaults(0, 50, 0);
    Seeds.map(
        1,
        10,
        seed -> {
          try (SimNetwork running = new SimNetwork(spec, seed)) {
            Tally late = running.judge().tally(200, 600);
            running.runToFrame(200);
            long heardBefore = count(running, Counter.BEACONS_HEARD);
            long sentBefore = count(running, Counter.BEACONS_SENT);
            running.runToFrame(600);
            // A misjudged lag stretches the frames a little, so fewer than 400 may have passed.
            long sent = count(running, Counter.BEACONS_SENT) - sentBefore;
            assertThat(sent).isCloseTo(400L * nodes, withinPercentage(4));
            assertThat(late.tdmFrames()).isEqualTo(400);
            assertThat(count(running, Counter.BEACONS_SKIPPED)).isLessThan(nodes);
            return assertThat(count(running, Counter.BEACONS_HEARD) - heardBefore)
                .as("every beacon is heard by every other node")
                .isCloseTo(sent * (nodes - 1), withinPercentage(1));
          }
        });
  }

  private static long count(SimNetwork network, Counter counter) {
    return network.nodes().stream()
        .mapToLong(node -> node.monitor().status().counters().get(counter))
        .sum();
  }

  @Test
  void aGoodbyeIsActedOnAtOnce() {
    try (SimNetwork network = new SimNetwork(TrialSpec.of(SimRadio.NRF24, 4, 60, 0), 1)) {
      network.runToFrame(40);
      network.nodes().get(2).stop();
      network.runToFrame(43);
      assertThat(network.nodes().get(2).monitor().status().phase()).isEqualTo(Phase.STOPPED);
      assertThat(network.nodes().get(0).monitor().status().neighbours()).hasSize(2);
    }
  }

  @Test
  void aSeedReproducesARunExactly() {
    TrialSpec spec = TrialSpec.of(SimRadio.NRF24, 8, 20, 100).withFaults(0.2, 50, 200_000);
    List<List<Long>> starts =
        Seeds.map(
            0,
            4,
            each -> {
              List<Long> run = new ArrayList<>();
              Trials.run(spec, each / 3, packet -> run.add(packet.startNanos()));
              return run;
            });
    assertThat(starts.get(0))
        .isEqualTo(starts.get(1))
        .isEqualTo(starts.get(2))
        .isNotEqualTo(starts.get(3));
  }
}
