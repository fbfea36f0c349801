package org.d3sync.internal.telemetry;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.hal.nrf24.Nrf24Settings;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.node.NodeEvent;
import org.d3sync.internal.node.NodeMonitor;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.node.Overrides;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;

/** Stands in for an agent. Its {@code main} is a node that another process can kill. */
public final class FakeNode implements NodeMonitor {
  static final String ROOT = "d3sync/lab/pi-03/";

  /** Quick to retry. */
  static final LinkTiming QUICK =
      new LinkTiming(5, 15_000_000_000L, 10_000_000, 40_000_000, 10_000_000_000L);

  final Queue<NodeEvent> events = new ConcurrentLinkedQueue<>();
  volatile long frame = 1;
  volatile Overrides overrides = Overrides.NONE;

  public static NodeConfig config(Path socket, MqttSettings mqtt) {
    NetworkSettings network = new NetworkSettings("lab", 60, 10_000_000, 0.2, Rule.D3SYNC);
    return new NodeConfig(
        "pi-03", 3, socket, 500_000, network, "nrf24", Nrf24Settings.DEFAULT, mqtt);
  }

  static NodeConfig config(MqttSettings mqtt) {
    return config(Path.of("unused"), mqtt);
  }

  static MqttSettings mqtt(String url, String username, Path passwordFile, Path caFile) {
    return new MqttSettings(URI.create(url), "d3sync", username, passwordFile, caFile, 10_000_000);
  }

  static MqttSettings mqtt(String url) {
    return mqtt(url, null, null, null);
  }

  static NodeEvent event(EventKind kind, String message) {
    return new NodeEvent(kind, 4, 7, message);
  }

  static NodeStatus status(long frame) {
    return status(frame, Overrides.NONE);
  }

  private static NodeStatus status(long frame, Overrides overrides) {
    return new NodeStatus(
        3,
        Phase.JOINED,
        frame,
        29,
        31,
        true,
        null,
        12_500,
        80_000,
        List.of(new NodeStatus.Neighbour(7, 31, 1 / 3.0, 1, null)),
        Map.of(Counter.BEACONS_SENT, 39L),
        new NodeStatus.Airtime(0, 0),
        overrides);
  }

  Telemetry report(MqttSettings mqtt) {
    return Telemetry.start(config(mqtt), "Test host", this, null, null, QUICK);
  }

  @Override
  public NodeStatus status() {
    return status(frame, overrides);
  }

  @Override
  public NodeEvent pollEvent() {
    return events.poll();
  }

  public static void main(String[] args) throws IOException {
    Telemetry.start(
        config(mqtt(args[0])), "Test host", new FakeNode(), null, null, LinkTiming.DEFAULT);
    System.in.read();
  }
}
