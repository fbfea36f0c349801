package org.d3sync.internal.node;

import org.d3sync.internal.mac.Weight;

/**
 * What a node's own file asks of it in a mesh. Other nodes need not agree.
 *
 * @param weight as {@link Weight} takes it
 */
public record NodeRole(int weight) {
  public static final NodeRole PLAIN = new NodeRole(Weight.AUTO);
}
