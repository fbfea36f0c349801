package org.d3sync.junit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.stream.IntStream;
import org.d3sync.Endpoint;
import org.d3sync.NetworkTime;
import org.d3sync.TurnListener;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A mesh's clock and turns, as a program sees them. */
@ExtendWith(D3syncExtension.class)
class MeshProgramTest {
  private static final String MESH = "network.rule = 'mesh'";

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void clocksAgreeWithinAMillisecondAcrossFourHops(boolean hop, Lab lab) {
    Network network =
        lab.network(
            MESH,
            "sim.nodes = 5",
            "sim.topology = 'line'",
            "sim.drift_ppm = 50",
            "sim.jitter = '50us'",
            "sim.loss = 0.1",
            "sim.hop = " + hop,
            "sim.seed = 1");
    assertThat(network.node(0).networkTime()).isEmpty();
    network.run(100);
    int epoch = network.node(0).networkTime().orElseThrow().epoch();
    LongSummaryStatistics spreadNanos = new LongSummaryStatistics();

    for (int frame = 0; frame < 300; frame++) {
      network.run(1);
      LongSummaryStatistics times =
          IntStream.range(0, 5)
              .mapToLong(node -> network.node(node).networkTime().orElseThrow().networkNanos())
              .summaryStatistics();
      spreadNanos.accept(times.getMax() - times.getMin());
    }

    assertThat(spreadNanos.getMax()).isBetween(1L, 1_000_000L);
    assertThat(network.node(0).networkTime().orElseThrow().epoch()).isEqualTo(epoch);
  }

  @Test
  void theEpochChangesExactlyWhenTheClockJumps(Lab lab) {
    Network network = lab.network(MESH, "sim.nodes = 4", "sim.topology = 'line'", "sim.seed = 1");
    assertThat(network.node(0).networkTime()).isEmpty();
    network.event("cut", "nodes = [1]", "to = [2]");
    network.run(60);
    List<NetworkTime> before = times(network);

    network.event("link", "nodes = [1]", "to = [2]");
    network.run(60);

    List<NetworkTime> after = times(network);
    List<Boolean> jumped =
        IntStream.range(0, 4)
            .mapToObj(
                node ->
                    Math.abs(offsetNanos(after.get(node)) - offsetNanos(before.get(node)))
                        > 5_000_000)
            .toList();
    assertThat(jumped).containsOnly(true, false);
    assertThat(
            IntStream.range(0, 4)
                .mapToObj(node -> after.get(node).epoch() != before.get(node).epoch()))
        .isEqualTo(jumped);
  }

  private static List<NetworkTime> times(Network network) {
    return IntStream.range(0, 4)
        .mapToObj(node -> network.node(node).networkTime().orElseThrow())
        .toList();
  }

  private static long offsetNanos(NetworkTime time) {
    return time.networkNanos() - time.monotonicNanos();
  }

  @Test
  void aWindowOpensOnceAFrameAndATurnInEachOfItsCells(Lab lab) {
    Network network = lab.network(MESH, "sim.nodes = 3", "sim.seed = 1");
    network.run(80);
    Endpoint node = network.node(0);
    List<Long> windowEnds = new ArrayList<>();
    List<Long> turnEnds = new ArrayList<>();
    TurnListener listener = turnEnds::add;
    node.addWindowListener(windowEnds::add);
    node.addTurnListener(listener);

    network.run(32);

    assertThat(windowEnds).hasSizeBetween(31, 33);
    // A third of 60 cells, of which one in 16 is quiet.
    assertThat(turnEnds).hasSizeBetween(32 * 17, 32 * 21).isSorted().doesNotHaveDuplicates();
    node.removeTurnListener(listener);
    turnEnds.clear();
    network.run(2);
    assertThat(turnEnds).isEmpty();
  }

  @Test
  void aRingHasOneTurnAFrameAndNoClock(Lab lab) {
    Network network = lab.network("sim.nodes = 3", "sim.seed = 1");
    network.run(60);
    List<Long> turnEnds = new ArrayList<>();
    network.node(0).addTurnListener(turnEnds::add);

    network.run(20);

    assertThat(turnEnds).hasSizeBetween(18, 21);
    assertThat(network.node(0).networkTime()).isEmpty();
  }
}
