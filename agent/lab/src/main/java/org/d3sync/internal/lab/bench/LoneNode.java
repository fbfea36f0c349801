package org.d3sync.internal.lab.bench;

import java.net.URI;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.host.SocketPaths;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.lab.network.SimRadio;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.node.Agent;
import org.d3sync.internal.node.AgentIo;
import org.d3sync.internal.node.AgentSetup;
import org.d3sync.internal.node.NodeEvent;
import org.d3sync.internal.node.NodeFactory;
import org.d3sync.internal.node.NodeMonitor;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.node.PacketSize;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.routing.DataPort;
import org.jspecify.annotations.Nullable;

/** An agent with the nRF24's time budget and a mute radio, which fires every other slot. */
record LoneNode(NodeConfig config, Agent agent, MuteRadio radio) implements NodeMonitor {
  static final NetworkSettings NETWORK =
      new NetworkSettings("bench", 2, 2_000_000, NetworkSettings.DEFAULT_ALPHA, Rule.D3SYNC);

  static LoneNode on(SlotTimer timer, URI broker, long stateIntervalNanos) {
    SimRadio nrf24 = SimRadio.NRF24;
    NodeConfig config =
        new NodeConfig(
            "bench",
            1,
            SocketPaths.forAgent(),
            nrf24.budget().hostLatencyNanos(),
            NETWORK,
            nrf24.key(),
            nrf24.settings(),
            new MqttSettings(
                broker, MqttSettings.DEFAULT_PREFIX, null, null, null, stateIntervalNanos));
    AgentSetup setup =
        new AgentSetup(
            NETWORK,
            config.id(),
            config.budget(),
            PacketSize.of(config.radio()),
            config.airtime(),
            1);
    MuteRadio radio = new MuteRadio(timer);
    return new LoneNode(
        config,
        NodeFactory.create(new AgentIo(setup, timer, radio, DataPort.NONE, () -> false)),
        radio);
  }

  @Override
  public NodeStatus status() {
    return agent.status();
  }

  /** Leaves out the warning that it is alone, which is meant. */
  @Override
  public @Nullable NodeEvent pollEvent() {
    NodeEvent event = agent.pollEvent();
    return event != null && event.kind() == EventKind.HEARS_NOBODY ? pollEvent() : event;
  }
}
