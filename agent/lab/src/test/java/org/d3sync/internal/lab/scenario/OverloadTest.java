package org.d3sync.internal.lab.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.d3sync.internal.lab.network.Tally;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.mac.ring.UpdateRule;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A sender that is offered more than the air carries. */
class OverloadTest {
  private static final String SLOW_PAIR =
      """
      [sim]
      radio = "sx127x"
      region = "EU868"
      nodes = 2
      frames = 3000
      [network]
      slots = 8
      slot = "100ms"
      [[traffic]]
      from = [1]
      to = 0
      reliable = true
      bytes = 100
      stop = 60
      """;

  /** One node, whose flow has stood still since frame 0 and ends its wait in a given frame. */
  private static final class SlowNode implements Testbed {
    private final long movesInFrame;
    private final boolean fails;
    private long frame = 450;

    SlowNode(long movesInFrame, boolean fails) {
      this.fails = fails;
      this.movesInFrame = movesInFrame;
    }

    @Override
    public void runTo(double toFrame) {
      frame = (long) toFrame;
    }

    @Override
    public NodeReport report(int node) {
      long waitedFrames = frame < movesInFrame ? frame : frame - movesInFrame;
      long vainFrames = fails && frame >= movesInFrame ? movesInFrame : 0;
      return new NodeReport(Phase.JOINED, "overloaded", waitedFrames, vainFrames, true);
    }

    @Override
    public Tally tally(int fromFrame, int toFrame) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void apply(ScenarioEvent event) {
      throw new UnsupportedOperationException();
    }

    @Override
    public List<String> violations() {
      return List.of();
    }

    @Override
    public void close() {}
  }

  @Test
  void itSaysSoUntilItsBacklogHasGoneAndLosesNothing() {
    Scenario scenario = Scenario.parse("test", SLOW_PAIR + "every = \"500ms\"\n");
    try (VirtualTestbed bed = new VirtualTestbed(scenario, 1, UpdateRule::of)) {
      bed.runTo(140);
      assertThat(bed.report(1).alarm()).isNull();
      bed.runTo(200);
      assertThat(bed.report(1).alarm()).contains("waiting for 150 frames", "Send less");
      assertThat(bed.report(0).alarm()).isNull();
      bed.runTo(3000);
      assertThat(bed.report(1).alarm()).isNull();
      assertThat(bed.network().users().ledger().results())
          .singleElement()
          .satisfies(flow -> assertThat(flow.delivered()).isPositive().isEqualTo(flow.offered()));
    }
  }

  @ParameterizedTest
  @CsvSource({"2450, false, true", "2451, false, false", "500, true, false"})
  void theAlarmExcusesASlowFlowButNotAStarvedOne(long movesInFrame, boolean fails, boolean passes) {
    assertThat(new Overtime(new SlowNode(movesInFrame, fails), 450).judge(List.of(0), 200))
        .extracting(Check::passed)
        .containsExactly(passes);
  }
}
