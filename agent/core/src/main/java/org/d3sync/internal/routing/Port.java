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

  public static final int COUNT = 259;

  private Port() {}

  /** IP carries users' data too. The agent's other services carry none. */
  public static boolean carriesUserData(int port) {
    return port <= MAX_USER || port == IP;
  }
}
