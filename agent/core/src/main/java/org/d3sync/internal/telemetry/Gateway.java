package org.d3sync.internal.telemetry;

import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.NodeFile;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mailbox.Arrival;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.mailbox.Outgoing;
import org.d3sync.internal.mailbox.Subscription;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.schema.Info;
import org.d3sync.internal.schema.InvalidDocumentException;
import org.d3sync.internal.schema.Schema;
import org.d3sync.internal.schema.Topics;
import org.d3sync.internal.schema.Traits;
import org.d3sync.internal.steering.AirRequests;
import org.d3sync.internal.transport.Delivery;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Publishes the nodes that report over the air. It offers that only while it has its broker. */
final class Gateway implements BrokerFeature {
  private static final Logger LOG = LoggerFactory.getLogger(Gateway.class);
  private static final int MAX_NODES = 1024;

  /** A node is told of another pace only if its own is off by more than this factor. */
  private static final double PACE_TOLERANCE = 1.4;

  private final NodeConfig config;
  private final Topics own;
  private final Mailbox mailbox;
  private final Map<String, RelayedNode> nodes = new HashMap<>();
  private final Queue<Info> inherited = new LinkedBlockingQueue<>(MAX_NODES);
  private final @Nullable RequestRelay requests;

  /** By ID. A node that has fallen silent keeps them. */
  private final Map<Integer, Traits> traits = new HashMap<>();

  private @Nullable Subscription reports;
  private boolean toldOfRefusal;

  Gateway(NodeConfig config, Topics own, Mailbox mailbox, @Nullable AirRequests air) {
    requests = air == null ? null : new RequestRelay(own, air);
    this.config = config;
    this.own = own;
    this.mailbox = mailbox;
  }

  @Override
  public void onConnected(BrokerSession session) {
    nodes.values().forEach(RelayedNode::forgetSent);
    session.handleRetained(this::onRetained);
    session.subscribe(new Topics(own.prefix(), own.network(), Topics.ANY).of(Topics.INFO));
    if (requests != null) {
      requests.onConnected(session);
    }
  }

  private void onRetained(BrokerSession.Inbound message) {
    Schema.tryRead(message.text(), Info.class)
        .filter(info -> config.name().equals(info.gateway()))
        .ifPresent(inherited::offer);
  }

  /** An earlier run may have died with nodes online, which nobody else would ever call offline. */
  private void takeOver(long nowNanos) {
    for (Info info = inherited.poll(); info != null; info = inherited.poll()) {
      String name = info.node();
      if (name != null && mayPublish(name)) {
        nodeOf(name, info.id(), info.stateIntervalNanos(), nowNanos);
      }
    }
  }

  private boolean mayPublish(String name) {
    return NodeFile.isName(name)
        && !name.equals(config.name())
        && (nodes.size() < MAX_NODES || nodes.containsKey(name));
  }

  /**
   * A node that another gateway or its own connection has taken over is no longer this one's to
   * call offline, or to pass requests to.
   */
  @Override
  public void onMessage(BrokerSession.Inbound message) {
    if (message.topic().endsWith("/" + Topics.INFO)) {
      Schema.tryRead(message.text(), Info.class)
          .filter(info -> !config.name().equals(info.gateway()))
          .map(Info::node)
          .filter(
              name ->
                  message
                      .topic()
                      .equals(new Topics(own.prefix(), own.network(), name).of(Topics.INFO)))
          .ifPresent(this::forget);
    }
  }

  private void forget(String name) {
    nodes.remove(name);
    if (requests != null) {
      requests.forget(name);
    }
  }

  @Override
  public void step(@Nullable BrokerSession session, NodeStatus status, long nowNanos) {
    offer(session != null);
    if (session == null || reports == null) {
      return;
    }
    takeOver(nowNanos);
    if (requests != null) {
      requests.step(session);
    }
    for (Arrival next = reports.pollNow(); next != null; next = reports.pollNow()) {
      if (next instanceof Arrival.Received message) {
        if (traits.size() < MAX_NODES || traits.containsKey(message.senderId())) {
          AirReportFormat.readTraits(message.bytes())
              .ifPresent(read -> traits.put(message.senderId(), read));
        }
        AirReportFormat.read(
                message.senderId(),
                message.bytes(),
                status.overrides().networkOr(config.inForce().network()).slots())
            .ifPresent(report -> publish(session, report, status, nowNanos));
      }
    }
    long frameNanos = status.overrides().networkOr(config.inForce().network()).frameNanos();
    for (Iterator<RelayedNode> each = nodes.values().iterator(); each.hasNext(); ) {
      RelayedNode node = each.next();
      if (node.hasFallenSilent(frameNanos, nowNanos)) {
        node.publishOffline(session);
        each.remove();
      }
    }
  }

  private void offer(boolean serves) {
    if (serves != (reports != null)) {
      close();
      reports = serves ? mailbox.subscribe(Port.TELEMETRY) : null;
      mailbox.setGateway(serves);
    }
  }

  private void publish(BrokerSession session, AirReport report, NodeStatus status, long nowNanos) {
    String name = report.name();
    if (!mayPublish(name)) {
      refuse(report.status().id());
      return;
    }
    try {
      nodeOf(
              name,
              report.status().id(),
              TimeUnit.SECONDS.toNanos(report.intervalSeconds()),
              nowNanos)
          .publish(session, report, status, traits.get(report.status().id()), nowNanos);
    } catch (InvalidDocumentException outOfRange) {
      refuse(report.status().id());
      return;
    }
    if (!traits.containsKey(report.status().id())) {
      mailbox.offer(
          Outgoing.of(Delivery.ADDRESSED, report.status().id(), AirReportFormat.askTraits())
              .onPort(Port.TELEMETRY));
    }
    int seconds =
        ReportPace.seconds(
            config.inForce(),
            status.overrides().networkOr(config.inForce().network()).frameNanos(),
            Math.max(ReportPace.ASSUMED_NODES, nodes.size()));
    if (Math.max(seconds, report.intervalSeconds())
        > PACE_TOLERANCE * Math.min(seconds, report.intervalSeconds())) {
      mailbox.offer(
          Outgoing.of(Delivery.ADDRESSED, report.status().id(), AirReportFormat.pace(seconds))
              .onPort(Port.TELEMETRY));
    }
  }

  private RelayedNode nodeOf(String name, int id, long intervalNanos, long nowNanos) {
    if (requests != null && NodeId.isValid(id) && id != config.id()) {
      requests.add(name, id);
    }
    return nodes.computeIfAbsent(
        name,
        unused ->
            new RelayedNode(
                config, new Topics(own.prefix(), own.network(), name), intervalNanos, nowNanos));
  }

  private void refuse(int id) {
    if (!toldOfRefusal) {
      toldOfRefusal = true;
      LOG.warn(
          "{}: does not publish node {}: its name is this gateway's or no valid one, its report is out of range, or there are over {} nodes",
          config.name(),
          id,
          MAX_NODES);
    }
  }

  @Override
  public void signOff(BrokerSession session) {
    nodes.values().forEach(node -> node.publishOffline(session));
    nodes.clear();
  }

  @Override
  public void close() {
    if (reports != null) {
      reports.close();
    }
  }
}
