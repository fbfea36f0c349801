package org.d3sync.internal.lab.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.mac.ring.UpdateRule;
import org.d3sync.internal.report.Counter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SerialFaultsTest {
  private static final String UNPLUG =
      "{ frame = 60.3, nodes = [1], action = 'unplug', duration = ";

  private static Scenario scenario(String radio, String events) {
    return Scenario.parse(
        "test",
        """
        network.slots = 9
        sim = { radio = "%s", nodes = 3, frames = 160 }
        event = [%s]
        expect = [{ from = 130, min_tdm = 1.0, alarm = false, phase = "joined" }]
        """
            .formatted(radio, events));
  }

  /** Asserts that the ring is whole in the end, and that node 1 had to restart its radio. */
  private static void assertNoticedAndMended(Scenario scenario) {
    for (int seed = 1; seed <= 5; seed++) {
      assertThat(ScenarioRun.virtual(scenario, seed)).as("seed %d", seed).allMatch(Check::passed);
    }
    try (VirtualTestbed bed = new VirtualTestbed(scenario, 1, UpdateRule::of)) {
      ScenarioEvent fault = scenario.events().get(0);
      bed.runTo(fault.frame());
      assertThat(radioResets(bed)).isZero();
      bed.apply(fault);
      bed.runTo(160);
      assertThat(radioResets(bed)).isPositive();
    }
  }

  private static long radioResets(VirtualTestbed bed) {
    return bed.network().nodes().get(1).monitor().status().counters().get(Counter.RADIO_RESETS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"rylr", "e22", "e32"})
  void anAgentOutlivesItsAdapter(String radio) {
    assertNoticedAndMended(scenario(radio, UNPLUG + "'20s' }"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"rylr", "e22", "e32"})
  void anAgentOutlivesAFloodOfGarbage(String radio) {
    assertNoticedAndMended(
        scenario(radio, "{ frame = 60.3, nodes = [1], action = 'garble', count = 3000 }"));
  }

  @Test
  void aNodeIsAwayForTheWholeDuration() {
    assertThat(ScenarioRun.virtual(scenario("rylr", UNPLUG + "'1000s' }"), 1))
        .anyMatch(check -> !check.passed());
  }

  @ParameterizedTest
  @ValueSource(strings = {"rylr", "e22"})
  void mendReplugsAlsoForAnAgentThatStartedWithoutItsAdapter(String radio) {
    String events =
        UNPLUG
            + "'1000s' }, { frame = 63, nodes = [1], action = 'restart' },"
            + " { frame = 70, action = 'mend' }, { frame = 100, action = 'garble' }";
    assertThat(ScenarioRun.virtual(scenario(radio, events), 1)).allMatch(Check::passed);
  }

  @ParameterizedTest
  @ValueSource(strings = {"nrf24", "ideal"})
  void otherRadiosAreRefused(String radio) {
    for (String event : new String[] {UNPLUG + "'1s' }", "{ frame = 1, action = 'garble' }"}) {
      assertThatThrownBy(() -> scenario(radio, event))
          .isInstanceOf(InputException.class)
          .hasMessageContaining("needs a radio on a serial port");
    }
  }
}
