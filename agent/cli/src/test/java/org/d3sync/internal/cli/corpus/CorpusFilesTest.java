package org.d3sync.internal.cli.corpus;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.d3sync.internal.cli.Cli;
import org.d3sync.internal.lab.scenario.Scenario;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The files that users wrote for a release say what they said. */
class CorpusFilesTest {
  /** The keys of {@code [network]} whose defaults follow the protocol, with their JSON keys. */
  private static final Map<String, String> TUNED_DEFAULTS =
      Map.of("slots", "slots", "slot", "slot_ns", "alpha", "alpha");

  static List<Path> nodeFiles() {
    return Corpus.files("nodes/*.toml");
  }

  static List<Path> scenarios() {
    return Corpus.files("scenarios/*.toml");
  }

  @ParameterizedTest
  @MethodSource("nodeFiles")
  void aNodeFileResolvesToTheSameSettings(Path file, @TempDir Path folder) throws IOException {
    Corpus.copy(file.getParent(), folder);
    closeToOthers(folder);

    Cli check = Cli.run("check", folder.resolve(file.getFileName()).toString(), "--json");

    assertThat(check.code()).as(check.err()).isZero();
    JsonObject today =
        JsonParser.parseString(check.out().replace(folder + "/", "")).getAsJsonObject();
    JsonObject released =
        Corpus.json(file.resolveSibling(file.getFileName().toString().replace(".toml", ".json")));
    // What is worth a warning follows the protocol too.
    released.add("warnings", new JsonArray());
    assertThat(JsonPromise.shapeBreaks(released, today)).isEmpty();
    assertThat(JsonPromise.valueBreaks(settings(released, file), today)).isEmpty();
  }

  /** Git keeps no modes, and a key that all can read is refused. */
  private static void closeToOthers(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.toList()) {
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
      }
    }
  }

  /** Leaves out what a release calculates from its protocol. */
  private static JsonObject settings(JsonObject checked, Path file) throws IOException {
    JsonObject settings = checked.deepCopy();
    settings.remove("protocol");
    settings.remove("timing");
    settings.remove("airtime");
    if (settings.get("ip") instanceof JsonObject ip) {
      ip.remove("expect");
    }
    if (count(file, "weight *=") == 0) {
      settings.getAsJsonObject("node").remove("weight");
    }
    for (var tuned : TUNED_DEFAULTS.entrySet()) {
      if (count(file, tuned.getKey() + " *=") == 0) {
        settings.getAsJsonObject("network").remove(tuned.getValue());
      }
    }
    return settings;
  }

  /** Whether it passes depends on the protocol, and is tested with today's scenarios. */
  @ParameterizedTest
  @MethodSource("scenarios")
  void aScenarioKeepsItsEventsAndExpectations(Path file) throws IOException {
    Scenario scenario = Scenario.load(file);

    assertThat(scenario.events()).hasSize(count(file, "\\[\\[event]]"));
    assertThat(scenario.expectations())
        .isNotEmpty()
        .hasSizeGreaterThanOrEqualTo(count(file, "\\[\\[expect]]"));
  }

  /**
   * Counts the lines that start so. Without its zero bytes, UTF-16 shows ASCII keys as they are.
   */
  private static int count(Path file, String lineStart) throws IOException {
    String text = Files.readString(file, StandardCharsets.ISO_8859_1).replace("\0", "");
    return (int) Pattern.compile("(?m)^" + lineStart).matcher(text).results().count();
  }
}
