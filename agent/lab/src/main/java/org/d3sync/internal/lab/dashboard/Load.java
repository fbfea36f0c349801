package org.d3sync.internal.lab.dashboard;

import org.d3sync.internal.node.DeliveryState;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.schema.State;

/** Follows how many of one node's own messages wait. */
final class Load {
  /** Half of what the agent takes from one port at a time. */
  private static final int BEGINNING_MESSAGES = 16;

  private static final int PILE_MESSAGES = 64;

  /** A pile that has shrunk below this share of its peak is draining. */
  private static final double UNDRAINED_SHARE = 0.9;

  /** Messages that are turned away in some frames of so many count as a pile. */
  private static final int REFUSING_FRAMES = 16;

  private long refused;
  private int refusingFrames;
  private long lastFrame;
  private int waiting;
  private int peak;
  private long sinceFrame = FrameClock.NEVER;

  /** Takes the state of this frame. It {@code follows} if the one before it was seen. */
  void take(State state, long frame, boolean follows) {
    DeliveryState delivery = state.deliveryOrIdle();
    boolean begins = waiting < BEGINNING_MESSAGES;
    waiting = delivery.waiting();
    boolean hasRefused = follows && state.count(Counter.MESSAGES_REFUSED) > refused;
    refusingFrames =
        hasRefused ? REFUSING_FRAMES : (int) Math.max(0, refusingFrames - (frame - lastFrame));
    refused = state.count(Counter.MESSAGES_REFUSED);
    lastFrame = frame;
    long oldestFrame = frame - delivery.waitingAgeNs() / state.frameNanos();
    if (refusingFrames > 0) {
      sinceFrame = sinceFrame == FrameClock.NEVER ? oldestFrame : sinceFrame;
    } else if (waiting < BEGINNING_MESSAGES || !follows) {
      peak = waiting;
      sinceFrame = FrameClock.NEVER;
    } else if (begins) {
      sinceFrame = oldestFrame;
    }
    peak = Math.max(peak, waiting);
  }

  boolean isPilingUp() {
    return refusingFrames > 0 || (waiting >= PILE_MESSAGES && waiting >= UNDRAINED_SHARE * peak);
  }

  /** Returns when the pile began, or {@link FrameClock#NEVER}. */
  long sinceFrame() {
    return sinceFrame;
  }
}
