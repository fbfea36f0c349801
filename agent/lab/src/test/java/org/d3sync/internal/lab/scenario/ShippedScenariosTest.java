package org.d3sync.internal.lab.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.lab.network.Seeds;
import org.d3sync.internal.lab.network.StaleUpdate;
import org.d3sync.internal.mac.ring.UpdateRule;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ShippedScenariosTest {
  /** It is long, so {@link EveryRadioTest} alone plays it, and measures its airtime too. */
  static final Path FARM = Path.of("../../docs/scenarios/farm.toml");

  /** It is long too, and {@link NetworkChangeTest} plays it. */
  static final Path FROM_ONE_DESK = Path.of("../../docs/scenarios/from-one-desk.toml");

  static List<Path> files() {
    return ScenarioFiles.find(List.of(Path.of("../../docs/scenarios"))).stream()
        .filter(
            file ->
                !file.endsWith(FARM.getFileName()) && !file.endsWith(FROM_ONE_DESK.getFileName()))
        .toList();
  }

  @ParameterizedTest
  @MethodSource("files")
  @Tag("soak")
  void passes(Path file) {
    Scenario scenario = Scenario.load(file);
    Seeds.map(
        scenario.seed(),
        scenario.trials(),
        seed ->
            assertThat(ScenarioRun.virtual(scenario, seed)).isNotEmpty().allMatch(Check::passed));
  }

  @Test
  void theStaleUpdateFailsThem() {
    List<String> failed = new ArrayList<>();
    for (String name : List.of("power-on.toml", "crowded.toml")) {
      Path file = Path.of("../../docs/scenarios", name);
      Scenario scenario = Scenario.load(file);
      try (Testbed bed =
          new VirtualTestbed(
              scenario, scenario.seed(), network -> new StaleUpdate(UpdateRule.of(network)))) {
        if (!ScenarioRun.play(scenario, bed).stream().allMatch(Check::passed)) {
          failed.add(file.getFileName().toString());
        }
      }
    }
    assertThat(failed).contains("power-on.toml", "crowded.toml");
  }
}
