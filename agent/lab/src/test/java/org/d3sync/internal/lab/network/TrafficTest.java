package org.d3sync.internal.lab.network;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.mac.ring.BeaconFormat;
import org.d3sync.internal.mac.ring.UpdateRule;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class TrafficTest {
  private static TrialSpec busy(Rule rule, int nodes, int slots, double loss) {
    return TrialSpec.of(SimRadio.NRF24, nodes, slots, 0)
        .withNetwork(new NetworkSettings("lab", slots, 5_000_000, 0.2, rule))
        .withFaults(loss, 50, 0)
        .withTraffic(Traffic.SATURATED);
  }

  private static boolean isJoined(SimNetwork network, int node) {
    return network.nodes().get(node).monitor().status().phase() == Phase.JOINED;
  }

  @ParameterizedTest
  @CsvSource({"D3SYNC,4,80", "D3SYNC,7,60", "D3SYNC,6,9", "SWEEP,4,80", "SWEEP,7,60", "SWEEP,6,9"})
  @Tag("soak")
  void joinedNodesNeverOverlapFromPowerOnUnderLoss(Rule rule, int nodes, int slots) {
    assertNoOverlap(rule, nodes, slots, 1, Integer.getInteger("seeds", 15));
  }

  @Test
  void aWindowDoesNotCoverANeighbourThatMovedUpUnheard() {
    assertNoOverlap(Rule.D3SYNC, 7, 60, 113, 1);
  }

  private static void assertNoOverlap(Rule rule, int nodes, int slots, long firstSeed, int seeds) {
    Seeds.map(
        firstSeed,
        seeds,
        seed -> {
          try (SimNetwork network = new SimNetwork(busy(rule, nodes, slots, 0.1), seed)) {
            long[] busyUntilNanos = {0};
            network
                .simulation()
                .air()
                .observe(
                    packet -> {
                      if (packet.collided() && isJoined(network, packet.sender())) {
                        assertThat(packet.startNanos())
                            .as("start, node %d", packet.sender())
                            .isGreaterThanOrEqualTo(busyUntilNanos[0]);
                        busyUntilNanos[0] = packet.endNanos();
                      }
                    });
            Tally late = network.judge().tally(70, 80);
            network.runToFrame(80);
            return assertThat(late.deliveredShare()).isBetween(0.85, 0.95);
          }
        });
  }

  @ParameterizedTest
  @CsvSource({"D3SYNC,4,80", "SWEEP,4,80", "D3SYNC,6,24", "SWEEP,6,24"})
  @Tag("soak")
  void aNewcomerJoinsASaturatedNetworkWithinTwelveFramesOnAverage(Rule rule, int nodes, int slots) {
    TrialSpec spec = busy(rule, nodes + 1, slots, 0.1);
    List<Integer> frames =
        Seeds.map(
            1,
            Integer.getInteger("seeds", 20),
            seed -> {
              try (SimNetwork network = new SimNetwork(spec, seed, Set.of(nodes), UpdateRule::of)) {
                network.runToFrame(40);
                network.nodes().get(nodes).start(spec.network(), SimNode.idOf(nodes));
                int waited = 0;
                while (!isJoined(network, nodes) && waited < 200) {
                  network.runToFrame(40 + ++waited);
                }
                return waited;
              }
            });
    assertThat(frames.stream().mapToInt(waited -> waited).average().orElseThrow())
        .isLessThanOrEqualTo(12);
  }

  @ParameterizedTest
  @EnumSource(
      value = Rule.class,
      names = {"D3SYNC", "SWEEP"})
  void trafficLeavesEveryFiringWhereItWouldHaveBeen(Rule rule) {
    Seeds.map(
        1,
        8,
        seed -> {
          TrialSpec spec =
              busy(rule, 2 + (int) seed % 5, 47, 0)
                  .withFaults(0, 0, 0)
                  .withStart(new Start.RandomPhases());
          return assertThat(firings(spec, seed))
              .hasSizeGreaterThan(100)
              .isEqualTo(firings(spec.withTraffic(Traffic.NONE), seed));
        });
  }

  private static List<Long> firings(TrialSpec spec, long seed) {
    List<Long> slots = new ArrayList<>();
    try (SimNetwork network = new SimNetwork(spec, seed)) {
      network
          .simulation()
          .air()
          .observe(
              packet -> {
                if (BeaconFormat.isBeacon(packet.payload())) {
                  slots.add(
                      Math.round(
                          (double) packet.startNanos() / (double) spec.network().slotNanos()));
                }
              });
      Tally tally = network.judge().tally(0, 60);
      network.runToFrame(60);
      assertThat(tally.deliveries() > 0).isEqualTo(spec.traffic() == Traffic.SATURATED);
    }
    return slots;
  }
}
