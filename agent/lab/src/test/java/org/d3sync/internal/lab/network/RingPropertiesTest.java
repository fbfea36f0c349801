package org.d3sync.internal.lab.network;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.sim.Transmission;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The paper's invariants, checked at every firing on the air. */
class RingPropertiesTest {
  private static final int SEEDS = 6;
  private static final int FRAMES = 250;

  /** Follows the ring from a placed start, in which slot numbers are simply times. */
  private static final class Ring {
    private final int nodes;
    private final int slots;
    private final long slotNanos;
    private final List<Integer> order = new ArrayList<>();
    private final long[] firedSlot;
    private long potential = Long.MAX_VALUE;
    private boolean tdm;
    private long firings;

    Ring(TrialSpec spec) {
      nodes = spec.nodes();
      slots = spec.network().slots();
      slotNanos = spec.network().slotNanos();
      firedSlot = new long[nodes];
    }

    void fire(Transmission beacon) {
      assertThat(beacon.collided()).isFalse();
      long slot = Math.round((double) beacon.startNanos() / (double) slotNanos);
      firedSlot[beacon.sender()] = slot;
      if (!order.contains(beacon.sender())) {
        order.add(beacon.sender());
      }
      if (++firings < 2L * nodes || order.size() < nodes) {
        return;
      }
      // Gaps in the first frame's order sum to L only as long as that order is kept.
      int[] gaps = new int[nodes];
      for (int i = 0; i < nodes; i++) {
        long difference = firedSlot[order.get((i + 1) % nodes)] - firedSlot[order.get(i)];
        gaps[i] = nodes == 1 ? slots : Math.floorMod(difference, slots);
      }
      assertThat(IntStream.of(gaps).min().orElseThrow()).isPositive();
      assertThat(IntStream.of(gaps).sum()).as("sum of gaps").isEqualTo(slots);
      // V is the sum of squared distances from L/N, which differs from this by a constant.
      long now = IntStream.of(gaps).mapToLong(gap -> (long) gap * gap).sum();
      assertThat(now).as("V").isLessThanOrEqualTo(potential);
      potential = now;
      boolean fair =
          IntStream.of(gaps).allMatch(gap -> gap == slots / nodes || gap == slots / nodes + 1);
      assertThat(tdm && !fair).as("left TDM").isFalse();
      tdm = fair;
    }
  }

  @ParameterizedTest
  @CsvSource({
    "1,1", "1,7", "2,2", "2,3", "2,60", "2,61", "3,4", "5,5", "6,57", "6,60", "10,10", "10,15",
    "10,100", "16,100"
  })
  void orderSumPotentialAndTdmHold(int nodes, int slots) {
    for (SimRadio radio : List.of(SimRadio.IDEAL, SimRadio.NRF24)) {
      TrialSpec spec =
          TrialSpec.of(radio, nodes, slots, FRAMES).withStart(new Start.RandomPhases());
      Seeds.map(
          1,
          SEEDS,
          seed -> {
            Ring ring = new Ring(spec);
            TrialResult result = Trials.run(spec, seed, ring::fire);
            assertThat(ring.tdm).as("TDM at the end").isTrue();
            return assertThat(result.settledFrame()).isPresent();
          });
    }
  }

  @Test
  void theyHoldForRandomNetworksAndAlphas() {
    Seeds.map(
        1,
        100,
        seed -> {
          SplittableRandom random = new SplittableRandom(seed);
          int nodes = random.nextInt(1, 13);
          NetworkSettings network =
              new NetworkSettings(
                  "lab",
                  random.nextInt(nodes, 130),
                  10_000_000,
                  random.nextDouble(0.01, 0.99),
                  Rule.D3SYNC);
          TrialSpec spec =
              TrialSpec.of(SimRadio.IDEAL, nodes, 1, 60)
                  .withNetwork(network)
                  .withStart(new Start.RandomPhases());
          Ring ring = new Ring(spec);
          Trials.run(spec, seed, ring::fire);
          return assertThat(ring.firings).isGreaterThan(30L * nodes);
        });
  }
}
