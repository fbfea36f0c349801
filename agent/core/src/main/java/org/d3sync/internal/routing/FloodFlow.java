package org.d3sync.internal.routing;

import org.d3sync.internal.transport.Envelope;
import org.d3sync.internal.transport.Outcome;

/** Broadcasts for more than the neighbours. They leave as the links have room for their copies. */
final class FloodFlow implements OwnFlow {
  private final Outlet outlet;
  private final Floods floods;
  private final Waiting waiting;
  private final int run;
  private int sequence;
  private long wayFrame = Now.LONG_AGO;

  FloodFlow(Outlet outlet, Floods floods) {
    this.outlet = outlet;
    this.floods = floods;
    waiting = outlet.newQueue();
    run = outlet.random().nextInt(256);
  }

  @Override
  public void add(Envelope message) {
    waiting.add(message);
  }

  @Override
  public boolean isBusy() {
    return !waiting.isEmpty();
  }

  /** Spreads what may go now. */
  void pump() {
    for (Envelope next = waiting.peek(); next != null; next = waiting.peek()) {
      int copies = floods.copiesOf(next);
      wayFrame = copies > 0 ? outlet.now().frame : wayFrame;
      if (copies == 0 || floods.mustWait(next)) {
        return;
      }
      waiting.remove();
      next.run = run;
      next.sequence = sequence++ & 0xFFFF;
      outlet.user().onCopied(next.ticket, copies);
      floods.spread(next);
      outlet.envelopes().release(next);
    }
  }

  @Override
  public void onFrame() {
    waiting.expire();
    for (Envelope first = waiting.peek(); first != null; first = waiting.peek()) {
      wayFrame = floods.copiesOf(first) > 0 ? outlet.now().frame : wayFrame;
      if (outlet.now().framesSince(Math.max(first.queuedFrame, wayFrame))
          <= Lanes.NO_ROUTE_FRAMES) {
        return;
      }
      sequence++;
      waiting.endFirst(Outcome.NO_ROUTE);
    }
  }
}
