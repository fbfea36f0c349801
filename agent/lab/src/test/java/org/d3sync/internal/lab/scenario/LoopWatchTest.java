package org.d3sync.internal.lab.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.node.RouteState;
import org.junit.jupiter.api.Test;

class LoopWatchTest {
  private static final int SINK = 9;

  /** Node i has the ID i + 1, and sends to the sink through the ID at its place. */
  private static Check watch(IntFunction<List<Integer>> viasAtFrame) {
    return watch(frame -> List.of(1, 2, 3, 4), viasAtFrame);
  }

  private static Check watch(
      IntFunction<List<Integer>> idsAtFrame, IntFunction<List<Integer>> viasAtFrame) {
    Expectation stretch =
        Scenario.parse("test", "[sim]\nnodes = 4\nframes = 200\n[[expect]]\nloop_free = true")
            .expectations()
            .get(0);
    int[] frame = {0};
    IntFunction<NodeReport> reports =
        node ->
            new NodeReport(
                Phase.JOINED,
                null,
                idsAtFrame.apply(frame[0]).get(node),
                List.of(new RouteState(SINK, viasAtFrame.apply(frame[0]).get(node), 1, false)));
    List<Check> checks = new ArrayList<>();
    for (Step step : LoopWatch.steps(stretch, reports)) {
      frame[0] = (int) step.frame();
      checks.addAll(step.action().get());
    }
    assertThat(checks).hasSize(1);
    return checks.get(0);
  }

  @Test
  void routesThatMeetAreNoLoop() {
    assertThat(watch(frame -> List.of(3, 3, 4, SINK)).passed()).isTrue();
  }

  @Test
  void aLoopIsNamedWithoutTheNodesThatLeadIntoIt() {
    Check check =
        watch(frame -> frame >= 8 && frame <= 12 ? List.of(2, 3, 4, 2) : List.of(2, 3, 4, SINK));
    assertThat(check.passed()).isFalse();
    assertThat(check.found()).contains("frame 12", "[2, 3, 4]");
  }

  @Test
  void aHopToATwinThatHasGoneIsADeadEndOnlyUntilItsTimeout() {
    IntFunction<List<Integer>> ids = frame -> List.of(frame <= 20 ? 4 : 1, 2, 3, 4);
    assertThat(watch(ids, frame -> List.of(SINK, frame <= 140 ? 4 : 1, 2, 3)).passed()).isTrue();
    assertThat(watch(ids, frame -> List.of(SINK, 4, 2, 3)).found()).contains("frame 148");
  }

  @Test
  void oneLookMayMixOldAndNewRoutes() {
    assertThat(
            watch(frame -> frame == 8 ? List.of(2, 1, 4, SINK) : List.of(2, 3, 4, SINK)).passed())
        .isTrue();
  }
}
