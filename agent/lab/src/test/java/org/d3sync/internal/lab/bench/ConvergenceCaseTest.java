package org.d3sync.internal.lab.bench;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.d3sync.internal.lab.network.BaselineRule;
import org.d3sync.internal.lab.network.Seeds;
import org.d3sync.internal.lab.network.SimRadio;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.mac.ring.UpdateRule;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConvergenceCaseTest {
  @ParameterizedTest
  @CsvSource({"power_on_20,11", "join_21,5", "stop_21,3", "die_21,11"})
  void sweepSettlesTwentyNodesInAFewFrames(String key, double mostFrames) {
    ConvergenceCase chosen =
        ConvergenceCase.ALL.stream().filter(each -> each.key().equals(key)).findAny().orElseThrow();
    List<Long> frames =
        Seeds.map(1, 10, seed -> chosen.measure(ComparedRule.SWEEP, seed).orElseThrow());
    assertThat(frames.stream().mapToLong(each -> each).average().orElseThrow())
        .isBetween(1.0, mostFrames);
  }

  @Test
  void classicDesyncRoundsAndBelievesThePredecessorsPreviousFiring() {
    UpdateRule rule = BaselineRule.desync(TrialSpec.of(SimRadio.NRF24, 4, 40, 0).network());
    // It uses neither the rest of the ring nor chance.
    assertThat(rule.nextBefore(10, 11, null, null)).isEqualTo(10);
    // The predecessor has moved 5 slots earlier; fresh gaps would give 13.
    assertThat(rule.nextBefore(15, 10, null, null)).isEqualTo(15);
    assertThat(rule.nextBefore(15, 10, null, null)).isEqualTo(13);
  }
}
