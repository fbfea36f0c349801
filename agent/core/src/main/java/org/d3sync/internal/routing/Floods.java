package org.d3sync.internal.routing;

import org.d3sync.internal.transport.Envelope;
import org.d3sync.internal.transport.Envelopes;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;

/** Passes a broadcast on to a mesh, as a copy over each link that needs one. */
final class Floods {
  private final Links links;
  private final Lanes lanes;
  private final Envelopes envelopes;

  Floods(Links links, Lanes lanes, Envelopes envelopes) {
    this.links = links;
    this.lanes = lanes;
    this.envelopes = envelopes;
  }

  /** A flood whose hops are limited takes every link, since a detour would use them up. */
  private boolean needs(Envelope flood, int link) {
    int id = links.id(link);
    return (flood.reach != Message.ANY_HOPS || links.carriesFloods(link))
        && flood.hops < links.maxHops()
        && (flood.reach == Message.ANY_HOPS || flood.hops < flood.reach)
        && id != flood.originId
        && id != flood.fromId
        && !links.isSilent(id);
  }

  /** Returns how many links it would take. */
  int copiesOf(Envelope flood) {
    int copies = 0;
    for (int link = 0; link < links.size(); link++) {
      copies += needs(flood, link) ? 1 : 0;
    }
    return copies;
  }

  /**
   * Returns whether it should wait, because one of its links has enough of its flow. The oldest
   * message of a flow never waits for a newer one, so this cannot lock up round a loop.
   */
  boolean mustWait(Envelope flood) {
    for (int link = 0; link < links.size(); link++) {
      Lane lane = needs(flood, link) ? lanes.find(flood, links.id(link)) : null;
      if (flood.isLatest
          ? lane != null && flood.hops == 0 && lane.hasWaiting()
          : lanes.isFull(lane)) {
        return true;
      }
    }
    return false;
  }

  /** Queues the copies. If it should have waited, a link that has enough drops the oldest. */
  void spread(Envelope flood) {
    boolean displaces = mustWait(flood);
    for (int link = 0; link < links.size(); link++) {
      if (needs(flood, link)) {
        Lane lane = lanes.find(flood, links.id(link));
        if (displaces && lane != null && lanes.isFull(lane)) {
          lane.dropFirst(Outcome.NO_AIRTIME);
        }
        Envelope copy = envelopes.copy(flood, 0);
        copy.ticket = flood.ticket;
        lanes.add(copy, links.id(link));
      }
    }
  }

  /** Says that the neighbour from which this has come needs no copy of it, or of older ones. */
  void onHeard(Envelope flood) {
    Lane lane = lanes.find(flood, flood.fromId);
    if (lane != null) {
      lane.dropUpTo(flood);
    }
  }
}
