package org.d3sync.internal.lab.scenario;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.InputException;

/** Finds scenario files. */
public final class ScenarioFiles {
  private static final int MAX_DEPTH = 16;

  private ScenarioFiles() {}

  /** Returns the files as given, and for each folder its visible *.toml files in order of name. */
  public static List<Path> find(List<Path> paths) {
    return paths.stream()
        .flatMap(path -> Files.isDirectory(path) ? search(path).stream() : Stream.of(path))
        .distinct()
        .toList();
  }

  private static List<Path> search(Path folder) {
    try (Stream<Path> all =
        Files.walk(folder, MAX_DEPTH, java.nio.file.FileVisitOption.FOLLOW_LINKS)) {
      List<Path> files =
          all.filter(Files::isRegularFile)
              .filter(file -> String.valueOf(file.getFileName()).matches("(?is)[^.].*\\.toml"))
              .sorted()
              .toList();
      if (files.isEmpty()) {
        throw new InputException(folder + " holds no *.toml file. Name a folder of scenarios");
      }
      return files;
    } catch (IOException | UncheckedIOException e) {
      throw new InputException("cannot search " + folder + ": " + e.getMessage(), e);
    }
  }
}
