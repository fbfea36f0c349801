package org.d3sync.internal.lab.change;

/**
 * A node that takes part in a change of the whole network.
 *
 * @param isRelayed whether it is reached through a gateway, over the air
 */
public record Member(String name, int id, boolean isRelayed) {}
