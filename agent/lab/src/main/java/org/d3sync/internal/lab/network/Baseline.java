package org.d3sync.internal.lab.network;

/**
 * What simulated nodes run in place of d3sync's own rules. All but the rule is for the {@link
 * CsmaSender}, and means nothing to DESYNC.
 *
 * @param meanWaitNanos of the exponential wait before each burst
 * @param copies how often a node sends each packet
 */
public record Baseline(
    BaselineRule rule, long meanWaitNanos, int burstPackets, int copies, Host host) {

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
