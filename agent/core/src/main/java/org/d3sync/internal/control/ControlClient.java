package org.d3sync.internal.control;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.net.ConnectException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.schema.InvalidDocumentException;
import org.d3sync.internal.schema.Schema;
import org.d3sync.internal.schema.State;

/** Asks a running agent, with one connection for each question. */
public final class ControlClient {
  private final Path socket;

  /** Throws an {@link InputException} if no socket can have that path. */
  public ControlClient(Path socket) {
    SocketName.checkLength(socket);
    this.socket = socket;
  }

  /** Returns false if it is certain that no agent listens, or that there is no socket. */
  public boolean mayBeRunning() {
    try {
      LineChannel.connect(socket).close();
      return true;
    } catch (ConnectException nobodyListens) {
      return false;
    } catch (IOException e) {
      return Files.exists(socket);
    }
  }

  public State state(long timeoutNanos) throws AgentUnavailableException {
    return read(stateJson(timeoutNanos));
  }

  /** Reads what {@link #stateJson} returned. */
  public State read(JsonObject state) throws AgentUnavailableException {
    try {
      return Schema.read(String.valueOf(state), State.class);
    } catch (InvalidDocumentException e) {
      throw new AgentUnavailableException(
          "the state of the agent at %s cannot be read: %s. Use one version throughout"
              .formatted(socket, e.getMessage()));
    }
  }

  /** Returns the {@link State} as the agent wrote it, with the keys of a newer one too. */
  public JsonObject stateJson(long timeoutNanos) throws AgentUnavailableException {
    try (AgentConnection connection = connect()) {
      return connection
          .ask(AgentConnection.request("status"), timeoutNanos)
          .getAsJsonObject("state");
    }
  }

  /** Opens a connection for many requests. */
  public AgentConnection connect() throws AgentUnavailableException {
    return new AgentConnection(socket);
  }
}
