package org.d3sync.internal.cli.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.nio.file.Path;
import java.util.List;
import org.d3sync.internal.cli.Child;
import org.d3sync.internal.cli.Cli;
import org.d3sync.internal.cli.corpus.Corpus;
import org.d3sync.internal.lab.bench.ConvergenceCase;
import org.d3sync.internal.lab.bench.GoodputBench;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BenchCommandTest {
  private static Cli convergence(String flags) {
    return Cli.run(("bench convergence --trials 1 " + flags).split(" "));
  }

  @Test
  @Tag("soak")
  void simRunsEverySizeAndGetsTheSameResultsOnAllCores() {
    JsonObject result = Cli.run("bench", "sim", "--receptions", "10000", "--json").json();

    assertThat(result.getAsJsonArray("runs").asList())
        .allMatch(run -> Double.isFinite(run.getAsJsonObject().get("reception_ns").getAsDouble()))
        .extracting(run -> run.getAsJsonObject().get("nodes").getAsInt())
        .containsExactly(10, 100, 256);
    assertThat(result.get("parallel_same_results").getAsBoolean()).isTrue();
    Corpus.assertKeepsShape("commands/bench-sim.json", result);
  }

  /** In a child, since it changes the priority of threads. */
  @Test
  @Tag("programs")
  void timingMeasuresTheAgentAndCyclictest(@TempDir Path folder) throws Exception {
    try (Child bench = Child.d3sync(folder, "bench", "timing", "--seconds", "1", "--json")) {
      assertThat(bench.exitCode()).as(bench.output()).isZero();
      assertThat(bench.output())
          .contains("\"median_us\"", "\"p99_us\"", "\"max_us\"", "\"skipped\"")
          .containsPattern("\"cyclictest\": \\{\\s*\"count\": [1-9]|Going on without cyclictest");
    }
  }

  @Test
  void convergenceMeasuresEveryCase() {
    List<JsonElement> cases =
        convergence("--rule Sweep --json").json().getAsJsonArray("cases").asList();
    assertThat(cases)
        .hasSize(ConvergenceCase.ALL.size())
        .allMatch(entry -> entry.getAsJsonObject().get("rule").getAsString().equals("sweep"))
        .allMatch(entry -> entry.getAsJsonObject().get("mean_frames").getAsDouble() > 0);
  }

  @Test
  void convergenceHasARowForEachRuleAndSaysWhichNeverSettles() {
    assertThat(convergence("--case die_11").out())
        .containsPattern("rule +settled +mean frames +max frames")
        .containsPattern("one of 11 dies, L=100 +d3sync +1 +[0-9]+ +[0-9]+")
        .containsPattern("one of 11 dies, L=100 +sweep +1 +[0-9]+ +[0-9]+")
        .containsPattern("one of 11 dies, L=100 +desync +0 +- +-");
  }

  @Test
  void anUnknownRuleOrCaseIsRefusedWithTheChoices() {
    Cli refused = convergence("--rule aloha");
    assertThat(refused.code()).isEqualTo(2);
    assertThat(refused.err()).contains("--rule", "d3sync, sweep, desync", "aloha");
    assertThat(convergence("--case join").err()).contains("--case", "join_21");
  }

  @Test
  void goodputIsGivenAsAShareOfEachLoneSender() {
    JsonObject result = new GoodputBench(1, 500_000_000).measure(List.of(4), () -> {}).json();
    result.addProperty("schema", 1);

    List<JsonElement> rows = result.getAsJsonArray("results").asList();
    assertThat(rows)
        .extracting(row -> row.getAsJsonObject().get("method").getAsString())
        .containsExactly("lone", "lone_spinning", "d3sync", "csma", "aloha");
    double csma = figure(rows.get(3), "packets_per_s");
    assertThat(figure(rows.get(3), "share_of_lone"))
        .isEqualTo(csma / figure(rows.get(0), "packets_per_s"));
    assertThat(figure(rows.get(3), "share_of_lone_spinning"))
        .isEqualTo(csma / figure(rows.get(1), "packets_per_s"));
    assertThat(figure(result, "at_2_mbps_bits_per_s"))
        .isGreaterThan(figure(rows.get(2), "bits_per_s"));
    Corpus.assertKeepsShape("commands/bench-goodput.json", result);
  }

  private static double figure(JsonElement row, String key) {
    return row.getAsJsonObject().get(key).getAsDouble();
  }

  @Test
  @Tag("soak")
  void meshMeasuresEachChangeAndSaysWhatItLeavesOut() {
    Cli run = Cli.run("bench", "mesh", "--part", "changes,trace", "--trials", "1", "--json");

    assertThat(run.json().getAsJsonArray("changes").asList())
        .hasSize(4)
        .allSatisfy(row -> assertThat(figure(row, "worst_frames")).isBetween(1.0, 100.0));
    assertThat(run.err()).contains("trace is left out", "--trace");
  }
}
