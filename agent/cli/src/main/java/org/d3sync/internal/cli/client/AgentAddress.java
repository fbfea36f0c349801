package org.d3sync.internal.cli.client;

import java.nio.file.Path;
import java.util.Objects;
import java.util.function.Supplier;
import org.d3sync.internal.config.NodeFile;
import org.d3sync.internal.config.host.SocketPaths;
import org.d3sync.internal.config.syntax.InputException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say which running agent a command talks to. */
final class AgentAddress {
  @Option(
      names = "--socket",
      paramLabel = "PATH",
      description = "The agent's socket. Default: where an agent puts it unless told otherwise.")
  private @Nullable Path socket;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "Take the socket from the agent's node file.")
  private @Nullable Path config;

  /** Returns the socket's path, to be asked again while waiting: the default follows the agent. */
  Supplier<Path> resolve() {
    if (socket != null && config != null) {
      throw new InputException("--socket and --config both name the socket. Give one of them");
    }
    Path named = config == null ? socket : NodeFile.socket(config);
    // The default in a node file is this user's, and the agent may run as another.
    boolean isDefault = named == null || (config != null && named.equals(SocketPaths.forAgent()));
    return isDefault ? SocketPaths::forClient : () -> Objects.requireNonNull(named);
  }
}
