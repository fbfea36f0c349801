package org.d3sync.internal.lab.bench;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.lab.network.Baseline;
import org.d3sync.internal.lab.network.BaselineRule;
import org.d3sync.internal.lab.network.SimRadio;
import org.d3sync.internal.lab.network.Tally;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.ScenarioBuilder;
import org.d3sync.internal.lab.scenario.VirtualTestbed;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Transport;

/** Measures saturated senders on the emulated nRF24 at 1 Mbps, in an air that loses nothing. */
public final class GoodputBench {
  private static final RadioSettings RADIO = SimRadio.NRF24.settings();
  private static final long AIRTIME_NANOS = RADIO.timing(RADIO.maxPayloadBytes()).airtimeNanos();

  /** The user's bytes in each packet: what is left of it beside a broadcast's header. */
  private static final int USER_BYTES =
      Transport.onePacketBytes(Delivery.BROADCAST, RADIO.maxPayloadBytes());

  private static final ScenarioBuilder AIR =
      ScenarioBuilder.DEFAULTS.with("network.slot", "5ms").with("sim.drift_ppm", 50);
  private static final int SLOTS_PER_NODE = 20;
  private static final int FURTHER_NODES = 10;

  /** Windows open once the successor has echoed a node twice. */
  private static final int WARM_UP_FRAMES = 4;

  /** The mean waits that are tried, in airtimes for each node. The best lie well inside. */
  private static final List<Double> WAITS =
      List.of(0.125, 0.25, 0.35, 0.5, 0.7, 1.0, 1.4, 2.0, 2.8, 4.0);

  /** Each wait is tried for the measurement's time divided by this. */
  private static final int SEARCH_DIVISOR = 4;

  /**
   * What one scenario delivered.
   *
   * @param clearPerSecond data packets that overlapped no other
   * @param fairness Jain's index of the senders' clear packets
   */
  record Rates(double deliveriesPerSecond, double clearPerSecond, double fairness) {}

  private final long seed;
  private final long spanNanos;

  /** Each figure covers {@code spanNanos}, rounded up to whole frames. */
  public GoodputBench(long seed, long spanNanos) {
    this.seed = seed;
    this.spanNanos = spanNanos;
  }

  /** Compares the methods for each number of nodes, and calls {@code progress} after each. */
  public Row measure(List<Integer> nodeCounts, Runnable progress) {
    double lone = lonePacketsPerSecond(Baseline.Host.PRELOADS);
    double spinning = lonePacketsPerSecond(Baseline.Host.SPINS);
    List<Row> rows = new ArrayList<>();
    rows.add(row("lone", 1, lone, 1, Double.NaN));
    rows.add(row("lone_spinning", 1, spinning, 1, Double.NaN));
    for (int nodes : nodeCounts) {
      rows.addAll(
          List.of(agents(nodes), atBest("csma", true, nodes), atBest("aloha", false, nodes)));
      progress.run();
    }
    for (Row row : rows) {
      row.with("share_of_lone", row.get("packets_per_s") / lone)
          .with("share_of_lone_spinning", row.get("packets_per_s") / spinning);
    }
    return new Row()
        .with("seed", seed)
        .with("user_bytes_per_packet", USER_BYTES)
        .with("results", rows)
        .with("at_2_mbps_bits_per_s", fastBitsPerSecond())
        .with("reliable_bits_per_s", reliableBitsPerSecond());
  }

  private static Row row(
      String method, int nodes, double packetsPerSecond, double fairness, double meanWaitMicros) {
    return new Row()
        .with("method", method)
        .with("nodes", nodes)
        .with("packets_per_s", packetsPerSecond)
        .with("bits_per_s", packetsPerSecond * USER_BYTES * Byte.SIZE)
        .with("fairness", fairness)
        .with("mean_wait_us", meanWaitMicros)
        .with("share_of_air", packetsPerSecond * (double) AIRTIME_NANOS / 1e9);
  }

  /** Returns the rate of one sender that sends back to back. */
  public double lonePacketsPerSecond(Baseline.Host host) {
    return unscheduled(1, new Baseline(BaselineRule.ALOHA, 0, RADIO.burstPackets(), 1, host))
        .clearPerSecond;
  }

  /** The total is what the agents hand to their users, as a mean over the receivers. */
  Row agents(int nodes) {
    Rates rates = run(settledRing(nodes).with("sim.traffic", "saturated"), WARM_UP_FRAMES);
    return row(
        "d3sync", nodes, rates.deliveriesPerSecond / (nodes - 1), rates.fairness, Double.NaN);
  }

