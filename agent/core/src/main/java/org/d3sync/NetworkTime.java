package org.d3sync;

/**
 * One instant, on the clock that the nodes of a mesh share and on the node's own.
 *
 * @param networkNanos on the mesh's clock, whose origin is arbitrary. Once a frame it may step by
 *     microseconds, in either direction
 * @param monotonicNanos on the clock of {@link Endpoint#nanoTime}
 * @param epoch changes when the mesh's clock jumps, as it does when two meshes become one. Compare
 *     it only with other readings of the same node
 */
public record NetworkTime(long networkNanos, long monotonicNanos, int epoch) {}
