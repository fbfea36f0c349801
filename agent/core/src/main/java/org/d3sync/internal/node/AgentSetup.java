package org.d3sync.internal.node;

import java.util.List;
import org.d3sync.internal.mac.HopPlan;
import org.d3sync.internal.mac.NetworkSettings;

/**
 * All that decides what an agent does, besides its inputs.
 *
 * @param packets the sizes of data packets, smallest first; at least one
 * @param seed of all its random choices; it must differ between nodes and between starts
 */
public record AgentSetup(
    NetworkSettings network,
    int id,
    SlotBudget budget,
    List<PacketSize> packets,
    AirtimeLimit airtime,
    long seed,
    NodeRole role,
    HopPlan hops) {
  public AgentSetup {
    budget = budget.under(network.rule());
  }

  /** Describes an agent with the plain role, on one channel. */
  public AgentSetup(
      NetworkSettings network,
      int id,
      SlotBudget budget,
      List<PacketSize> packets,
      AirtimeLimit airtime,
      long seed) {
    this(network, id, budget, packets, airtime, seed, NodeRole.PLAIN, HopPlan.NONE);
  }

  public AgentSetup withRole(NodeRole other) {
    return new AgentSetup(network, id, budget, packets, airtime, seed, other, hops);
  }

  public AgentSetup withHops(HopPlan other) {
    return new AgentSetup(network, id, budget, packets, airtime, seed, role, other);
  }

  public int maxPacketBytes() {
    return largestPacket().bytes();
  }

  PacketSize largestPacket() {
    return packets.get(packets.size() - 1);
  }
}
