package org.d3sync.internal.cli.dashboard;

import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.d3sync.internal.lab.remote.BrokerClient;

/**
 * Publishes a grid of nodes that do not exist, as its gateway n0 would. Routes lead left along each
 * row, and then up. The link between n0 and n1 may be weak.
 */
final class MadeUpMesh implements AutoCloseable {
  private static final long FRAME_MILLIS = 600;
  private static final long FIRST_FRAME = 1000;

  /** Routes from here pass over the next node, which an arrow must avoid. */
  private static final int LEAPING_COLUMN = 7;

  private final BrokerClient client;
  private final String network;
  private final int columns;
  private final int nodes;
  private final double firstLinkRatio;
  private final long startNanos = System.nanoTime();
  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private boolean gatewayIsUp;
  private long gatewayBootFrame;

  MadeUpMesh(BrokerClient client, String network, int columns, int rows, double firstLinkRatio) {
    this.client = client;
    this.network = network;
    this.columns = columns;
    this.firstLinkRatio = firstLinkRatio;
    nodes = columns * rows;
    announce();
    var unused = timer.scheduleAtFixedRate(this::report, 0, FRAME_MILLIS, TimeUnit.MILLISECONDS);
  }

  String network() {
    return network;
  }

  /** The broker publishes the gateway's will, and knows nothing of the others. */
  synchronized void killGateway() {
    gatewayIsUp = false;
    publish(0, "availability", "offline");
  }

  synchronized void startGateway() {
    gatewayBootFrame = frame();
    announce();
  }

  private synchronized void announce() {
    gatewayIsUp = true;
    for (int node = 0; node < nodes; node++) {
      String role = node == 0 ? "\"gateway\":true" : "\"relayed_by\":\"n0\"";
      String info =
          "{\"schema\":1,\"run_id\":\"%s\",\"settings\":{\"rule\":\"mesh\",\"alpha\":0.2,%s}}";
      publish(node, "info", info.formatted(node == 0 ? gatewayBootFrame : 0, role));
      publish(node, "availability", "online");
    }
  }

  private long frame() {
    return FIRST_FRAME
        + TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos) / FRAME_MILLIS;
  }

  private synchronized void report() {
    for (int node = 0; node < nodes && gatewayIsUp; node++) {
      publish(node, "state", state(node, frame() - (node == 0 ? gatewayBootFrame : 0)));
    }
  }

  private String state(int node, long frame) {
    List<Integer> heard =
        IntStream.range(0, nodes)
            .filter(
                other ->
                    Math.abs(other % columns - node % columns)
                            + Math.abs(other / columns - node / columns)
                        == 1)
            .boxed()
            .toList();
    String neighbours =
        heard.stream()
            .map(other -> "{\"id\":" + (other + 1) + "}")
            .collect(Collectors.joining(","));
    String conflicts =
        heard.stream()
            .map(
                other ->
                    "{\"id\":%s,\"hops\":1,\"in_ratio\":%2$s,\"out_ratio\":%2$s}"
                        .formatted(other + 1, node + other == 1 ? firstLinkRatio : 1))
            .collect(Collectors.joining(","));
    int via =
        node % columns > 0 ? node - (node % columns == LEAPING_COLUMN ? 2 : 1) : node - columns;
    String routes = node == 0 ? "" : "{\"id\":1,\"via\":" + (via + 1) + ",\"gateway\":true}";
    return """
        {"schema":1,"id":%s,"phase":"joined","frame":%2$s,"slots":60,"slot_ns":10000000,"gap_after":6,
        "settled":true,"neighbours":[%3$s],"routes":[%4$s],"counters":{"messages_confirmed":%2$s},
        "delivery":{"kept":%7$s,"kept_age_ns":90000000000},
        "mesh":{"position":%5$s,"window_slots":6,"still_frames":%2$s,"conflicts":[%6$s],"channels":[
        {"frequency_hz":2425000000,"loss_ratio":%8$s,"bad":%9$s},{"frequency_hz":2450000000,"loss_ratio":0}]}}"""
        .formatted(
            node + 1,
            frame,
            neighbours,
            routes,
            6 * ((node % columns + 3 * (node / columns)) % 10),
            conflicts,
            node == 4 ? 12 : 0,
            node == 4 ? 0.8 : 0.05,
            node == 4);
  }

  private void publish(int node, String leaf, String text) {
    client.publish("d3sync/" + network + "/n" + node + "/" + leaf, text);
  }

  @Override
  public void close() {
    timer.shutdownNow();
  }
}
