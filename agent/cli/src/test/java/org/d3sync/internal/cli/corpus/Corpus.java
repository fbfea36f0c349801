package org.d3sync.internal.cli.corpus;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The files that releases made, in a folder for each release. They are never edited. */
public final class Corpus {
  private static final Path ROOT = Path.of("src/test/resources/corpus");

  private Corpus() {}

  /** Returns the files of all releases that match a glob, such as {@code recordings/*.d3rec}. */
  public static List<Path> files(String glob) {
    var matcher = ROOT.getFileSystem().getPathMatcher("glob:*/" + glob);
    try (Stream<Path> all = Files.walk(ROOT)) {
      List<Path> files =
          all.filter(file -> matcher.matches(ROOT.relativize(file))).sorted().toList();
      assertThat(files).as("%s in %s", glob, ROOT).isNotEmpty();
      return files;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Holds a document to the keys and types of every release's file that matches the glob. */
  public static void assertKeepsShape(String glob, JsonObject today) {
    for (Path file : files(glob)) {
      assertThat(JsonPromise.shapeBreaks(json(file), today)).as("%s", file).isEmpty();
    }
  }

  /** Returns the release that made a file. */
  static String releaseOf(Path file) {
    return ROOT.relativize(file).getName(0).toString();
  }

  /** Copies a stored folder's files into {@code target}, so that a test may write beside them. */
  static Path copy(Path folder, Path target) throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      for (Path file : all.filter(Files::isRegularFile).toList()) {
        Path copy = target.resolve(folder.relativize(file));
        Files.createDirectories(copy.getParent());
        Files.copy(file, copy);
      }
    }
    return target;
  }

  static String text(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static JsonObject json(Path file) {
    return JsonParser.parseString(text(file)).getAsJsonObject();
  }
}
