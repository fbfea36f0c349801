package org.d3sync.internal.cli.plan;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.d3sync.internal.config.key.KeyFile;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.OutputFiles;
import org.d3sync.internal.lab.plan.Plan;
import org.d3sync.internal.link.seal.KeyRing;
import org.d3sync.internal.link.seal.SharedKey;
import org.d3sync.internal.text.Printable;

/** The files of one plan, which lie beside its node file. */
record PlanFiles(Path nodeFile) {
  private static final String KEY_FILE = "network.key";

  private Path beside(String ending) {
    return nodeFile.resolveSibling(
        String.valueOf(nodeFile.getFileName()).replaceFirst("(?i)\\.toml$", "") + ending);
  }

  Path scenario() {
    return beside("-scenario.toml");
  }

  Path map() {
    return beside("-map.svg");
  }

  Path links() {
    return beside("-links.csv");
  }

  /** Fails before the simulations, so that none is run in vain. */
  void requireRoom(boolean mayReplace, boolean withLinks) {
    if (!Files.isDirectory(folder())
        || !Files.isWritable(folder())
        || Files.isDirectory(nodeFile)) {
      throw new InputException(
          "--out must name a file in a folder that you can write, such as node.toml");
    }
    for (Path file : List.of(nodeFile, scenario(), map(), withLinks ? links() : nodeFile)) {
      if (Files.exists(file) && !mayReplace) {
        throw new InputException(
            Printable.revealed(file)
                + " exists. Add --force to replace it, or name another with --out");
      }
    }
  }

  private Path folder() {
    return Objects.requireNonNull(nodeFile.toAbsolutePath().getParent());
  }

  /** Returns the files that it has written. A key that is there already stays. */
  List<Path> write(Plan plan) {
    List<Path> written = new ArrayList<>(List.of(nodeFile, scenario(), map()));
    Path keyFile = nodeFile.resolveSibling(KEY_FILE);
    if (Files.notExists(keyFile)) {
      KeyFile.create(keyFile, new KeyRing(List.of(SharedKey.draw(new SecureRandom()))));
      written.add(keyFile);
    }
    write(
        nodeFile,
        plan.draft()
            .withText("network", "key_file", KEY_FILE)
            .withValue("mqtt", "control", "true")
            .text(nodeFile, PlanCommand.ANY_HOST));
    write(scenario(), plan.scenario(folder()));
    write(map(), plan.map());
    return written;
  }

  static void write(Path file, String text) {
    try {
      Files.writeString(file, text);
    } catch (IOException e) {
      throw OutputFiles.cannotWrite(file, e);
    }
  }
}
