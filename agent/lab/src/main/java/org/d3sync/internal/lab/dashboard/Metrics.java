package org.d3sync.internal.lab.dashboard;

import java.util.List;
import java.util.function.Function;
import org.d3sync.internal.lab.dashboard.Views.Network;
import org.d3sync.internal.lab.dashboard.Views.Node;
import org.d3sync.internal.lab.store.Stored;
import org.d3sync.internal.lab.store.Stored.Delivery;
import org.jspecify.annotations.Nullable;

/** Writes a state in Prometheus's text format. What is not known has no sample. */
final class Metrics {
  static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

  private static final List<String> OUT_OF_DATE = List.of("awaited", "unseen", "down");

  private final StringBuilder text = new StringBuilder();
  private final Views.Lab state;

  private Metrics(Views.Lab state) {
    this.state = state;
  }

  static String of(Views.Lab state) {
    Metrics metrics = new Metrics(state);
    metrics.writeDashboard();
    if (state.broker().connected()) {
      metrics.writeNetworks();
      metrics.writeNodes();
      metrics.writeDelivery();
    }
    return metrics.text.toString();
  }

  private void writeDashboard() {
    describe("broker_connected", "Whether the dashboard is connected to its broker.");
    sample("broker_connected", "", state.broker().connected());
    describe("storing", "Whether runs are being stored, and no row has been lost.");
    sample("storing", "", state.storage().file() != null && state.storage().problem() == null);
    describe("messages_total", "MQTT messages, by what became of them.");
    state
        .messages()
        .forEach((fate, count) -> sample("messages_total", label("outcome", fate), count));
  }

  private void writeNetworks() {
    network(
        "settled",
        "Whether the schedule is at rest and every node that is there has its routes.",
        n -> is(n, Views.Status.SETTLED));
    network("blocked", "Whether a fault is in the way.", n -> is(n, Views.Status.BLOCKED));
    network(
        "healthy",
        "Whether it is settled, with no fault that it works around.",
        n ->
            n.verdict().status() == Views.Status.UNKNOWN
                ? null
                : n.verdict().status() == Views.Status.SETTLED && n.verdict().cause() == null);
    writeCauses();
    network("frame", "The dashboard's count of frames.", Network::frame);
    network("settling_frames", "Frames that it took to settle.", n -> n.verdict().framesToSettle());
    network(
        "online_nodes",
        "Nodes that are online.",
        n -> n.nodes().stream().filter(node -> node.online() && !node.awaited()).count());
    network("deaf_pairs", "Pairs in which one does not hear the other.", Network::deafPairCount);
  }

  /** A cause that is no node's has an empty label. */
  private void writeCauses() {
    describe("network_cause", "What the verdict's headline names.");
    for (Network network : state.networks()) {
      Views.Problem cause = network.verdict().cause();
      if (cause != null) {
        for (String node : cause.nodes().isEmpty() ? List.of("") : cause.nodes()) {
          String labels =
              String.join(
                  ",",
                  label("network", network.name()),
                  label("kind", cause.kind()),
                  label("node", node));
          sample("network_cause", labels, 1);
        }
      }
    }
  }

  private void writeDelivery() {
    node(
        "down",
        "Whether it is itself down, and not merely out of sight.",
        n -> n.awaited() ? null : n.condition().equals("down"));
    node(
        "has_route", "Whether it has a way to a gateway and to where it sends.", Metrics::hasRoute);
    live("route_hops", "The hops of its longest open way.", Metrics::hops);
    delivery("messages_confirmed_total", "Reliable messages acknowledged.", Delivery::confirmed);
    delivery("messages_failed_total", "Messages given up.", Delivery::failed);
    delivery("messages_relayed_total", "Others' messages taken to pass on.", Delivery::relayed);
    delivery("messages_waiting", "Its messages that have no fate yet.", Delivery::waiting);
    delivery(
        "waiting_age_seconds", "The age of the oldest of them.", d -> seconds(d.waitingAgeNs()));
    delivery("messages_stored", "Received messages that wait in its store.", Delivery::stored);
    delivery("messages_kept", "Messages that it keeps for sending.", Delivery::kept);
    delivery("kept_age_seconds", "The age of the oldest of them.", d -> seconds(d.keptAgeNs()));
    delivery(
        "confirmed_age_seconds",
        "How old the last confirmed message was at its confirmation.",
        d -> seconds(d.confirmedAgeNs()));
    delivery(
        "duty_cycle_ratio",
        "The part of the band's hourly allowance that it has used.",
        Delivery::dutyCycleRatio);
  }

