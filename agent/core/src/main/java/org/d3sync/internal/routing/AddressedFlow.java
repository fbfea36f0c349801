package org.d3sync.internal.routing;

import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.transport.Envelope;

/** A flow for one node, or for whichever gateway is nearest. */
abstract class AddressedFlow implements OwnFlow, Source {
  final Outlet outlet;
  final Waiting waiting;
  final Lane lane;
  private final boolean isForGateway;

  /** Takes the flow's first message, as a pattern. */
  AddressedFlow(Outlet outlet, Envelope first, long key) {
    this.outlet = outlet;
    waiting = outlet.newQueue();
    isForGateway = first.isForGateway;
    lane = outlet.lanes().laneFor(this, first.type, first.port, key, Lane.ROUTED);
    lane.destinationId = first.destinationId;
  }

  @Override
  public final void add(Envelope message) {
    waiting.add(message);
    outlet.lanes().wake(lane);
    chooseGateway();
    outlet.ways().want(lane.destinationId);
  }

  /** Returns whether it is for the nearest gateway, and this node is one. */
  final boolean endsHere() {
    return lane.destinationId == outlet.ownId();
  }

  /** Keeps the last gateway while there is none, since its route may only be mending. */
  final void chooseGateway() {
    int nearestId = isForGateway ? outlet.ways().nearestGateway(lane.destinationId) : NodeId.NONE;
    if (nearestId != lane.destinationId && (nearestId != NodeId.NONE || hasResigned())) {
      lane.destinationId = nearestId;
      onNewReceiver();
    }
  }

  private boolean hasResigned() {
    return isForGateway && !outlet.ways().isKnownAsGateway(lane.destinationId);
  }

  abstract void onNewReceiver();

  @Override
  public final int waitingBytes() {
    return waiting.bytes();
  }
}
