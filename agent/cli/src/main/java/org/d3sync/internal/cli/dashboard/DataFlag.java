package org.d3sync.internal.cli.dashboard;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.d3sync.internal.config.host.StateFolder;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.lab.store.RunStore;
import org.d3sync.internal.lab.store.RunWriter;
import org.d3sync.internal.lab.store.StoreException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Option;

/** Where runs are stored. */
public final class DataFlag {
  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "The folder of the stored runs (default: ~/.local/state/d3sync).")
  private @Nullable Path folder;

  DataFlag() {}

  DataFlag(Path folder) {
    this.folder = folder;
  }

  Path folder() {
    return folder == null ? StateFolder.ofThisUser().path() : folder;
  }

  public RunStore store() {
    return new RunStore(folder());
  }

  /**
   * Refuses a folder that was named and is unusable. With a full disk, or an unusable default, the
   * page is still worth serving, and says that nothing is stored.
   */
  RunWriter startWriter(long limitBytes) {
    RunStore store = store();
    try {
      store.list();
    } catch (StoreException e) {
      if (folder != null && !e.isOutOfRoom()) {
        throw new InputException(String.valueOf(e.getMessage()), e);
      }
      LoggerFactory.getLogger(DataFlag.class).warn("runs cannot be stored: {}", e.getMessage());
    }
    return RunWriter.start(store, limitBytes);
  }

  /** Returns where the broker on this port keeps sessions, or null if it cannot or need not. */
  @Nullable Path brokerFolder(int port) {
    if (port == 0) {
      return null; // No client would find it again.
    }
    Path sessions = folder().resolve("broker-" + port);
    try {
      Files.createDirectories(folder());
      return Files.createDirectories(
          sessions,
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    } catch (IOException e) {
      LoggerFactory.getLogger(DataFlag.class)
          .warn(
              "the broker's sessions end with it, because {} cannot be made. Name another folder with --data",
              sessions);
      return null;
    }
  }
}
