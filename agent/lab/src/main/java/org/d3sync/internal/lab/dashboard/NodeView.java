package org.d3sync.internal.lab.dashboard;

import org.d3sync.internal.lab.store.Stored;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.schema.Info;
import org.d3sync.internal.schema.State;

/** Describes a node for the HTTP interface. */
final class NodeView {
  private NodeView() {}

  static Views.Node of(TrackedNode node, Snapshot network, boolean atFault, long nowMillis) {
    State s = node.lastState();
    Info info = node.info();
    Presence presence = network.roll().of(node);
    boolean awaited = presence == Presence.AWAITED;
    Rates.Figures r = presence == Presence.REPORTING ? node.rates() : null;
    return new Views.Node(
        node.name(),
        s == null ? null : s.id(),
        node.isOnline(),
        !awaited && node.isStale(nowMillis),
        awaited,
        conditionOf(node, network, atFault),
        s == null ? null : node.ageMillis(nowMillis),
        atFault,
        s == null ? null : s.phase(),
        s == null ? null : s.alarm(),
        (s == null || awaited) ? null : s.settled(),
        s == null ? null : s.frame(),
        s == null ? null : s.gapBefore(),
        s == null ? null : s.gapAfter(),
        s == null ? null : (double) s.gapAfter() / s.slots(),
        s == null ? null : s.neighbours().size(),
        s == null ? null : s.edgeErrorNs(),
        s == null ? null : s.latenessNs(),
        s == null ? null : s.count(Counter.BEACONS_SKIPPED),
        s == null ? null : s.count(Counter.COLLISIONS),
        s == null ? null : s.airtime().lastHourNs(),
        s == null ? null : s.airtime().limitPerHourNs(),
        r == null ? null : r.airtimeRatio(),
        r == null ? null : r.sentPerSecond(),
        r == null ? null : r.receivedPerSecond(),
        info.version(),
        info.board(),
        info.hostModel(),
        info.control(),
        info.modified(),
        s == null ? null : s.injectedLossRatio(),
        info.gateway(),
        network.gateways().contains(node),
        node.position(),
        network.ways().view(node),
        s == null ? null : Stored.Delivery.of(s));
  }

  /** Sums a node up in one word. */
  static String conditionOf(TrackedNode node, Snapshot network, boolean atFault) {
    Presence presence = network.roll().of(node);
    State state = node.currentState();
    if (presence != Presence.REPORTING) {
      return presence.key();
    }
    if (node.is(Phase.PAUSED) || node.is(Phase.STOPPED)) {
      return node.is(Phase.PAUSED) ? "paused" : Presence.STOPPED.key();
    }
    if (atFault) {
      return "faulty";
    }
    if (state == null || !(state.is(Phase.JOINED) || node.isLonely())) {
      return "joining";
    }
    if (network.ways().lacksAny(node)) {
      return "no_route";
    }
    return state.settled() ? "settled" : "moving";
  }
}
