package org.d3sync.internal.routing;

import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.report.Reporter;
import org.d3sync.internal.table.LongTable;
import org.d3sync.internal.transport.Envelope;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;
import org.d3sync.internal.transport.TransportUser;

/** Turns the user's messages into envelopes, and sorts them into their flows. */
final class Origin {
  /** Of flows that are not busy, it remembers the numbering of the most recent. */
  private static final int MAX_FLOWS = 4096;

  /**
   * Pings, keystrokes and TCP's acknowledgements: where each takes several packets, one of those is
   * often lost.
   */
  private static final int URGENT_BYTES = 128;

  private final Outlet outlet;
  private final Floods floods;
  private final Reporter reporter;
  private final boolean hasShortPackets;
  private final LongTable<OwnFlow> flows = new LongTable<>();
  private final LongTable<OwnFlow> busy = new LongTable<>();

  /** Those of the busy flows that no lane drains: floods, and those that may end in this node. */
  private final LongTable<OwnFlow> pumped = new LongTable<>();

  Origin(Outlet outlet, Floods floods, boolean hasShortPackets, Reporter reporter) {
    this.outlet = outlet;
    this.floods = floods;
    this.hasShortPackets = hasShortPackets;
    this.reporter = reporter;
  }

  void add(Message message, long ticket) {
    Envelope envelope = wrap(message);
    envelope.ticket = ticket;
    long key = Keys.of(envelope, envelope.destinationId, envelope.reach);
    OwnFlow flow = flowOf(envelope, key);
    track(key, flow);
    if ((flow instanceof FloodFlow || envelope.isForGateway) && pumped.get(key) == null) {
      pumped.add(key, flow);
    }
    flow.add(envelope);
  }

  private void track(long key, OwnFlow flow) {
    if (busy.get(key) == null) {
      busy.add(key, flow);
    }
  }

  private Envelope wrap(Message message) {
    Envelope.Type type =
        switch (message.delivery()) {
          case BROADCAST -> Envelope.Type.BROADCAST;
          case ADDRESSED -> Envelope.Type.DATAGRAM;
          case RELIABLE -> Envelope.Type.RELIABLE;
        };
    Envelope envelope = outlet.envelopes().take(type, message.length());
    envelope.append(message.bytes(), 0, message.length());
    envelope.originId = outlet.ownId();
    envelope.port = message.port();
    envelope.leftNanos = outlet.now().nanos - message.ageNanos();
    envelope.lifetimeNanos = message.lifetimeNanos();
    envelope.isLatest = message.isLatest();
    envelope.isKept = message.isKept();
    envelope.isAgeLowerBound = message.isAgeLowerBound();
    envelope.run = message.run();
    envelope.sequence = message.wholeSequence();
    envelope.isUrgent = hasShortPackets && isUrgent(envelope);
    if (type == Envelope.Type.BROADCAST) {
      envelope.reach = outlet.links().maxHops() == 1 ? 1 : message.hops();
    } else if (message.peerId() == NodeId.GATEWAY) {
      envelope.isForGateway = true;
    } else {
      envelope.destinationId = message.peerId();
    }
    return envelope;
  }

  /** Returns whether an envelope is worth sending twice on short packets. */
  static boolean isUrgent(Envelope envelope) {
    return envelope.type == Envelope.Type.DATAGRAM
        && envelope.port == Port.IP
        && envelope.length <= URGENT_BYTES;
  }

  private OwnFlow flowOf(Envelope first, long key) {
    OwnFlow flow = flows.use(key);
    if (flow != null) {
      return flow;
    }
    forgetIdlest();
    if (first.type == Envelope.Type.BROADCAST) {
      flow =
          first.reach == 1
              ? new BroadcastFlow(outlet, first.port, key)
              : new FloodFlow(outlet, floods);
    } else if (first.type == Envelope.Type.DATAGRAM) {
      flow = new DatagramFlow(outlet, first, key);
    } else {
      flow = new ReliableFlow(outlet, first, key, reporter);
    }
    flows.add(key, flow);
    return flow;
  }

  private void forgetIdlest() {
    for (var each = flows.first(); each != null && flows.size() >= MAX_FLOWS; each = each.later()) {
      if (each.value() instanceof AddressedFlow flow
          && flow.lane.group == null
          && busy.get(each.key()) == null) {
        flows.remove(each.key());
        return;
      }
    }
  }

  /** Spreads the floods that may go now, and hands over the messages that end in this node. */
  void pump(TransportUser here) {
    for (var each = pumped.first(); each != null; each = each.later()) {
      if (each.value() instanceof FloodFlow flood) {
        flood.pump();
      } else if (each.value() instanceof AddressedFlow flow && flow.endsHere()) {
        while (flow.peek(outlet.ownId()) != null) {
          Envelope envelope = flow.take(0);
          outlet.user().finish(envelope.ticket, Outcome.SENT);
          here.take(envelope, false);
        }
      }
    }
  }

  /** Returns whether a flood waits, so that this node needs turns although no lane is open. */
  boolean hasFloods() {
    for (var each = pumped.first(); each != null; each = each.later()) {
      if (each.value() instanceof FloodFlow && each.value().isBusy()) {
        return true;
      }
    }
    return false;
  }

  void onConfirmation(Envelope confirmation) {
    int receiverId = confirmation.isForGateway ? NodeId.NONE : confirmation.originId;
    long key = Keys.of(Envelope.Type.RELIABLE, confirmation, receiverId, 0);
    if (flows.get(key) instanceof ReliableFlow flow) {
      flow.onConfirmation(confirmation);
    }
  }

  void onAskedAgain(Envelope wish) {
    long key = Keys.of(Envelope.Type.BROADCAST, wish.port, false, NodeId.NONE, 1);
    if (flows.get(key) instanceof BroadcastFlow flow) {
      flow.onAskedAgain(wish);
    }
  }

  void onFrame() {
    for (var each = busy.first(); each != null; ) {
      long key = each.key();
      OwnFlow flow = each.value();
      each = each.later();
      flow.onFrame();
      if (!flow.isBusy()) {
        busy.remove(key);
        pumped.remove(key);
      }
    }
  }
}
