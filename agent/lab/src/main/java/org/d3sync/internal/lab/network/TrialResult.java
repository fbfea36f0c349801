package org.d3sync.internal.lab.network;

import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.d3sync.internal.lab.traffic.FlowResult;
import org.jspecify.annotations.Nullable;

/**
 * How a trial went, by the air's account.
 *
 * @param settledFrame the first frame from which TDM held to the end
 * @param collisions transmissions that collided, as the {@link Judge} defines it
 * @param spoiltShare of the receptions at live nodes
 * @param deliveries broadcasts that arrived, counting each receiver
 * @param latencyP50Nanos over all flows; null if nothing arrived
 * @param busiestDutyCycle the share of the time for which the busiest node sent
 * @param gaps at the end, by node; 0 for a node without a slot
 * @param alarms what the nodes themselves complain of at the end, by node
 */
public record TrialResult(
    long seed,
    OptionalLong settledFrame,
    long collisions,
    double spoiltShare,
    long tdmFrames,
    long deliveries,
    double deliveredShare,
    @Nullable Long latencyP50Nanos,
    @Nullable Long latencyP99Nanos,
    double busiestDutyCycle,
    List<Integer> gaps,
    Map<Integer, String> alarms,
    List<FlowResult> flows) {
  /** Sums up a network that has run. */
  public static TrialResult of(SimNetwork network, long seed, Tally tally) {
    Map<Integer, String> alarms = new TreeMap<>();
    for (int node = 0; node < network.nodes().size(); node++) {
      SimNode running = network.nodes().get(node);
      String alarm = running.runsAgent() ? running.monitor().status().alarm() : null;
      if (alarm != null) {
        alarms.put(node, alarm);
      }
    }
    return new TrialResult(
        seed,
        tally.settledFrame(),
        tally.collisions(),
        tally.spoiltShare(),
        tally.tdmFrames(),
        tally.deliveries(),
        tally.deliveredShare(),
        network.users().ledger().latencies().quantileNanos(0.5),
        network.users().ledger().latencies().quantileNanos(0.99),
        tally.busiestDutyCycle(network.spec().network().frameNanos()),
        network.judge().gaps(network.simulation().nowNanos()),
        alarms,
        network.users().ledger().results());
  }
}
