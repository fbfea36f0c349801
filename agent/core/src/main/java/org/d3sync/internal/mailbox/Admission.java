package org.d3sync.internal.mailbox;

import java.util.concurrent.atomic.AtomicInteger;

/**
 * How many messages an outbox accepts. While a program keeps offering more than the air carries,
 * that is what leaves in a few frames: a longer queue would deliver no more, and all of it later. A
 * burst, and what piles up while nothing moves, may fill the whole outbox. So may reliable messages
 * during an overload, until that has lasted long or the first of them finds it full.
 */
final class Admission {
  /** An overloaded outbox holds what has lately left in so many frames. */
  private static final int QUEUE_FRAMES = 16;

  /** An overload takes offers in so many frames, while the outbox is never nearly empty. */
  private static final int OFFERING_FRAMES = 8;

  private static final int LONG_FRAMES = 64;

  /** After so many frames in which nothing has left, the cause is no overload. */
  private static final int STALLED_FRAMES = 16;

  private static final int MEMORY_FRAMES = 32;
  private static final int LEAST_MESSAGES = 4;

  private final boolean isReliable;
  private final AtomicInteger offersInFrame = new AtomicInteger();
  private volatile boolean hasRefused;
  private volatile int limit = Mailbox.OUTBOX_MESSAGES;

  // The timing thread's. They count from when the outbox began to stand.
  private int servedInFrame;
  private int stalledFrames;
  private int offeringFrames;
  private double frames;
  private double offered;
  private double served;

  Admission(boolean isReliable) {
    this.isReliable = isReliable;
  }

  int limit() {
    return limit;
  }

  void onOffer(boolean isAccepted) {
    offersInFrame.incrementAndGet();
    if (!isAccepted) {
      hasRefused = true;
    }
  }

  void onServed() {
    servedInFrame++;
  }

  /** Ends a frame in which the node had turns, and the outbox holds so many messages. */
  void onFrame(int messages) {
    int offers = offersInFrame.getAndSet(0);
    stalledFrames = servedInFrame > 0 ? 0 : stalledFrames + 1;
    boolean stands = messages > 1 && stalledFrames < STALLED_FRAMES;
    double kept = stands ? 1 - 1.0 / MEMORY_FRAMES : 0;
    offeringFrames = stands ? Math.min(LONG_FRAMES, offeringFrames + Math.min(1, offers)) : 0;
    frames = kept * (frames + 1);
    offered = kept * (offered + offers);
    served = kept * (served + servedInFrame);
    servedInFrame = 0;
    boolean isOverloaded = offeringFrames >= OFFERING_FRAMES && served > 0 && offered > served;
    if (!isOverloaded) {
      hasRefused = false;
    }
    limit =
        isOverloaded && (hasRefused || !isReliable || offeringFrames == LONG_FRAMES)
            ? (int)
                Math.max(
                    LEAST_MESSAGES,
                    Math.min(Mailbox.OUTBOX_MESSAGES, QUEUE_FRAMES * served / frames))
            : Mailbox.OUTBOX_MESSAGES;
  }
}
