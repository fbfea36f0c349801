package org.d3sync.internal.lab.network;

import java.util.random.RandomGenerator;
import org.d3sync.internal.mac.ring.UpdateRule;

/**
 * Applies a rule to the gap from the predecessor's previous firing, as if that had not moved since.
 * Each node needs one of its own.
 */
public final class StaleUpdate implements UpdateRule {
  private final UpdateRule update;
  private int staleBefore;

  public StaleUpdate(UpdateRule update) {
    this.update = update;
  }

  @Override
  public int nextBefore(int before, int after, Ring ring, RandomGenerator random) {
    int believed = staleBefore == 0 ? before : staleBefore;
    int move = update.nextBefore(believed, after, ring, random) - believed;
    staleBefore = Math.max(1, before + move);
    return staleBefore;
  }

  @Override
  public int leastBefore(int before, int after, Ring ring) {
    return update.leastBefore(before, after, ring);
  }
}
