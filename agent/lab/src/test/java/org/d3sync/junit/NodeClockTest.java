package org.d3sync.junit;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.d3sync.Endpoint;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Each simulated node has a clock of its own, as each Pi has. */
@ExtendWith(D3syncExtension.class)
@SuppressWarnings("FutureReturnValueIgnored")
class NodeClockTest {
  private static final long SECOND_NANOS = 1_000_000_000;

  private static Network threeNodes(Lab lab, String more) {
    return lab.network("network.slots = 100", "network.slot = '10ms'", "sim.nodes = 3", more);
  }

  private static List<Long> gainsInTenSeconds(Network network) {
    List<Long> before = stamps(network);
    network.run(10);
    assertThat(network.elapsed()).isEqualTo(Duration.ofSeconds(10));
    List<Long> after = stamps(network);
    return IntStream.range(0, 3)
        .mapToObj(node -> after.get(node) - before.get(node) - 10 * SECOND_NANOS)
        .toList();
  }

  private static List<Long> stamps(Network network) {
    return IntStream.range(0, 3).mapToObj(node -> network.node(node).nanoTime()).toList();
  }

  @Test
  void byDefaultNoTwoNodesShareAnOriginOrARate(Lab lab) {
    Network network = threeNodes(lab, "");

    assertThat(stamps(network).stream().map(nanos -> nanos / SECOND_NANOS)).doesNotHaveDuplicates();
    assertThat(gainsInTenSeconds(network))
        .doesNotHaveDuplicates()
        .allMatch(gainNanos -> Math.abs(gainNanos) <= 200_000);
  }

  @Test
  void aNetworkThatAsksForNoDriftHasNone(Lab lab) {
    assertThat(gainsInTenSeconds(threeNodes(lab, "sim.drift_ppm = 0"))).containsOnly(0L);
  }

  @Test
  void aRestartSetsTheClockBackToTheTimeOfABoot(Lab lab) {
    Network network = threeNodes(lab, "");
    long beforeNanos = network.node(1).nanoTime();

    network.event("restart", "nodes = [1]");

    assertThat(network.node(1).nanoTime())
        .isLessThan(beforeNanos)
        .isBetween(20 * SECOND_NANOS, 80 * SECOND_NANOS);
  }

  @Test
  void aTimerKeepsToItsNodesClockWhileThatWanders(Lab lab) {
    Network network = threeNodes(lab, "sim.drift_ppm = 500");
    network.event("wander", "wander_ppm = 100", "drift_ppm = 500");
    List<Long> ownNanos = new ArrayList<>();
    List<Duration> trueTimes = new ArrayList<>();
    for (int index = 0; index < 3; index++) {
      Endpoint node = network.node(index);
      long startNanos = node.nanoTime();
      node.schedule(
          Duration.ofSeconds(10),
          () -> {
            ownNanos.add(node.nanoTime() - startNanos);
            trueTimes.add(network.elapsed());
          });
    }

    network.run(11);

    assertThat(ownNanos)
        .hasSize(3)
        .allSatisfy(nanos -> assertThat(nanos - 10 * SECOND_NANOS).isBetween(0L, 2L));
    assertThat(trueTimes).doesNotHaveDuplicates();
  }
}
