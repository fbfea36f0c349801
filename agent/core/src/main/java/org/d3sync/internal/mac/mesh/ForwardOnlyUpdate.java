package org.d3sync.internal.mac.mesh;

import java.util.random.RandomGenerator;
import org.d3sync.internal.mac.NetworkSettings;

/**
 * The D³sync update with weights, and without its moves to earlier slots.
 *
 * <p>A node only moves later, inside its own window. What others know of it, however stale, is then
 * at or before the truth, and a window that ends there is safe.
 */
final class ForwardOnlyUpdate implements MeshUpdate {
  /** Dithering alone would turn the frame for ever, so it ends this long after a change. */
  private static final int REST_FRAMES = 100;

  /**
   * A node that has less than an even share is helped for longer, but not for ever: in some orders
   * of firings no move gives it that share, and they too would go round and round.
   */
  static final int LAST_REST_FRAMES = 200;

  private final int slots;
  private final double alpha;
  private final RandomGenerator random;

  ForwardOnlyUpdate(NetworkSettings network, RandomGenerator random) {
    slots = network.slots();
    alpha = network.alpha();
    this.random = random;
  }

  @Override
  public int slots(ConflictSurvey survey, int weight, long unchangedFrames) {
    double imbalance = imbalance(survey.after, weight, survey.before, survey.weightBefore);
    // Windows of one cell cannot shrink, and so would hide a heavy node's need from all after them.
    if (imbalance < 1
        && imbalance(survey.after, weight, survey.cellsBehind, survey.weightBehind) >= 1) {
      imbalance = 1;
    }
    boolean predecessorHasItsShare =
        survey.before >= slots * survey.weightBefore / survey.totalWeight;
    int restFrames = predecessorHasItsShare ? REST_FRAMES : LAST_REST_FRAMES;
    if (unchangedFrames > restFrames && imbalance < 1) {
      return 0;
    }
    // The heavy node behind such windows may also be too far away to be known.
    double shareCells = 1 + (double) (slots - 1 - survey.conflicts) * weight / survey.totalWeight;
    if (survey.before == 1 && survey.after >= shareCells + 1 && unchangedFrames <= restFrames) {
      imbalance = Math.max(imbalance, 1);
    }
    int dithered = (int) Math.floor((1 - alpha) * imbalance + random.nextDouble());
    return Math.max(0, Math.min(survey.after - 1, dithered));
  }

  /** Returns how many of its cells a node would give another for their shares to be fair. */
  private static double imbalance(int cells, int weight, int otherCells, int otherWeight) {
    return (double) (cells * otherWeight - otherCells * weight) / (otherWeight + weight);
  }
}
