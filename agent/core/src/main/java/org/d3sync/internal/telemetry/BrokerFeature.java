package org.d3sync.internal.telemetry;

import org.d3sync.internal.node.NodeStatus;
import org.jspecify.annotations.Nullable;

/**
 * An optional use of a node's connection to its broker. The telemetry thread calls it, and it must
 * not wait.
 */
interface BrokerFeature extends AutoCloseable {
  /** Says that a new session has begun, in which the broker knows nothing yet. */
  void onConnected(BrokerSession session);

  /** Takes any message that the session has received. */
  void onMessage(BrokerSession.Inbound message);

  /** Does what is due. The session is null while the broker is away. */
  void step(@Nullable BrokerSession session, NodeStatus status, long nowNanos);

  /** Returns whether the node may be called online. */
  default boolean isReady() {
    return true;
  }

  /** Says that the node is about to go offline. */
  default void signOff(BrokerSession session) {}

  @Override
  default void close() {}
}
