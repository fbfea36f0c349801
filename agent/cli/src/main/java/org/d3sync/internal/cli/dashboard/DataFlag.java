package org.d3sync.internal.cli.dashboard;

import java.nio.file.Path;
import java.util.Optional;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.lab.store.RunStore;
import org.d3sync.internal.lab.store.RunWriter;
import org.d3sync.internal.lab.store.StoreException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Option;

/** Where runs are stored. */
final class DataFlag {
  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "The folder of the stored runs (default: ~/.local/state/d3sync).")
  private @Nullable Path folder;

  DataFlag() {}

  DataFlag(Path folder) {
    this.folder = folder;
  }

  RunStore store() {
    return new RunStore(folder == null ? standardFolder() : folder);
  }

  /** A service has the folder that systemd made for it. */
  private static Path standardFolder() {
    return variable("STATE_DIRECTORY")
        .orElseGet(
            () ->
                variable("XDG_STATE_HOME")
                    .orElseGet(
                        () ->
                            variable("HOME")
                                .orElse(Path.of(System.getProperty("user.home")))
                                .resolve(".local/state"))
                    .resolve("d3sync"));
  }

  private static Optional<Path> variable(String name) {
    return Optional.ofNullable(System.getenv(name)).map(Path::of).filter(Path::isAbsolute);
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
}
