package org.d3sync.internal.lab.dashboard;

import java.util.List;
import org.d3sync.internal.link.NodeId;

/**
 * A node's way to a gateway, or to a node that it sends to.
 *
 * @param toId {@link NodeId#NONE} if it has a route to no gateway
 * @param hopIds from the first hop to the end, for a way that is open. {@link NodeId#NONE} stands
 *     for a stretch that no report shows.
 */
record Way(int toId, boolean gateway, Status status, List<Integer> hopIds) {
  enum Status {
    OPEN,
    /** It is needed, and there is none. */
    NONE,
    /** No message waits, and the node asks for a route when one does. */
    IDLE,
    /** The node is out of sight. */
    UNKNOWN
  }
}
