package org.d3sync.internal.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.report.Counter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class JitWarmUpTest {
  @ParameterizedTest
  @EnumSource
  void goesThroughJoiningSettlingAndData(Rule rule) {
    assertThat(JitWarmUp.run(rule))
        .hasSize(3)
        .allSatisfy(
            status -> {
              assertThat(status.settled()).isTrue();
              assertThat(status.counters().get(Counter.BEACONS_SENT)).isGreaterThan(100);
              assertThat(status.counters().get(Counter.MESSAGES_RECEIVED)).isGreaterThan(100);
            });
  }
}
