package org.d3sync.internal.lab.dashboard;

import org.d3sync.internal.node.DeliveryState;
import org.d3sync.internal.schema.State;

/** Follows how many of one node's own messages wait. */
final class Load {
  /** Half of what the agent takes from one port at a time. */
  private static final int BEGINNING_MESSAGES = 16;

  private static final int PILE_MESSAGES = 64;

  /** A pile that has shrunk below this share of its peak is draining. */
  private static final double UNDRAINED_SHARE = 0.9;

  private int waiting;
  private int peak;
  private long sinceFrame = FrameClock.NEVER;

  /** Takes the state of this frame. It {@code follows} if the one before it was seen. */
  void take(State state, long frame, boolean follows) {
    DeliveryState delivery = state.deliveryOrIdle();
    boolean begins = waiting < BEGINNING_MESSAGES;
    waiting = delivery.waiting();
    if (waiting < BEGINNING_MESSAGES || !follows) {
      peak = waiting;
      sinceFrame = FrameClock.NEVER;
    } else if (begins) {
      sinceFrame = frame - delivery.waitingAgeNs() / state.frameNanos();
    }
    peak = Math.max(peak, waiting);
  }

  boolean isPilingUp() {
    return waiting >= PILE_MESSAGES && waiting >= UNDRAINED_SHARE * peak;
  }

  /** Returns when the pile began, or {@link FrameClock#NEVER}. */
  long sinceFrame() {
    return sinceFrame;
  }
}
