package org.d3sync.internal.runtime;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.NodeFile;
import org.d3sync.internal.config.SharedSettings;
import org.d3sync.internal.config.key.KeyFile;
import org.d3sync.internal.config.syntax.ScratchFolders;
import org.d3sync.internal.steering.Saved;
import org.d3sync.internal.store.SqliteDisk;
import org.d3sync.internal.store.Store;
import org.d3sync.internal.text.Printable;
import org.jspecify.annotations.Nullable;

/**
 * Reads what changes of the whole network have laid over a node file, whether or not its agent
 * runs.
 */
public final class StoredChanges {
  private static final Path SERVICES_NODE_FILE = Path.of("/etc/d3sync/node.toml");
  private static final Path SERVICES_FOLDER = Path.of("/var/lib/d3sync");

  private StoredChanges() {}

  /**
   * Adds a warning for each thing that overrides the file. It reads a copy of the store, which a
   * running agent has locked.
   */
  public static NodeFile.Checked addTo(NodeFile.Checked checked, Path nodeFile) {
    NodeConfig ofFile = checked.config();
    boolean isServices =
        ofFile.dataDir() == null
            && nodeFile.toAbsolutePath().normalize().equals(SERVICES_NODE_FILE);
    List<String> found = describe(ofFile, isServices ? SERVICES_FOLDER : ofFile.storeFolder());
    return new NodeFile.Checked(
        ofFile, Stream.concat(checked.warnings().stream(), found.stream()).toList());
  }

  private static List<String> describe(NodeConfig ofFile, Path folder) {
    Path file = folder.resolve(SqliteDisk.FILE_NAME);
    if (Files.notExists(file)) {
      return List.of();
    }
    try {
      return describe(read(file), ofFile.keyFile());
    } catch (IOException e) {
      return List.of(
          "its store in %s may override this file, and this user cannot read it. `sudo d3sync check` can"
              .formatted(Printable.revealed(folder)));
    }
  }

  private static List<String> describe(Saved.Edition edition, @Nullable KeyFile keys) {
    List<String> sentences = new ArrayList<>();
    if (!edition.values().isEmpty()) {
      sentences.add(
          "a change of the whole network overrides this file: %s. `d3sync network restore` ends that"
              .formatted(SharedSettings.describe(edition.values())));
    }
    if (keys != null && !edition.keysOver(keys.ofFile()).equals(keys.ofFile())) {
      sentences.add(
          "the network has changed its key, so the node sends with %s in place of its key file's"
              .formatted(edition.keysOver(keys.ofFile()).keys().get(0).fingerprint()));
    }
    return sentences;
  }

  private static Saved.Edition read(Path file) throws IOException {
    Path folder = Files.createTempDirectory("d3sync-check");
    try {
      Files.copy(file, folder.resolve(SqliteDisk.FILE_NAME));
      Path log = Path.of(file + SqliteDisk.LOG_SUFFIX);
      if (Files.exists(log)) {
        Files.copy(log, folder.resolve(SqliteDisk.FILE_NAME + SqliteDisk.LOG_SUFFIX));
      }
      try (Store store = new Store(Disks.open(folder), System::nanoTime)) {
        return Saved.takeFrom(store).inForce();
      }
    } finally {
      ScratchFolders.remove(folder);
    }
  }
}
