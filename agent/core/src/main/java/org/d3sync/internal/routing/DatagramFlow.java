package org.d3sync.internal.routing;

import org.d3sync.internal.transport.Envelope;
import org.d3sync.internal.transport.Outcome;
import org.jspecify.annotations.Nullable;

/** Best-effort messages for one node. Each is numbered as it leaves, so that gaps can be told. */
final class DatagramFlow extends AddressedFlow {
  private int run;
  private int sequence;

  DatagramFlow(Outlet outlet, Envelope first, long key) {
    super(outlet, first, key);
    run = outlet.random().nextInt(256);
  }

  @Override
  public boolean isBusy() {
    return !waiting.isEmpty() || lane.size() > 0;
  }

  @Override
  public @Nullable Envelope peek(int hopId) {
    Envelope next = waiting.peek();
    if (next != null) {
      next.destinationId = lane.destinationId;
    }
    return next;
  }

  @Override
  public Envelope take(int roomBytes) {
    Envelope next = waiting.remove();
    next.run = run;
    next.sequence = sequence++ & 0xFFFF;
    return next;
  }

  /** The new one is not to report as missing what went to the last. */
  @Override
  void onNewReceiver() {
    lane.clear(Outcome.NO_ROUTE);
    run = (run + 1) & 0xFF;
    sequence = 0;
  }

  @Override
  public void onFrame() {
    chooseGateway();
    waiting.expire();
    Now now = outlet.now();
    for (Envelope first = waiting.peek(); first != null; first = waiting.peek()) {
      if (now.framesSince(Math.max(first.queuedFrame, lane.wayFrame)) <= Lanes.NO_ROUTE_FRAMES) {
        return;
      }
      sequence++;
      waiting.endFirst(Outcome.NO_ROUTE);
    }
  }
}
