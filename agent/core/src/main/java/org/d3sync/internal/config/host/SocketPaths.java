package org.d3sync.internal.config.host;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.d3sync.internal.text.Printable;
import org.jspecify.annotations.Nullable;

/** Where the agent's Unix socket is when nobody names a place. */
public final class SocketPaths {
  /** The longest path that the JDK binds on Linux. */
  public static final int MAX_BYTES = 106;

  private static final Path SERVICE_DIRECTORY = Path.of("/run/d3sync");

  private final Path service;
  private final List<Path> personal = new ArrayList<>();

  /**
   * Lists the places.
   *
   * @param serviceDirectory what a service manager makes for the agent
   * @param runtimeDirectory the value of XDG_RUNTIME_DIR
   */
  SocketPaths(Path serviceDirectory, @Nullable String runtimeDirectory, Path temp, String user) {
    service = serviceDirectory.resolve("agent.sock");
    if (runtimeDirectory != null && runtimeDirectory.startsWith("/")) {
      Path socket = Path.of(runtimeDirectory, "d3sync.sock");
      if (fits(socket) && inWritableDirectory(socket)) {
        personal.add(socket);
      }
    }
    personal.add(temp.resolve("d3sync-" + Printable.inFileName(user) + ".sock"));
  }

  /** Returns the service's socket if this user may make it, else the user's own. */
  public static Path forAgent() {
    return ofThisUser().agent();
  }

  /** Returns {@link #forAgent}, unless there is no socket there and one in another usual place. */
  public static Path forClient() {
    return ofThisUser().client();
  }

  /** Returns whether a Unix socket can have this path. */
  public static boolean fits(Path socket) {
    return socket.toString().getBytes(StandardCharsets.UTF_8).length <= MAX_BYTES;
  }

  Path agent() {
    return inWritableDirectory(service) ? service : personal.get(0);
  }

  Path client() {
    return Stream.of(List.of(agent()), personal, List.of(service))
        .flatMap(List::stream)
        .filter(Files::exists)
        .findFirst()
        .orElseGet(this::agent);
  }

  private static SocketPaths ofThisUser() {
    return new SocketPaths(
        SERVICE_DIRECTORY,
        System.getenv("XDG_RUNTIME_DIR"),
        Path.of("/tmp"),
        System.getProperty("user.name"));
  }

  private static boolean inWritableDirectory(Path socket) {
    Path directory = socket.getParent();
    return directory != null && Files.isDirectory(directory) && Files.isWritable(directory);
  }
}
