package org.d3sync.internal.routing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class BacklogTest {
  private record Waiting(long ticket, int sinceFrame) {}

  @Test
  void aMessageIsOverdueFromItsLastFrameUntilItsFateInWhateverOrderTheyEnd() {
    int overdueFrames = 0;
    for (int seed = 1; seed <= 20; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      Backlog backlog = new Backlog();
      List<Waiting> waiting = new ArrayList<>();
      for (int frame = 0; frame < 1000; frame++) {
        while (waiting.size() < seed && random.nextInt(4) == 0) {
          waiting.add(new Waiting(backlog.add(), frame));
        }
        if (!waiting.isEmpty() && random.nextInt(8) == 0) {
          backlog.finish(waiting.remove(random.nextInt(waiting.size())).ticket());
        }
        boolean overdue =
            !waiting.isEmpty() && frame - waiting.get(0).sinceFrame() >= Backlog.OVERDUE_FRAMES;
        assertThat(backlog.hasOverdue()).as("seed %d, frame %d", seed, frame).isEqualTo(overdue);
        overdueFrames += overdue ? 1 : 0;
        backlog.onFrame();
      }
    }
    assertThat(overdueFrames).isBetween(1000, 19_000);
  }
}
