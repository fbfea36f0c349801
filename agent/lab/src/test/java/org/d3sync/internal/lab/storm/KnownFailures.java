package org.d3sync.internal.lab.storm;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The storms that fail because of a fault in the product that is not mended yet. */
final class KnownFailures {
  private static final Path FILE = Path.of("src/test/resources/storms/known-failures.txt");

  private KnownFailures() {}

  static boolean hasSeed(long seed, boolean alwaysSecure) {
    return has((alwaysSecure ? "secure:" : "seed:") + seed);
  }

  static boolean has(String name) {
    try {
      return Files.readAllLines(FILE).stream().anyMatch(line -> line.startsWith(name + " "));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
