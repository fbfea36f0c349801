package org.d3sync.internal.link.seal;

import java.util.random.RandomGenerator;

/**
 * Draws one of the challenges that came under one ID in a frame, each with the same chance. At most
 * one may be the true node's, and neither the first nor the last word must give an outsider the
 * win.
 */
final class ChallengeDraw {
  static final int NONE = 0;

  private int offers;
  private int candidate;
  private int drawn;

  void offer(int challenge, RandomGenerator secret) {
    offers = Math.min(offers, Integer.MAX_VALUE - 1) + 1;
    candidate = secret.nextInt(offers) == 0 ? challenge : candidate;
  }

  /** Ends the frame. */
  void close() {
    drawn = offers == 0 ? NONE : candidate;
    offers = 0;
  }

  void clear() {
    offers = 0;
    drawn = NONE;
  }

  /** Returns the winner of the last frame, or {@link #NONE}. */
  int drawn() {
    return drawn;
  }
}
