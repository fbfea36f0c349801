package org.d3sync.internal.lab.change;

/**
 * How a control ended.
 *
 * @param message whole sentences: what was done, or the nodes at fault and the cause
 */
public record Outcome(boolean ok, String message) {}
