package org.d3sync.internal.lab.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.d3sync.internal.lab.network.Seeds;
import org.d3sync.internal.lab.network.SimDesk;
import org.d3sync.internal.mac.ring.UpdateRule;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Changes of a whole network through one gateway. The testbed checks that every report is true. */
class NetworkChangeTest {
  private static final Path VINEYARD = Path.of("../../docs/scenarios/from-one-desk.toml");

  @Test
  @Tag("soak")
  void theVineyardChangesItsModulationAndKeyAndUndoesWhatDoesNotReach() {
    Scenario scenario = Scenario.load(VINEYARD);
    try (VirtualTestbed bed = new VirtualTestbed(scenario, scenario.seed(), UpdateRule::of)) {
      assertThat(ScenarioRun.play(scenario, bed)).allMatch(Check::passed);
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
  void allEndOnOneSetOfSettingsAndKeys() {
    assertAllAgree(8);
  }

  @Test
  @Tag("soak")
  void inManySeeds() {
    assertAllAgree(Integer.getInteger("change.seeds", 60));
  }

  private static void assertAllAgree(int seeds) {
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