  private static @Nullable Boolean hasRoute(Node node) {
    List<String> statuses = node.ways().stream().map(Stored.Way::status).toList();
    if (statuses.contains("none")) {
      return false;
    }
    return (statuses.isEmpty() || statuses.contains("unknown")) ? null : true;
  }

  private static @Nullable Integer hops(Node node) {
    return node.ways().stream()
        .map(Stored.Way::path)
        .filter(path -> !path.isEmpty() && !path.contains(Ways.UNSEEN_HOPS))
        .map(List::size)
        .max(Integer::compare)
        .orElse(null);
  }

  private void delivery(String name, String help, Function<Delivery, @Nullable Object> value) {
    live(name, help, node -> node.delivery() == null ? null : value.apply(node.delivery()));
  }

  private void writeNodes() {
    node("online", "Whether the node is online.", n -> n.awaited() ? null : n.online());
    node("stale", "Whether it is online but has stopped reporting.", Node::stale);
    node("at_fault", "Whether the verdict blames it.", Node::atFault);
    live("settled", "Whether it hears a fair ring.", Node::settled);
    live("gap_slots", "From its firing to the next.", Node::gapAfter);
    live("neighbours", "Nodes that it hears.", Node::neighbours);
    live(
        "edge_error_seconds",
        "Worst distance of a beacon from its slot edges.",
        n -> seconds(n.edgeErrorNs()));
    live(
        "lateness_seconds",
        "How late its host was for the last firing.",
        n -> seconds(n.latenessNs()));
    live(
        "beacons_skipped_total",
        "Beacons not sent because the host woke too late.",
        Node::beaconsSkipped);
    live("collisions_total", "Times that it gave up a shared slot.", Node::collisions);
    live("airtime_ratio", "The part of the time that it transmits.", Node::airtimeRatio);
    live("sent_bytes_per_second", "Data sent.", Node::sentBytesPerS);
    live("received_bytes_per_second", "Data received.", Node::receivedBytesPerS);
  }

  private static @Nullable Boolean is(Network network, Views.Status status) {
    Views.Status actual = network.verdict().status();
    return actual == Views.Status.UNKNOWN ? null : actual == status;
  }

  private static @Nullable Double seconds(@Nullable Long nanos) {
    return nanos == null ? null : nanos / 1e9;
  }

  private void network(String name, String help, Function<Network, @Nullable Object> value) {
    describe("network_" + name, help);
    for (Network network : state.networks()) {
      sample("network_" + name, label("network", network.name()), value.apply(network));
    }
  }

  private void live(String name, String help, Function<Node, @Nullable Object> value) {
    node(
        name,
        help,
        node ->
            node.online() && !node.stale() && !OUT_OF_DATE.contains(node.condition())
                ? value.apply(node)
                : null);
  }

  private void node(String name, String help, Function<Node, @Nullable Object> value) {
    describe("node_" + name, help);
    for (Network network : state.networks()) {
      for (Node node : network.nodes()) {
        String labels = label("network", network.name()) + "," + label("node", node.name());
        sample("node_" + name, labels, value.apply(node));
      }
    }
  }

  private void describe(String name, String help) {
    String type = name.endsWith("_total") ? "counter" : "gauge";
    text.append("# HELP d3sync_" + name + " " + help + "\n");
    text.append("# TYPE d3sync_" + name + " " + type + "\n");
  }

  private void sample(String name, String labels, @Nullable Object value) {
    if (value != null) {
      Object number = value instanceof Boolean flag ? (Object) (flag ? 1 : 0) : value;
      text.append(
          "d3sync_" + name + (labels.isEmpty() ? "" : "{" + labels + "}") + " " + number + "\n");
    }
  }

  /** The model lets no line break into a name. */
  private static String label(String key, String value) {
    return key + "=\"" + value.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }
}
