package org.d3sync.internal.mailbox;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.d3sync.internal.routing.DataPath;
import org.d3sync.internal.transport.Envelope;

/**
 * The kept messages for one port and receiver, oldest first. Each run of the node numbers its new
 * ones under a name of its own, so a store that is copied or restored reuses no number.
 */
final class KeptQueue {
  /** A receiver without a store or a key says so at once, and would be asked without a pause. */
  private static final int REFUSED_PAUSE_FRAMES = 100;

  final Deque<KeptMessage> messages = new ArrayDeque<>();
  final int run;

  private int nextSequence;
  private Series attempt = new Series();
  private int underWay;
  private int pauseFrames;

  KeptQueue(int run) {
    this.run = run;
  }

  int takeSequence() {
    int sequence = nextSequence;
    nextSequence = (sequence + 1) & Envelope.RELIABLE_MASK;
    return sequence;
  }

  /**
   * Returns the messages to send now, in order. They are so near the oldest that the disk still
   * has, that a confirmation can tell of each of them after a restart.
   */
  List<KeptMessage> due() {
    while (!messages.isEmpty() && messages.element().isGone) {
      messages.remove();
    }
    if (attempt.broken && underWay == 0 && pauseFrames == 0) {
      attempt = new Series();
    }
    KeptMessage oldest = messages.peek();
    if (oldest == null || attempt.broken) {
      return List.of();
    }
    return messages.stream()
        .takeWhile(
            each ->
                each.isSafe
                    && each.run == oldest.run
                    && ((each.sequence - oldest.sequence) & Envelope.RELIABLE_MASK)
                        < DataPath.MAX_UNCONFIRMED)
        .filter(each -> !each.hasEnded && !each.isUnderWay)
        .toList();
  }

  /** Once one message of a try has failed, no later one of that try is sent. */
  Outgoing tryOf(KeptMessage kept) {
    return kept.message.asTryOf(kept, attempt);
  }

  void onOffered(KeptMessage kept) {
    kept.isUnderWay = true;
    underWay++;
  }

  void onTried(KeptMessage kept, Fate fate) {
    kept.isUnderWay = false;
    underWay--;
    if (!fate.isSuccess()) {
      attempt.broken = true;
      pauseFrames =
          Math.max(
              pauseFrames, fate == Fate.NO_STORE || fate == Fate.NO_KEY ? REFUSED_PAUSE_FRAMES : 1);
    }
  }

  void onFrame() {
    pauseFrames = Math.max(0, pauseFrames - 1);
  }
}
