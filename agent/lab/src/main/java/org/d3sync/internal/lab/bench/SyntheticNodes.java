package org.d3sync.internal.lab.bench;

import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Version;
import org.eclipse.paho.client.mqttv3.IMqttToken;
import org.eclipse.paho.client.mqttv3.MqttAsyncClient;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;

/**
 * The telemetry of a settled ring in which all hear all, without agents. Each node has its own
 * connection and publishes a retained state once a second, in turn.
 *
 * <p>{@code beacons_skipped} carries the Unix time in milliseconds at which the state was due, so
 * that whatever shows that counter also shows how old it is.
 */
final class SyntheticNodes implements AutoCloseable {
  static final long PERIOD_MILLIS = 1000;

  private static final int SLOTS = 1000;
  private static final long TIMEOUT_MILLIS = 60_000;

  private final int nodes;
  private final List<MqttAsyncClient> clients = new ArrayList<>();
  private final SplittableRandom random = new SplittableRandom(1);
  private final Thread thread = new Thread(this::run, "synthetic nodes");
  private final AtomicLong unsent = new AtomicLong();
  private volatile boolean closed;

  SyntheticNodes(URI broker, int nodes) {
    this.nodes = nodes;
    String info =
        """
        {"schema":1,"version":"%s","board":"synthetic","settings":{"alpha":0.2,"rule":"d3sync"}}"""
            .formatted(Version.current());
    try {
      List<IMqttToken> connections = new ArrayList<>();
      for (int node = 0; node < nodes; node++) {
        clients.add(
            new MqttAsyncClient(broker.toString(), "synthetic" + node, new MemoryPersistence()));
        connections.add(clients.get(node).connect());
      }
      for (int node = 0; node < nodes; node++) {
        connections.get(node).waitForCompletion(TIMEOUT_MILLIS);
        publish(node, "info", info);
      }
    } catch (MqttException e) {
      close();
      throw new InputException(
          nodes
              + " nodes could not connect ("
              + e.getMessage()
              + "). Raise ulimit -n, or lower --nodes",
          e);
    }
    thread.setDaemon(true);
    thread.start();
  }

  /** Returns how many messages found their connection lost or congested. */
  long unsent() {
    return unsent.get();
  }

  private void run() {
    long startMillis = System.currentTimeMillis();
    for (long turn = 0; !closed; turn++) {
      long dueMillis = startMillis + turn * PERIOD_MILLIS / nodes;
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(dueMillis - System.currentTimeMillis()));
      int node = (int) (turn % nodes);
      publish(node, "state", state(node, turn / nodes, dueMillis));
    }
  }

  private String state(int node, long frame, long dueMillis) {
    StringBuilder json = new StringBuilder(96 * nodes + 512);
    json.append(
        String.format(
            Locale.ROOT,
            """
            {"schema":1,"id":%d,"phase":"joined","frame":%d,"slots":%d,"slot_ns":1000000,\
            "gap_before":%d,"gap_after":%d,"settled":true,"edge_error_ns":%d,"lateness_ns":%d,\
            "airtime":{"total_ns":%d},"counters":{"beacons_skipped":%d},"neighbours":[""",
            node + 1,
            frame,
            SLOTS,
            SLOTS - offset(node, nodes - 1),
            offset(node, 1),
            random.nextInt(90_000),
            random.nextInt(20_000),
            frame * 320_000,
            dueMillis));
    for (int step = 1; step < nodes; step++) {
      json.append(step == 1 ? "{\"id\":" : ",{\"id\":").append((node + step) % nodes + 1);
      json.append(",\"offset_slots\":").append(offset(node, step));
      json.append(",\"loss_ratio\":0.0").append(random.nextInt(10));
      json.append(",\"silent_frames\":0,\"rssi_dbm\":")
          .append(random.nextInt(-90, -50))
          .append('}');
    }
    return json.append("]}").toString();
  }

  private int offset(int node, int steps) {
    return (node + steps) * SLOTS / nodes - node * SLOTS / nodes;
  }

  private void publish(int node, String leaf, String text) {
    String topic = MqttSettings.DEFAULT_PREFIX + "/bench/node-" + node + "/" + leaf;
    try {
      clients.get(node).publish(topic, text.getBytes(StandardCharsets.UTF_8), 1, true);
    } catch (MqttException e) {
      unsent.incrementAndGet();
    }
  }

  @Override
  public void close() {
    closed = true;
    for (MqttAsyncClient client : clients) {
      try {
        client.disconnectForcibly(0, 1, false);
        client.close(true);
      } catch (MqttException alreadyGone) {
        // The broker ends next, and takes the connection with it.
      }
    }
  }
}
