package org.d3sync.internal.config.host;

import java.nio.file.Path;
import java.util.Optional;

/** Where d3sync stores things when nobody names a place. */
public record StateFolder(Path path, boolean isOfService) {
  /** A service has the folder that systemd made for it. */
  public static StateFolder ofThisUser() {
    return variable("STATE_DIRECTORY")
        .map(folder -> new StateFolder(folder, true))
        .orElseGet(() -> new StateFolder(stateHome().resolve("d3sync"), false));
  }

  /** A service runs one node, which keeps its store through a new ID. A user may run several. */
  public Path ofNode(int id) {
    return isOfService ? path : path.resolve("node-" + id);
  }

  private static Path stateHome() {
    return variable("XDG_STATE_HOME")
        .orElseGet(
            () ->
                variable("HOME")
                    .orElse(Path.of(System.getProperty("user.home")))
                    .resolve(".local/state"));
  }

  private static Optional<Path> variable(String name) {
    return Optional.ofNullable(System.getenv(name)).map(Path::of).filter(Path::isAbsolute);
  }
}
