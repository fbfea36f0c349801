package org.d3sync.internal.telemetry;

import java.util.HexFormat;
import java.util.concurrent.TimeUnit;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.node.MeshState;
import org.d3sync.internal.node.NodeEvent;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.schema.Availability;
import org.d3sync.internal.schema.Event;
import org.d3sync.internal.schema.Info;
import org.d3sync.internal.schema.Schema;
import org.d3sync.internal.schema.State;
import org.d3sync.internal.schema.Topics;
import org.d3sync.internal.schema.Traits;
import org.jspecify.annotations.Nullable;

/** The topics of one node that reports through this gateway. */
final class RelayedNode {
  /** Three reports may be lost in a row, and a route may take some frames to mend. */
  private static final double SILENT_INTERVALS = 3.5;

  private static final int MENDING_FRAMES = 20;

  private final NodeConfig gateway;
  private final Topics topics;
  private long intervalNanos;
  private long heardNanos;
  private @Nullable String infoSent;

  /** Its silence counts from now, against this pace of its reports. */
  RelayedNode(NodeConfig gateway, Topics topics, long intervalNanos, long nowNanos) {
    this.gateway = gateway;
    this.topics = topics;
    this.intervalNanos = intervalNanos;
    heardNanos = nowNanos;
  }

  /** Says that the broker knows nothing of it. */
  void forgetSent() {
    infoSent = null;
  }

  void publish(
      BrokerSession session,
      AirReport report,
      NodeStatus own,
      @Nullable Traits traits,
      long nowNanos) {
    intervalNanos = TimeUnit.SECONDS.toNanos(report.intervalSeconds());
    heardNanos = nowNanos;
    NetworkSettings network = own.overrides().networkOr(gateway.inForce().network());
    String runId = HexFormat.of().toHexDigits(report.run());
    String info =
        Schema.write(
            Info.ofRelayed(
                gateway,
                network,
                report.name(),
                report.status().id(),
                runId,
                intervalNanos,
                traits));
    State.Relayed relayed =
        new State.Relayed(
            gateway.name(), ageFrames(own.mesh(), report.status().mesh()) * network.frameNanos());
    String state =
        Schema.write(
            State.ofRelayed(gateway.inForce(), network, report.name(), report.status(), relayed));
    if (!info.equals(infoSent) && session.publish(topics.of(Topics.INFO), info, true) != null) {
      infoSent = info;
    }
    session.publish(topics.of(Topics.STATE), state, true);
    // Each time, since the will of the node's own lost connection may come at any moment.
    session.publish(topics.of(Topics.AVAILABILITY), Availability.ONLINE.text(), true);
    int number = report.firstEvent();
    for (NodeEvent event : report.events()) {
      long agoMillis =
          (relayed.ageNs() + (report.status().frame() - event.frame()) * network.frameNanos())
              / 1_000_000;
      session.publish(
          topics.of(Topics.EVENT),
          Schema.write(
              Event.of(
                  network.name(),
                  report.name(),
                  runId,
                  event,
                  number++,
                  System.currentTimeMillis() - agoMillis,
                  0)),
          false);
    }
  }

  /** A mesh shares its frame numbers. In a ring a report takes about a frame. */
  private static long ageFrames(@Nullable MeshState here, @Nullable MeshState there) {
    long frames =
        here == null || there == null
            ? 1
            : Math.floorMod(here.frameNumber() - there.frameNumber() + 1, MeshState.FRAME_NUMBERS)
                - 1;
    return Math.max(0, frames);
  }

  boolean hasFallenSilent(long frameNanos, long nowNanos) {
    return (double) (nowNanos - heardNanos)
        > SILENT_INTERVALS * intervalNanos + MENDING_FRAMES * (double) frameNanos;
  }

  void publishOffline(BrokerSession session) {
    session.publish(topics.of(Topics.AVAILABILITY), Availability.OFFLINE.text(), true);
  }
}
