package org.d3sync.internal.lab.storm;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.d3sync.internal.lab.network.Seeds;
import org.d3sync.internal.lab.scenario.Check;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.ScenarioFiles;
import org.d3sync.internal.lab.scenario.ScenarioRun;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class StormTest {
  static final int QUICK_SEEDS = 20;

  @Test
  void theFirstSeedsPass() {
    assertAllPass(1, QUICK_SEEDS, false);
  }

  @Test
  @Tag("soak")
  void manyMoreSeedsPass() {
    assertAllPass(QUICK_SEEDS + 1, 200 - QUICK_SEEDS, false);
  }

  @Test
  @Tag("soak")
  void seedsWithAKeyAndAnOutsiderPass() {
    assertAllPass(1, 30, true);
  }

  private static void assertAllPass(long firstSeed, int count, boolean alwaysSecure) {
    Seeds.map(firstSeed, count, seed -> assertThat(Storm.failures(seed, alwaysSecure)).hasSize(0));
  }

  /** Kept as files, since a seed's scenario changes whenever the storm learns a new fault. */
  static List<Path> onceFailed() {
    return ScenarioFiles.find(List.of(Path.of("src/test/resources/storms")));
  }

  @ParameterizedTest
  @MethodSource("onceFailed")
  @Tag("soak")
  void aStoredStormPasses(Path file) {
    Scenario scenario = Scenario.load(file);
    List<Check> checks = ScenarioRun.virtual(scenario, scenario.seed());
    assertThat(checks).isNotEmpty().allMatch(Check::passed);
  }
}
