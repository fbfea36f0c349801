package org.d3sync.internal.cli.corpus;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.d3sync.internal.cli.Cli;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A release's runs.sqlite gives all that the release itself listed and exported from it. */
class CorpusRunsTest {

  @TempDir Path data;

  static List<Path> databases() {
    return Corpus.files("runs/runs.sqlite");
  }

  @ParameterizedTest
  @MethodSource("databases")
  void everyRunIsListedAndExportedWhole(Path database) throws IOException {
    Files.copy(database, data.resolve("runs.sqlite"));
    JsonObject released = Corpus.json(database.resolveSibling("list.json"));

    JsonObject listed = runs("list", "--json").json();

    released.addProperty("file", data.resolve("runs.sqlite").toString());
    assertThat(JsonPromise.valueBreaks(released, listed)).isEmpty();
    assertThat(listed.getAsJsonArray("runs")).hasSameSizeAs(released.getAsJsonArray("runs"));
    for (JsonElement run : released.getAsJsonArray("runs")) {
      String id = run.getAsJsonObject().get("id").getAsString();
      assertExports(id, database.resolveSibling(id));
    }
  }

  private void assertExports(String id, Path released) throws IOException {
    Path file = data.resolve(id + ".zip");
    runs("export", id, "--out", file.toString());
    try (FileSystem zip = FileSystems.newFileSystem(file)) {
      JsonObject run = Corpus.json(zip.getPath("run.json"));
      assertThat(JsonPromise.valueBreaks(Corpus.json(released.resolve("run.json")), run)).isEmpty();
      try (Stream<Path> files = Files.list(released)) {
        assertThat(files.filter(each -> each.toString().endsWith(".csv")))
            .hasSizeGreaterThan(4)
            .allSatisfy(
                table ->
                    TablePromise.assertKept(table, zip.getPath(table.getFileName().toString())));
      }
    }
  }

  private Cli runs(String verb, String... args) {
    Cli cli =
        Cli.run(
            Stream.concat(Stream.of("runs", verb, "--data", data.toString()), Stream.of(args))
                .toArray(String[]::new));
    assertThat(cli.code()).as(cli.err()).isZero();
    return cli;
  }
}
