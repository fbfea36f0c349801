package org.d3sync.internal.node;

import java.util.Random;
import java.util.function.Function;
import org.d3sync.internal.link.ChecksumLink;
import org.d3sync.internal.link.Link;
import org.d3sync.internal.mac.Mac;
import org.d3sync.internal.mac.MacContext;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.PluginRule;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.mac.mesh.MeshMac;
import org.d3sync.internal.mac.mesh.MeshSetup;
import org.d3sync.internal.mac.ring.PluginUpdate;
import org.d3sync.internal.mac.ring.RingMac;
import org.d3sync.internal.mac.ring.UpdateRule;
import org.d3sync.internal.routing.DataPath;

/** Stacks a node's layers. Real nodes, simulated ones and replays all come from here. */
public final class NodeFactory {

  private NodeFactory() {}

  /** Returns the agent that {@code io.setup()} describes. It touches no hardware yet. */
  public static Agent create(AgentIo io) {
    return create(io, UpdateRule::of);
  }

  /** As {@link #create(AgentIo)}, but a ring takes its built-in rule from {@code rules}. */
  public static Agent create(AgentIo io, Function<NetworkSettings, UpdateRule> rules) {
    AgentSetup setup = io.setup();
    // This generator's algorithm is part of its specification, so every JVM draws the same. Each
    // part has a stream of its own, so that it leaves the others' draws alone.
    Random macRandom = new Random(setup.seed());
    Random dataRandom = new Random(macRandom.nextLong());

    EventQueue log = new EventQueue();
    Link link = new ChecksumLink(setup.network().tag(), setup.maxPacketBytes(), log);
    MacContext context = new MacContext(setup.id(), link, macRandom, log);
    DataPath data = new DataPath(link, setup.id(), io.port(), dataRandom, log);
    return new Agent(io, link, each -> macsOf(each, context, rules, log), data, log);
  }

  private static Mac.Factory macsOf(
      AgentIo io, MacContext context, Function<NetworkSettings, UpdateRule> rules, EventQueue log) {
    AgentSetup setup = io.setup();
    Function<NetworkSettings, UpdateRule> updates =
        network ->
            network.rule() instanceof PluginRule
                ? new PluginUpdate(network, io.plugin(), log)
                : rules.apply(network);
    SlotBudget meshBudget = setup.budget().under(Rule.MESH);
    MeshSetup meshSetup =
        new MeshSetup(
            setup.role().weight(),
            meshBudget.edgeToleranceNanos(),
            meshBudget.shortestSlotNanos(),
            setup.hops());
    return (network, nowNanos) ->
        network.rule().isMesh()
            ? new MeshMac(context, network, io.plugin(), meshSetup, nowNanos)
            : new RingMac(context, network, updates.apply(network), nowNanos);
  }
}
