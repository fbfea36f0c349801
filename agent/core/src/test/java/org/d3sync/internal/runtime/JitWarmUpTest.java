package org.d3sync.internal.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.d3sync.internal.mac.HopPlan;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.report.Counter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class JitWarmUpTest {
  @ParameterizedTest
  @EnumSource
  void goesThroughJoiningSettlingAndData(Rule rule) {
    assertBusy(JitWarmUp.run(rule, HopPlan.NONE));
  }

  @Test
  void hopsToo() {
    assertBusy(JitWarmUp.run(Rule.MESH, JitWarmUp.HOPS));
  }

  private static void assertBusy(List<NodeStatus> nodes) {
    assertThat(nodes)
        .hasSize(3)
        .allSatisfy(
            status -> {
              assertThat(status.settled()).isTrue();
              assertThat(status.counters().get(Counter.BEACONS_SENT)).isGreaterThan(100);
              assertThat(status.counters().get(Counter.MESSAGES_RECEIVED)).isGreaterThan(100);
            });
  }
}
