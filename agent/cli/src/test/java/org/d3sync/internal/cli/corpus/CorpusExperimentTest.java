package org.d3sync.internal.cli.corpus;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.d3sync.internal.cli.Cli;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A release's experiment gives its own results again, from its stored trials alone. */
class CorpusExperimentTest {
  @TempDir Path copy;

  static List<Path> folders() {
    return Corpus.files("experiment/results");
  }

  @ParameterizedTest
  @MethodSource("folders")
  void itsTablesAndPlotsAreWrittenAnew(Path stored) throws IOException {
    Corpus.copy(stored, copy);
    List<Path> tables = filesIn(stored, ".csv");
    List<Path> plots = filesIn(stored, ".svg");
    for (Path file : Stream.concat(tables.stream(), plots.stream()).toList()) {
      Files.delete(copyOf(file));
    }

    Cli today = Cli.run("experiment", source(stored), "--out", copy.toString(), "--json");

    assertThat(today.code()).as(today.err()).isZero();
    assertThat(today.err()).contains("run by d3sync " + Corpus.releaseOf(stored));
    JsonObject report = Corpus.json(stored.resolveSibling("report.json"));
    report.addProperty("folder", copy.toString());
    assertThat(JsonPromise.valueBreaks(report, today.json())).isEmpty();
    assertThat(tables).isNotEmpty().allSatisfy(file -> TablePromise.assertKept(file, copyOf(file)));
    assertThat(plots).isNotEmpty().allSatisfy(file -> assertThat(copyOf(file)).isNotEmptyFile());
    assertUnchanged(filesIn(stored, ".json", ".jsonl", ".toml"));
  }

  @ParameterizedTest
  @MethodSource("folders")
  void noTrialOfTodayIsMixedIn(Path stored) throws IOException {
    Corpus.copy(stored, copy);

    Cli today = Cli.run("experiment", source(stored), "--out", copy.toString(), "--trials", "9");

    assertThat(today.code()).isEqualTo(2);
    assertThat(today.err()).contains("missing trials with d3sync " + Corpus.releaseOf(stored));
    assertUnchanged(filesIn(stored, ""));
  }

  private static String source(Path stored) {
    return stored.resolve("experiment.toml").toString();
  }

  private Path copyOf(Path file) {
    return copy.resolve(file.getFileName());
  }

  private void assertUnchanged(List<Path> files) {
    assertThat(files)
        .isNotEmpty()
        .allSatisfy(file -> assertThat(copyOf(file)).hasSameBinaryContentAs(file));
  }

  private static List<Path> filesIn(Path folder, String... endings) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(file -> Stream.of(endings).anyMatch(file.toString()::endsWith)).toList();
    }
  }
}
