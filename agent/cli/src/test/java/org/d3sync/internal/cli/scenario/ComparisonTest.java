package org.d3sync.internal.cli.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.d3sync.internal.cli.Cli;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Delay, seconds and airtime as figures, and the baselines that they are compared with. */
class ComparisonTest {
  private static final String LORA = "[radio]\nboard='waveshare-sx1262-lorawan'\nregion='EU868'\n";
  private static final String LINE =
      """
      [network]
      slots = 12
      [sim]
      topology = "line"
      nodes = 3
      frames = 100
      [[traffic]]
      from = [2]
      to = 0
      every = "200ms"
      reliable = true
      start = 60
      stop = 80
      """;

  @TempDir Path folder;

  private Cli run(String command, String text, String... flags) throws IOException {
    Path file = Files.writeString(folder.resolve("file.toml"), text);
    return Cli.run(
        Stream.concat(Stream.of(command, file.toString()), Stream.of(flags))
            .toArray(String[]::new));
  }

  private Cli experiment(String text) throws IOException {
    return run("experiment", text, "--out", folder.resolve("out").toString());
  }

  private List<Map<String, String>> trials() throws IOException {
    return ExperimentCommandTest.rows(folder.resolve("out/trials.csv"));
  }

  private static double number(Map<String, String> row, String column) {
    return Double.parseDouble(row.get(column));
  }

  private static JsonObject trialOf(Cli sim) {
    assertThat(sim.code()).as(sim.err()).isZero();
    return sim.json().getAsJsonArray("trials").get(0).getAsJsonObject();
  }

  private static String under(String rule, String text) {
    return text.replace("[network]", "[network]\nrule = '" + rule + "'");
  }

  @Test
  void framesOfUnlikeLengthAreComparedInSeconds() throws IOException {
    experiment("[network]\nslots=10\n[sim]\nnodes=2\nframes=60\n[vary]\nslot=['10ms','30ms']");

    List<Map<String, String>> rows = trials();
    assertThat(number(rows.get(0), "settled_ns"))
        .isEqualTo(number(rows.get(0), "settled_frame") * 1e8);
    assertThat(number(rows.get(1), "settled_ns"))
        .isEqualTo(number(rows.get(1), "settled_frame") * 3e8);
    assertThat(folder.resolve("out/settled_ns.svg")).content().contains("seconds until TDM");
    assertThat(folder.resolve("out/settled_frame.svg")).content().contains("differ in length");
  }

  @Test
  void keysOfTheRadioAreVariedThereEvenIfSimHasThemToo() throws IOException {
    Cli cli =
        experiment(
            "[radio]\nboard='waveshare-sx1262-lorawan'\n[network]\nslots=200\nslot='1s'\n[sim]\nnodes=1\nframes=20\n"
                + "[vary]\nregion=['EU868']\nspreading_factor=[7, 9]");

    assertThat(cli.code()).as(cli.err()).isZero();
    assertThat(
            number(trials().get(1), "busiest_duty_cycle")
                / number(trials().get(0), "busiest_duty_cycle"))
        .isBetween(2.5, 4.0);
  }

  @Test
  void loadAndRuleAreVariedAndABaselineIsJudgedOnlyByWhatItPromises() throws IOException {
    Cli cli =
        experiment(
            LINE
                + "[[expect]]\nfrom=60\nsettled_within=30\ndelivered_within=15\n"
                + "[vary]\nevery=['200ms','100ms']\nrule=['mesh','flooding']");

    assertThat(cli.code()).as(cli.out() + cli.err()).isZero();
    assertThat(cli.out()).doesNotContain("never settled");
    List<Map<String, String>> rows = trials();
    assertThat(number(rows.get(3), "deliveries"))
        .isCloseTo(2 * number(rows.get(1), "deliveries"), within(1.0));
    assertThat(rows.get(1))
        .containsEntry("delivered_share", "1")
        .containsEntry("settled", "")
        .containsEntry("tdm_frames", "");
    assertThat(number(rows.get(1), "latency_p50_ns"))
        .isLessThan(number(rows.get(0), "latency_p50_ns"));
    assertThat(folder.resolve("out/latency_p99_ns.svg")).content().contains("rule = flooding");
  }

