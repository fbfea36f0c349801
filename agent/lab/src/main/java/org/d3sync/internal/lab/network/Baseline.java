package org.d3sync.internal.lab.network;

/**
 * How simulated nodes send that run no agent and keep no schedule. See {@link CsmaSender}.
 *
 * @param senses whether a node waits again for as long as it finds the air busy. That is
 *     non-persistent CSMA; without it, this is pure ALOHA
 * @param meanWaitNanos of the exponential wait before each burst
 * @param copies how often a node sends each packet of a flood
 */
public record Baseline(
    boolean senses, long meanWaitNanos, int burstPackets, int copies, Host host) {
  /** What a node's host does between its bursts. */
  public enum Host {
    /** It listens, and loads its packet when the wait is over. */
    LISTENS,

    /** It waits with its packet in the chip, so only the turnaround follows its decision. */
    PRELOADS,

    /** It preloads, and spends a core on the end of each burst in place of the interrupt. */
    SPINS
  }
}
