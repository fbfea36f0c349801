package org.d3sync.internal.lab.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.d3sync.internal.lab.change.Outcome;
import org.d3sync.internal.lab.network.Seeds;
import org.d3sync.internal.lab.network.SimDesk;
import org.d3sync.internal.mac.ring.UpdateRule;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Changes of a whole network through one gateway. The testbed checks that every report is true. */
class NetworkChangeTest {
  @Test
  @Tag("soak")
  void theVineyardChangesItsModulationAndKeyAndUndoesWhatDoesNotReach() {
    Scenario scenario = Scenario.load(ShippedScenariosTest.FROM_ONE_DESK);
    try (VirtualTestbed bed = new VirtualTestbed(scenario, scenario.seed(), UpdateRule::of)) {
      BusiestHour hour = new BusiestHour(bed);
      assertThat(ScenarioRun.play(scenario, bed)).allMatch(Check::passed);
      assertThat(hour.shareOfAllowed()).isBetween(0.1, 1.0);
      SimDesk desk = bed.desk().orElseThrow();
      assertThat(desk.attempts())
          .extracting(attempt -> attempt.outcome().ok())
          .containsExactly(true, true, false);
      assertThat(desk.camps().keySet())
          .singleElement()
          .asString()
          .contains("spreading_factor=8")
          .doesNotContain("power");
      assertThat(Played.flows(bed))
          .allMatch(flow -> flow.offered() > 0 && flow.delivered() == flow.offered());
    }
  }

  @Test
  void ofTwoControllersAtOnceOnlyTheOneWhoseValuesHoldReportsSuccess() {
    String change = "frame = 80; action = 'set'; nodes = [0]; slots = ";
    Played.play(
        2,
        Played.mesh("line", 3, 600)
            + "secure = true\n"
            + Played.tableOf("event", change + 66)
            + Played.tableOf("event", change + 72)
            + "[[expect]]\nagreed = true\n",
        bed -> {
          SimDesk desk = bed.desk().orElseThrow();
          String inForce = desk.camps().keySet().iterator().next().replaceAll(", key.*", "");
          assertThat(desk.attempts())
              .extracting(SimDesk.Attempt::outcome)
              .filteredOn(Outcome::ok)
              .singleElement()
              .extracting(Outcome::message)
              .asString()
              .contains(inForce);
        });
  }

  @Test
  @Tag("soak")
  void allEndOnOneSetOfSettingsAndKeys() {
    int seeds = Integer.getInteger("change.seeds", 24);
    List<Boolean> outcomes =
        Seeds.map(
                1,
                seeds,
                seed -> {
                  Scenario scenario = Scenario.parse("storm", ChangeStorm.scenario(seed));
                  try (VirtualTestbed bed = new VirtualTestbed(scenario, seed, UpdateRule::of)) {
                    assertThat(ScenarioRun.play(scenario, bed)).allMatch(Check::passed);
                    return bed.desk().orElseThrow().attempts();
                  }
                })
            .stream()
            .flatMap(List::stream)
            .map(attempt -> attempt.outcome() != null && attempt.outcome().ok())
            .toList();
    assertThat(outcomes).contains(true, false);
  }
}
