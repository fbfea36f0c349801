package org.d3sync.internal.cli.client;

import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.routing.Port;

/** Checks {@code --port}. */
final class PortFlag {
  private PortFlag() {}

  static int checked(int port) {
    if (port < 0 || port > Port.MAX_USER) {
      throw new InputException("--port must be from 0 to " + Port.MAX_USER);
    }
    return port;
  }
}
