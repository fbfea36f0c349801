package org.d3sync.internal.lab.plan;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.lab.scenario.VirtualTestbed;
import org.d3sync.internal.lab.traffic.FlowResult;
import org.d3sync.internal.lab.traffic.FlowTally;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.node.RouteState;

/**
 * How a candidate did in one simulation.
 *
 * @param delaysNanos of the readings that arrived, in ascending order
 * @param sendingShare of the time, for the busiest node while the readings flowed
 * @param startNanos from power-on until every node had joined and had a way to a gateway; empty if
 *     that never was
 * @param alarm of some node at the end
 */
record Draw(
    long offered,
    List<Long> delaysNanos,
    int busiestNode,
    double sendingShare,
    OptionalLong startNanos,
    Optional<String> alarm) {
  static Draw simulate(Candidate candidate, Field field, Demand demand, long seed) {
    try (VirtualTestbed bed =
        new VirtualTestbed(ScenarioText.busy(candidate, field, demand), seed)) {
      FlowTally tally = bed.ledger().tally(0, ScenarioText.FRAMES);
      tally.begin();
      OptionalLong startNanos = OptionalLong.empty();
      long[] airtimeNanos = new long[field.nodes()];
      for (int frame = 1; frame <= ScenarioText.FRAMES; frame++) {
        bed.runTo(frame);
        if (startNanos.isEmpty()
            && IntStream.range(0, field.nodes())
                .allMatch(node -> isReady(statusOf(bed, node), field.gateways().contains(node)))) {
          startNanos = OptionalLong.of(frame * candidate.frameNanos());
        }
        if (frame == ScenarioText.START_FRAME || frame == ScenarioText.STOP_FRAME) {
          Arrays.setAll(
              airtimeNanos,
              node -> statusOf(bed, node).airtime().totalNanos() - airtimeNanos[node]);
        }
      }
      int busiest =
          IntStream.range(0, field.nodes())
              .boxed()
              .max(Comparator.comparingLong(node -> airtimeNanos[node]))
              .orElseThrow();
      return new Draw(
          bed.ledger().results().stream().mapToLong(FlowResult::offered).sum(),
          Arrays.stream(tally.delaysNanos(flow -> true)).boxed().toList(),
          busiest,
          (double) airtimeNanos[busiest]
              / (double)
                  ((ScenarioText.STOP_FRAME - ScenarioText.START_FRAME) * candidate.frameNanos()),
          startNanos,
          IntStream.range(0, field.nodes())
              .boxed()
              .flatMap(
                  node ->
                      Stream.ofNullable(statusOf(bed, node).alarm())
                          .map(alarm -> field.names().get(node) + " " + alarm))
              .findFirst());
    }
  }

  private static NodeStatus statusOf(VirtualTestbed bed, int node) {
    return bed.network().nodes().get(node).monitor().status();
  }

  private static boolean isReady(NodeStatus status, boolean isGateway) {
    return status.phase() == Phase.JOINED
        && (isGateway || status.routes().stream().anyMatch(RouteState::gateway));
  }

  double deliveredShare() {
    return Math.min(1, (double) delaysNanos.size() / (double) Math.max(1, offered));
  }

  /** Returns the delay that so many percent of the arrivals keep. */
  long delayNanos(int percent) {
    return delaysNanos.isEmpty()
        ? Long.MAX_VALUE
        : delaysNanos.get(delaysNanos.size() - 1 - delaysNanos.size() * (100 - percent) / 100);
  }
}
