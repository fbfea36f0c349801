package org.d3sync.internal.mac.mesh;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.mac.Weight;
import org.d3sync.internal.report.Reports;
import org.junit.jupiter.api.Test;

/** A heavy node in a window of one cell gets more, whatever stands after it. */
class BusyRelayTest {
  private static final int SLOTS = 60;
  private static final int LONG_UNCHANGED_FRAMES = 1000;

  private final TwoHopTable table = new TwoHopTable(SLOTS, new Reports());
  private final ConflictSurvey survey = new ConflictSurvey(SLOTS, table);
  private int frame;

  /** Has a neighbour heard in one frame of so many. Its ID is its position. */
  private void neighbour(int position, int weight, int everyFrames) {
    KnownNode node = null;
    for (int i = 0; i < 40 * everyFrames; i++) {
      table.onFrame((long) SLOTS * frame++);
      for (int other = 0; other < table.size(); other++) {
        if (table.get(other).id != position) {
          table.hear(table.get(other).id, true);
        }
      }
      node = i % everyFrames == 0 ? table.hear(position, true) : node;
    }
    table.place(node, position, weight, 0);
  }

  private int cellsMoved(int position, int weight) {
    survey.survey(position, weight);
    NetworkSettings network = new NetworkSettings("lab", SLOTS, 10_000_000, 0.01, Rule.MESH);
    ForwardOnlyUpdate update = new ForwardOnlyUpdate(network, new SplittableRandom(1));
    return update.slots(survey, weight, LONG_UNCHANGED_FRAMES);
  }

  @Test
  void aNodeMakesRoomForAHeavyOneBehindALightOne() {
    neighbour(36, 1, 1);
    neighbour(41, 2, 1);
    neighbour(35, 1, 1);
    assertThat(cellsMoved(37, 4)).isZero();
    table.place(table.find(35), 35, Weight.MAX, 0);
    assertThat(cellsMoved(37, 4)).isOne();
  }

  @Test
  void aHeavyNodeThatStaysInOneCellLeavesItOnlyWhereLinksAreWeak() {
    Squeeze squeeze = new Squeeze(SLOTS, table);
    neighbour(14, 1, 1);
    survey.survey(13, Weight.MAX);
    assertThat(framesToLeave(squeeze, Weight.MAX)).isEmpty();
    neighbour(40, 1, 4);
    survey.survey(13, Weight.MAX);
    assertThat(framesToLeave(squeeze, Weight.MAX / 2)).isEmpty();
    assertThat(framesToLeave(squeeze, Weight.MAX)).containsExactly(16, 32);
  }

  private int[] framesToLeave(Squeeze squeeze, int weight) {
    return IntStream.rangeClosed(1, 40)
        .filter(unused -> squeeze.isTimeToLeave(survey, weight))
        .toArray();
  }
}