  private Row atBest(String method, boolean senses, int nodes) {
    return Stream.of(1, RADIO.burstPackets())
        .map(burst -> atBestWait(method, senses, nodes, burst))
        .max(Comparator.comparingDouble(row -> row.get("packets_per_s")))
        .orElseThrow();
  }

  /** Searches on another seed, so that the winner's luck does not enter the figure. */
  Row atBestWait(String method, boolean senses, int nodes, int burstPackets) {
    GoodputBench search = new GoodputBench(~seed, spanNanos / SEARCH_DIVISOR);
    double roundNanos = (double) (AIRTIME_NANOS * nodes * burstPackets);
    Baseline best =
        WAITS.parallelStream()
            .map(wait -> Math.round(wait * roundNanos))
            .map(
                nanos ->
                    new Baseline(
                        senses ? BaselineRule.CSMA : BaselineRule.ALOHA,
                        nanos,
                        burstPackets,
                        1,
                        Baseline.Host.PRELOADS))
            .map(each -> Map.entry(each, search.unscheduled(nodes, each).clearPerSecond))
            .max(Map.Entry.comparingByValue())
            .orElseThrow()
            .getKey();
    Rates rates = unscheduled(nodes, best);
    return row(
        method,
        nodes,
        rates.clearPerSecond,
        rates.fairness,
        Math.floor((double) best.meanWaitNanos() / 1000));
  }

  /** The radios start in the first frame, of half a second. */
  Rates unscheduled(int nodes, Baseline baseline) {
    return run(
        AIR.with("network.slots", 100)
            .with("sim.nodes", nodes)
            .with("sim.traffic", "saturated")
            .adjusted(spec -> spec.withBaseline(baseline)),
        1);
  }

  /** Each node sends its successor long reliable messages. */
  private double reliableBitsPerSecond() {
    ScenarioBuilder ring = settledRing(FURTHER_NODES);
    for (int node = 0; node < FURTHER_NODES; node++) {
      ring =
          ring.traffic(
              Map.of(
                  "from",
                  List.of(node),
                  "to",
                  (node + 1) % FURTHER_NODES,
                  "reliable",
                  true,
                  "bytes",
                  Message.MAX_BYTES,
                  "every",
                  "saturated"));
    }
    return Byte.SIZE * Message.MAX_BYTES * run(ring, 2 * WARM_UP_FRAMES).deliveriesPerSecond;
  }

  private double fastBitsPerSecond() {
    ScenarioBuilder ring =
        settledRing(FURTHER_NODES)
            .with("sim.traffic", "saturated")
            .with("radio.board", SimRadio.NRF24.board())
            .with("radio.region", "licensed")
            .with("radio.rate_kbps", 2000);
    return Byte.SIZE
        * USER_BYTES
        * run(ring, 2 * WARM_UP_FRAMES).deliveriesPerSecond
        / (FURTHER_NODES - 1);
  }

  private static ScenarioBuilder settledRing(int nodes) {
    return AIR.with("network.slots", nodes * SLOTS_PER_NODE)
        .with("sim.phases", IntStream.range(0, nodes).map(i -> i * SLOTS_PER_NODE).toArray());
  }

  private Rates run(ScenarioBuilder builder, int fromFrame) {
    Scenario scenario = builder.build();
    long frameNanos = scenario.spec().network().frameNanos();
    int frames = (int) ((spanNanos + frameNanos - 1) / frameNanos);
    double seconds = (double) (frames * frameNanos) / 1e9;
    try (VirtualTestbed bed = new VirtualTestbed(scenario, seed)) {
      Tally tally = bed.tally(fromFrame, fromFrame + frames);
      AirMeter air = new AirMeter(bed, fromFrame, fromFrame + frames);
      bed.runTo(fromFrame + frames);
      double[] clear =
          air.senders().stream().mapToDouble(AirMeter.Sender::clearDataPackets).toArray();
      return new Rates(
          (double) tally.deliveries() / seconds,
          DoubleStream.of(clear).sum() / seconds,
          jainIndex(clear));
    }
  }

  /** Returns 1 if all shares are equal, 1/N if one has everything, and 0 if none has anything. */
  static double jainIndex(double... shares) {
    double sum = DoubleStream.of(shares).sum();
    double squares = DoubleStream.of(shares).map(share -> share * share).sum();
    return sum == 0 ? 0 : sum * sum / (shares.length * squares);
  }
}
