package org.d3sync.internal.link.seal;

import java.util.Arrays;

/**
 * Decides whether a hello that answers a challenge is believed. A recorded hello fits by chance
 * about once in 10^8 tries, so after many hellos that fitted nothing, it takes two that fit.
 */
final class Proofs {
  static final int MAX_VAIN_TRIES = 1024;

  /** The second answer must be to one of so many challenges after the first. */
  private static final int MAX_APART = 16;

  private static final int CAPACITY = 16;

  private final long[] salts = new long[CAPACITY];
  private final long[] answers = new long[CAPACITY];
  private int oldest;
  private int vainTries;

  Proofs() {
    Arrays.fill(answers, Challenges.NONE);
  }

  /**
   * Takes a hello of a session that is not proved, or not at this counter.
   *
   * @param answered the number of the newest challenge that it answers, or {@link Challenges#NONE}
   * @param spent the newest challenge whose answer proves nothing
   */
  boolean proves(long salt, long answered, long spent) {
    if (answered <= spent) {
      vainTries = Math.min(MAX_VAIN_TRIES, vainTries + 1);
      return false;
    }
    return vainTries < MAX_VAIN_TRIES || isSecond(salt, answered);
  }

  private boolean isSecond(long salt, long answered) {
    for (int i = 0; i < CAPACITY; i++) {
      if (salts[i] == salt && answers[i] != Challenges.NONE) {
        boolean follows = answered > answers[i] && answered - answers[i] <= MAX_APART;
        answers[i] = follows ? Challenges.NONE : Math.max(answered, answers[i]);
        return follows;
      }
    }
    salts[oldest] = salt;
    answers[oldest] = answered;
    oldest = (oldest + 1) % CAPACITY;
    return false;
  }
}
