package org.d3sync.internal.mac.neighbour;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NeighbourTest {
  private static final long SEED = 1;

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 40, 111, 112, 255, 256, 700})
  void aLinkThatWasCleanAtFirstIsJudgedAsIfEachBeaconHadBeenNoted(int cleanBeacons) {
    SplittableRandom random = new SplittableRandom(SEED);
    Neighbour neighbour = new Neighbour(1, 0, true);
    LossEstimate loss = new LossEstimate(LossEstimate.LINK_MEMORY);
    LossRuns runs = new LossRuns();

    for (int beacon = 0; beacon < cleanBeacons + 600; beacon++) {
      int missed = beacon < cleanBeacons || random.nextBoolean() ? 0 : random.nextInt(1, 6);
      neighbour.heardAfter(missed);
      loss.heardAfter(missed);
      runs.heardAfter(missed);

      String where = "seed " + SEED + ", beacon " + beacon;
      assertThat(neighbour.lossShare()).as(where).isEqualTo(loss.share());
      assertThat(neighbour.runs().misses()).as(where).isEqualTo(runs.misses());
    }
  }
}
