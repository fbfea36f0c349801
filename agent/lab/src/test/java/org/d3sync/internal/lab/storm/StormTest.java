package org.d3sync.internal.lab.storm;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;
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
    assertOnlyKnownFailures(1, QUICK_SEEDS, false);
  }

  @Test
  @Tag("soak")
  void manyMoreSeedsPass() {
    assertOnlyKnownFailures(QUICK_SEEDS + 1, 200 - QUICK_SEEDS, false);
  }

  @Test
  @Tag("soak")
  void seedsWithAKeyAndAnOutsiderPass() {
    assertOnlyKnownFailures(1, 30, true);
  }

  /** A seed that passes again must leave the list, so that the list stays true. */
  private static void assertOnlyKnownFailures(long firstSeed, int count, boolean alwaysSecure) {
    Map<Long, List<Check>> failures = new TreeMap<>();
    Seeds.map(firstSeed, count, seed -> Map.entry(seed, Storm.failures(seed, alwaysSecure)))
        .stream()
        .filter(result -> !result.getValue().isEmpty())
        .forEach(result -> failures.put(result.getKey(), result.getValue()));
    assertThat(failures.keySet())
        .as("the seeds that fail: %s", failures)
        .containsExactlyElementsOf(
            LongStream.range(firstSeed, firstSeed + count)
                .filter(seed -> KnownFailures.hasSeed(seed, alwaysSecure))
                .boxed()
                .toList());
  }

  /** Kept as files, since a seed's scenario changes whenever the storm learns a new fault. */
  static List<Path> onceFailed() {
    return ScenarioFiles.find(List.of(Path.of("src/test/resources/storms")));
  }

  @ParameterizedTest
  @MethodSource("onceFailed")
  @Tag("soak")
  void aStoredStormPassesUnlessItIsKnownToFail(Path file) {
    Scenario scenario = Scenario.load(file);
    List<Check> checks = ScenarioRun.virtual(scenario, scenario.seed());
    assertThat(checks).isNotEmpty();
    assertThat(checks.stream().allMatch(Check::passed))
        .as("passes: %s", checks)
        .isEqualTo(!KnownFailures.has(file.getFileName().toString()));
  }
}
