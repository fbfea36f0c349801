package org.d3sync.internal.lab.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import org.d3sync.internal.mac.ring.UpdateRule;
import org.junit.jupiter.api.Test;

/** A sender that is offered more than the air carries. */
class OverloadTest {
  private static final String SLOW_PAIR =
      """
      [sim]
      radio = "sx127x"
      region = "EU868"
      nodes = 2
      frames = 3000
      [network]
      slots = 8
      slot = "100ms"
      [[traffic]]
      from = [1]
      to = 0
      reliable = true
      bytes = 100
      stop = 60
      """;

  @Test
  void itSaysSoUntilItsBacklogHasGoneAndLosesNothing() {
    Scenario scenario = Scenario.parse("test", SLOW_PAIR + "every = \"500ms\"\n");
    try (VirtualTestbed bed = new VirtualTestbed(scenario, 1, UpdateRule::of)) {
      bed.runTo(140);
      assertThat(bed.report(1).alarm()).isNull();
      bed.runTo(200);
      assertThat(bed.report(1).alarm()).contains("waiting for 150 frames", "Send less");
      assertThat(bed.report(0).alarm()).isNull();
      bed.runTo(3000);
      assertThat(bed.report(1).alarm()).isNull();
      assertThat(bed.ledger().results())
          .singleElement()
          .satisfies(flow -> assertThat(flow.delivered()).isPositive().isEqualTo(flow.offered()));
    }
  }
}
