package org.d3sync.internal.cli.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.d3sync.internal.cli.Child;
import org.d3sync.internal.cli.Cli;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.config.syntax.TomlFile;
import org.d3sync.internal.config.syntax.VaryTable;
import org.d3sync.internal.config.syntax.Version;
import org.d3sync.internal.lab.network.SimTable;
import org.d3sync.internal.lab.scenario.Scenario;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExperimentCommandTest {
  private static final String GRID =
      """
      [network]
      slots = 24
      [sim]
      radio = "ideal"
      frames = 300
      trials = 3
      seed = 5
      [vary]
      nodes = [3, 6]
      alpha = [0.1, 0.5]
      """;

  @TempDir Path folder;

  private Cli run(String text, String... flags) throws IOException {
    Path file = Files.writeString(folder.resolve("grid.toml"), text);
    List<String> words =
        new ArrayList<>(List.of("experiment", file.toString(), "--out", out("").toString()));
    words.addAll(List.of(flags));
    return Cli.run(words.toArray(String[]::new));
  }

  private Path out(String name) {
    return folder.resolve("out").resolve(name);
  }

  /** Reads a table whose cells hold no commas. */
  static List<Map<String, String>> rows(Path csv) throws IOException {
    List<String[]> lines =
        Files.readAllLines(csv).stream().map(line -> line.split(",", -1)).toList();
    String[] header = lines.get(0);
    return lines.stream()
        .skip(1)
        .map(
            cells ->
                IntStream.range(0, header.length)
                    .boxed()
                    .collect(Collectors.toMap(i -> header[i], i -> cells[i])))
        .toList();
  }

  @Test
  void eachRowIsWhatSimGivesForItsSettingsAndEndsOnceItHasHeld() throws Exception {
    Cli cli = run(GRID, "--json");
    assertThat(cli.code()).as(cli.err()).isZero();

    List<Map<String, String>> trials = rows(out("trials.csv"));
    assertThat(trials).hasSize(12);
    for (Map<String, String> row : trials) {
      JsonObject sim =
          Cli.run(
                  "sim",
                  folder + "/grid.toml",
                  "--json",
                  "--trials",
                  "1",
                  "--seed",
                  row.get("seed"),
                  "--nodes",
                  row.get("nodes"),
                  "--alpha",
                  row.get("alpha"))
              .json()
              .getAsJsonArray("trials")
              .get(0)
              .getAsJsonObject();
      int settledFrame = sim.get("settled_frame").getAsInt();
      assertThat(row)
          .containsEntry("settled_frame", String.valueOf(settledFrame))
          .containsEntry("frames_run", String.valueOf(settledFrame + 20));
    }
    double mean =
        trials.subList(9, 12).stream()
            .mapToInt(row -> Integer.parseInt(row.get("settled_frame")))
            .average()
            .orElseThrow();
    Map<String, String> last = rows(out("summary.csv")).get(3);
    assertThat(last)
        .containsEntry("nodes", "6")
        .containsEntry("alpha", "0.5")
        .containsEntry("settled", "3");
    assertThat(Double.parseDouble(last.get("settled_frame_mean")))
        .isBetween(mean - 1e-6, mean + 1e-6)
        .isGreaterThan(Double.parseDouble(last.get("settled_frame_ci95_low")))
        .isLessThan(Double.parseDouble(last.get("settled_frame_ci95_high")));
    assertThat(cli.json().getAsJsonArray("summary")).hasSize(4);
    assertThat(out("experiment.toml")).hasContent(GRID);
    assertThat(out("experiment.json")).content().contains(Version.current(), "\"first_seed\": 5");
    assertThat(plotText("settled_frame.svg")).contains("nodes", "α = 0.1", "α = 0.5", "3 trials");
  }

  private String plotText(String name) throws Exception {
    return DocumentBuilderFactory.newDefaultInstance()
        .newDocumentBuilder()
        .parse(out(name).toFile())
        .getDocumentElement()
        .getTextContent();
  }

  @Test
  void trialsThatNeverSettleShowInTablesPlotAndOutput() throws Exception {
    Cli cli = run("[sim]\nradio='ideal'\nnodes=3\nframes=60\ntrials=2\n[vary]\nslots=[12, 2]");

    assertThat(cli.code()).isZero();
    assertThat(cli.out()).contains("0 of 2", "2 trials never settled");
    assertThat(rows(out("trials.csv")).get(3))
        .containsEntry("settled", "false")
        .containsEntry("settled_frame", "")
        .containsEntry("frames_run", "60");
    assertThat(rows(out("summary.csv")).get(1))
        .containsEntry("unsettled", "2")
        .containsEntry("settled_frame_mean", "")
        .containsEntry("settled_frame_median", "");
    assertThat(plotText("settled_frame.svg")).contains("unsettled", "never settled");
    assertThat(out("settled_frame.svg")).content().containsOnlyOnce("fill='#0072b2'>2</text>");
  }

  @Test
  void anEmptyFileIsRefused() throws IOException {
    Cli cli = run("\n");

    assertThat(cli.code()).isEqualTo(2);
    assertThat(cli.err()).contains("is empty");
  }

  @Test
  void aHoldThatTheLastFrameCutsShortIsNoSettling() throws IOException {
    run("[sim]\nradio='ideal'\nnodes=2\nframes=60\n[experiment]\nhold=60");

    Map<String, String> row = rows(out("trials.csv")).get(0);
    assertThat(Integer.parseInt(row.get("tdm_frames"))).isGreaterThan(30);
    assertThat(row).containsEntry("settled", "false");
  }

  @Test
  void aTrialWaitsForItsEventsAndExpectations() throws IOException {
    Cli cli =
        run(
            """
            [sim]
            radio = "ideal"
            nodes = 3
            frames = 400
            [[event]]
            frame = 100
            action = "stop"
            nodes = [1]
            [[expect]]
            to = 200
            min_tdm = 1
            """);

    Map<String, String> row = rows(out("trials.csv")).get(0);
    assertThat(Integer.parseInt(row.get("settled_frame"))).isBetween(101, 130);
    assertThat(row).containsEntry("frames_run", "200");
    assertThat(row.get("failures")).contains("TDM at least 100 %");
    assertThat(cli.code()).isEqualTo(1);
  }

  @Test
  void aRunResumesFromALogThatWasCutInMidLineAndMayGrow() throws IOException {
    run(GRID);
    String whole = Files.readString(out("trials.csv"));
    List<String> log = Files.readAllLines(out("trials.jsonl"));
    Files.writeString(
        out("trials.jsonl"),
        String.join("\n", log.subList(0, 5)) + "\n" + log.get(5).substring(0, 30));
    Files.delete(out("trials.csv"));

    assertThat(run(GRID).err()).contains("5 of 12 trials found");
    assertThat(out("trials.csv")).hasContent(whole);
    assertThat(Files.readAllLines(out("trials.jsonl"))).containsExactlyInAnyOrderElementsOf(log);

    assertThat(run(GRID.replace("[3, 6]", "[3, 4, 6]"), "--trials", "4").err())
        .contains("12 of 24 trials found");
    assertThat(rows(out("trials.csv"))).hasSize(24);
  }

  @Test
  void otherResultsAreNeitherMixedInNorOverwritten() throws IOException {
    Files.createDirectory(out(""));
    Files.writeString(out("summary.csv"), "mine");
    assertThat(run(GRID).err()).contains("summary.csv would be overwritten");
    assertThat(out("summary.csv")).hasContent("mine");
    Files.delete(out("summary.csv"));

    run(GRID);
    Cli other = run(GRID.replace("slots = 24", "slots = 30"));
    assertThat(other.code()).isEqualTo(2);
    assertThat(other.err()).contains("another experiment", "settings");
    assertThat(out("experiment.toml")).hasContent(GRID);
  }

  @Test
  void everyKeyOfBothTablesCanBeVaried() {
    for (Setting<?> key :
        Stream.concat(SimTable.SETTINGS.stream(), NetworkTable.SETTINGS.stream()).toList()) {
      TomlFile file = TomlFile.parse("", "[vary]\n" + key.key() + " = [1]", Scenario.SCHEMA);
      TomlFile varied = VaryTable.combinations(file).get(0).file();
      assertThat(varied.table("sim").has(key) || varied.table("network").has(key))
          .as(key.key())
          .isTrue();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "nodes = 4 | grid.toml:2: nodes in [vary] must be a list",
        "nodes = [] | must be a list",
        "nodes = [4, 4] | lists 4 twice",
        "node = [4] | Did you mean nodes?",
        "action = [1] | Only keys of [sim], [network], [[traffic]], [radio]",
        "alpha = [0.5, 2] | The combination is: alpha = 2",
        "loss = [nan] | grid.toml:2: loss must be a number"
      })
  void aBadGridIsRefusedBeforeAnythingIsWritten(String line, String complaint) throws IOException {
    Cli cli = run("[vary]\n" + line);
    assertThat(cli.code()).isEqualTo(2);
    assertThat(cli.err()).contains(complaint);
    assertThat(out("")).doesNotExist();
  }

  @Test
  @Tag("programs")
  void aSignalKeepsTheFinishedTrials() throws Exception {
    Path file =
        Files.writeString(
            folder.resolve("long.toml"),
            "[sim]\nradio='ideal'\nnodes=3\nframes=100000000\n[vary]\nslots=[12, 2]");
    try (Child child =
        Child.d3sync(folder, "experiment", file.toString(), "--out", out("").toString())) {
      while (child.process.isAlive() && out("trials.jsonl").toFile().length() == 0) {
        Thread.sleep(20);
      }
      child.process.destroy();
      assertThat(child.exitCode()).isEqualTo(130);
      assertThat(child.output()).contains("The same command runs the trials that are missing");
    }
    assertThat(rows(out("trials.csv"))).extracting(row -> row.get("slots")).containsExactly("12");
  }

  @Test
  @Tag("programs")
  void processesLeaveTheSameTables() throws IOException {
    String text =
        "[network]\nslots=4\nslot='40ms'\n[sim]\nframes=500\n[experiment]\nhold=3\n[vary]\nnodes=[2]";
    Cli cli = run(text, "--processes");
    assertThat(cli.code()).as(cli.out() + cli.err()).isZero();
    assertSameTablesAsInVirtualTime(folder.resolve("grid.toml"), out(""));
    assertThat(run(text).err()).contains("another experiment", "testbed");
  }

  /** Also demands that all trials have settled. */
  static void assertSameTablesAsInVirtualTime(Path file, Path results) throws IOException {
    Path virtual = results.resolveSibling("virtual");
    assertThat(Cli.run("experiment", file.toString(), "--out", virtual.toString()).code()).isZero();
    for (String table : List.of("trials.csv", "summary.csv")) {
      List<String> lines = Files.readAllLines(virtual.resolve(table));
      assertThat(Files.readAllLines(results.resolve(table)))
          .hasSameSizeAs(lines)
          .startsWith(lines.get(0));
    }
    assertThat(rows(results.resolve("trials.csv")))
        .allSatisfy(row -> assertThat(row).containsEntry("settled", "true"));
  }
}