  @ParameterizedTest
  @CsvSource({"aloha,0", "csma,0", "flooding,1"})
  void onlyFloodingRelays(String rule, double share) throws IOException {
    Cli sim = run("sim", under(rule, LINE), "--json");

    assertThat(trialOf(sim).get("delivered_share").getAsDouble()).isEqualTo(share);
    assertThat(sim.json().get("rule").getAsString()).isEqualTo(rule);
  }

  @Test
  void aFloodingNodeIsHeardAgainAfterARestart() throws IOException {
    Cli cli =
        run(
            "test",
            under("flooding", LINE)
                + "[[event]]\nframe=70\naction='restart'\nnodes=[2]\n[[expect]]\nfrom=73\nmin_delivery=1");

    assertThat(cli.code()).as(cli.out() + cli.err()).isZero();
  }

  @Test
  void aBaselineKeepsToTheDutyCycleAndTheFigureIsTheAirsOwn() throws IOException {
    Path log = folder.resolve("air.csv");
    String text =
        LORA
            + "[network]\nrule='aloha'\nslots=100\nslot='200ms'\n[sim]\nnodes=2\nbackoff='10ms'\nframes=10\n[[traffic]]\nfrom=[1]\nevery='saturated'";

    JsonObject trial = trialOf(run("sim", text, "--json", "--air-log", log.toString()));

    double airNanos =
        ExperimentCommandTest.rows(log).stream()
            .mapToDouble(row -> number(row, "end_ns") - number(row, "start_ns"))
            .sum();
    assertThat(trial.get("busiest_duty_cycle").getAsDouble())
        .isCloseTo(airNanos / 200e9, within(1e-9))
        .isBetween(0.09, 0.1);
    assertThat(run("sim", text).out())
        .containsPattern("seed 1: \\d+ deliveries, .* of its duty cycle");
  }

  @Test
  void maxLatencyIsExactAndFailsIfNothingArrives() throws IOException {
    String text = under("mesh", LINE) + "[[expect]]\nmax_latency=";
    long tailNanos =
        run("test", text + "'1h'", "--json")
            .json()
            .getAsJsonArray("scenarios")
            .get(0)
            .getAsJsonObject()
            .getAsJsonArray("trials")
            .get(0)
            .getAsJsonObject()
            .getAsJsonArray("checks")
            .get(0)
            .getAsJsonObject()
            .get("latency_p99_ns")
            .getAsLong();

    assertThat(trialOf(run("sim", text + "'1h'", "--json")).get("latency_p99_ns").getAsDouble())
        .isCloseTo((double) tailNanos, within((double) tailNanos / 100));
    assertThat(run("test", text + "'" + (tailNanos / 1000 + 1) + "us'").code()).isZero();
    assertThat(run("test", text + "'" + (tailNanos / 1000 - 1) + "us'").code()).isEqualTo(1);
    assertThat(run("test", under("csma", LINE) + "[[expect]]\nmax_latency='1h'").out())
        .contains("FAIL", "no message arrived");
  }

  @Test
  void aRingAmongHiddenNodesIsToldSo() throws IOException {
    String text = "[network]\nslots=12\n[sim]\ntopology='star'\nnodes=5\nframes=30\n";
    String cure = "Set rule = \"mesh\"";

    assertThat(run("sim", text).err()).contains("hidden nodes", cure);
    assertThat(run("test", text + "[[expect]]\nsettled_within=20").err()).contains(cure);
    assertThat(experiment(text).out()).contains(cure).doesNotContain("Raise");
    assertThat(run("sim", under("mesh", text)).err()).isEmpty();
    assertThat(run("sim", text.replace("nodes=5", "nodes=2")).err()).isEmpty();
  }

  @Test
  void aBaselineRefusesWhatItCannotDo() throws IOException {
    String flooding = under("flooding", LINE);

    assertThat(run("sim", "[network]\nrule='csma'").err()).contains("Add [[traffic]]");
    assertThat(run("sim", flooding + "[[event]]\nframe=1\naction='brownout'").err())
        .contains("runs no agent");
    assertThat(run("test", flooding + "[[expect]]\nmin_delivery=1", "--processes").err())
        .contains("only in virtual time");
    assertThat(run("check", LORA + "[network]\nrule='flooding'").err()).contains("rule must be");
  }
}
