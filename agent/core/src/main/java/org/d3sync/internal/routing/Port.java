package org.d3sync.internal.routing;

/** The numbers that keep the messages of different programs apart. */
public final class Port {
  /** Of a program that names none. */
  public static final int DEFAULT = 0;

  /** Users have the ports up to this one, and the agent's own services those above. */
  public static final int MAX_USER = 255;

  /** The receiver's router sends a message back, with each hop that it took. */
  public static final int PING = 256;

  /** A node's state on its way to a gateway. */
  public static final int TELEMETRY = 257;

  public static final int IP = 258;

  /** Requests through a gateway, and their responses. */
  public static final int REQUESTS = 259;

  /** What neighbours tell each other of a change of the whole network. */
  public static final int CHANGES = 260;

  public static final int COUNT = 261;

  private Port() {}

  /** IP carries users' data too. The agent's other services carry none. */
  public static boolean carriesUserData(int port) {
    return port <= MAX_USER || port == IP;
  }

  /**
   * Returns whether a port is closed on a node that has no key, unless its air is open on purpose.
   */
  public static boolean needsKey(int port) {
    return port != PING && port != CHANGES;
  }
}
