package org.d3sync.internal.config.syntax;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;

/** Removes the temporary folders that this program has made. */
public final class ScratchFolders {
  private ScratchFolders() {}

  /**
   * Removes a folder with all that it holds, and returns whether it is gone. It follows no link.
   */
  public static boolean remove(Path folder) {
    try (Stream<Path> all = Files.walk(folder)) {
      for (Path path : all.sorted(Comparator.reverseOrder()).toList()) {
        Files.deleteIfExists(path);
      }
      return true;
    } catch (IOException | UncheckedIOException e) {
      return Files.notExists(folder);
    }
  }
}
