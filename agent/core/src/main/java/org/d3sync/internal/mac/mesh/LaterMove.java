package org.d3sync.internal.mac.mesh;

import java.util.random.RandomGenerator;
import org.d3sync.internal.mac.NetworkSettings;

/**
 * The D³sync update with weights, and without its moves to earlier slots.
 *
 * <p>A node only moves later, inside its own window. What others know of it, however stale, is then
 * at or before the truth, and a window that ends there is safe.
 */
final class LaterMove {
  /** Dithering alone would turn the frame for ever, so it ends this long after a change. */
  private static final int REST_FRAMES = 100;

  /**
   * A node that has less than an even share is helped for longer, but not for ever: in some orders
   * of firings no move gives it that share, and they too would go round and round.
   */
  private static final int LAST_REST_FRAMES = 200;

  private final int slots;
  private final double alpha;
  private final RandomGenerator random;

  LaterMove(NetworkSettings network, RandomGenerator random) {
    slots = network.slots();
    alpha = network.alpha();
    this.random = random;
  }

  /** Returns by how many slots to move: 0 or more, and less than the gap after. */
  int slots(Surroundings around, int weight, long unchangedFrames) {
    double imbalance =
        (double) (around.after * around.weightBefore - around.before * weight)
            / (around.weightBefore + weight);
    boolean predecessorHasItsShare =
        around.before >= slots * around.weightBefore / around.totalWeight;
    int restFrames = predecessorHasItsShare ? REST_FRAMES : LAST_REST_FRAMES;
    if (unchangedFrames > restFrames && imbalance < 1) {
      return 0;
    }
    int dithered = (int) Math.floor((1 - alpha) * imbalance + random.nextDouble());
    return Math.max(0, Math.min(around.after - 1, dithered));
  }
}
