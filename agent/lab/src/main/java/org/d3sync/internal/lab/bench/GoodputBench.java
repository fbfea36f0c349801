package org.d3sync.internal.lab.bench;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.d3sync.internal.band.BandUse;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.hal.nrf24.Nrf24Settings;
import org.d3sync.internal.lab.network.SimNetwork;
import org.d3sync.internal.lab.network.SimRadio;
import org.d3sync.internal.lab.network.Start;
import org.d3sync.internal.lab.network.Tally;
import org.d3sync.internal.lab.network.Traffic;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.network.Workload;
import org.d3sync.internal.lab.traffic.Flow;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.sim.Simulation;
import org.d3sync.internal.transport.Message;

/** Measures saturated senders on the emulated nRF24 at 1 Mbps, in an air that loses nothing. */
public final class GoodputBench {
  public static final List<Integer> NODE_COUNTS = List.of(4, 10, 20);
  public static final long SLOT_NANOS = 5_000_000;
  static final int SLOTS_PER_NODE = 20;

  private static final int BURST_PACKETS = SimRadio.NRF24.settings().burstPackets();
  private static final double DRIFT_PPM = 50;

  /** Windows open once the successor has echoed a node twice. */
  private static final int WARM_UP_FRAMES = 4;

  private static final long RADIO_START_NANOS = 500_000_000;

  /** The mean waits that are tried, in airtimes for each node. The best lie well inside. */
  private static final List<Double> WAITS =
      List.of(0.125, 0.25, 0.35, 0.5, 0.7, 1.0, 1.4, 2.0, 2.8, 4.0);

  /** Each wait is tried for the measurement's time divided by this. */
  private static final int SEARCH_DIVISOR = 4;

  private final long seed;
  private final long spanNanos;

  /** Each figure covers {@code spanNanos}, which for the agent is rounded up to whole frames. */
  public GoodputBench(long seed, long spanNanos) {
    this.seed = seed;
    this.spanNanos = spanNanos;
  }

  /** Returns what the method delivers at its best setting. A lone sender needs one node. */
  public Goodput measure(Access access, int nodes) {
    return switch (access) {
      case LONE, LONE_SPINNING -> baseline(access, nodes, 0, BURST_PACKETS);
      case CSMA, ALOHA ->
          Stream.of(1, BURST_PACKETS)
              .map(burst -> baseline(access, nodes, bestWaitNanos(access, nodes, burst), burst))
              .max(Comparator.comparingDouble(Goodput::packetsPerSecond))
              .orElseThrow();
      case D3SYNC -> agents(nodes);
    };
  }

  /** Searches on another seed, so that the winner's luck does not enter the figure. */
  long bestWaitNanos(Access access, int nodes, int burstPackets) {
    GoodputBench search = new GoodputBench(~seed, spanNanos / SEARCH_DIVISOR);
    RadioSettings radio = SimRadio.NRF24.settings();
    long roundNanos =
        (long) nodes * burstPackets * radio.timing(radio.maxPayloadBytes()).airtimeNanos();
    return WAITS.stream()
        .map(
            wait ->
                search.baseline(
                    access, nodes, Math.round(wait * (double) roundNanos), burstPackets))
        .max(Comparator.comparingDouble(Goodput::packetsPerSecond))
        .orElseThrow()
        .meanWaitNanos();
  }

  Goodput baseline(Access access, int nodes, long meanWaitNanos, int burstPackets) {
    try (Simulation simulation = new Simulation(seed, 0, SimRadio.NRF24.shortestPacketNanos())) {
      for (int i = 0; i < nodes; i++) {
        BaselineSender.addTo(simulation, access, meanWaitNanos, burstPackets);
      }
      Listener listener = new Listener(simulation, nodes);
      simulation.runUntil(RADIO_START_NANOS);
      listener.takeCounts();
      simulation.runUntil(RADIO_START_NANOS + spanNanos);
      long[] packets = listener.takeCounts();
      double perSecond = (double) LongStream.of(packets).sum() * 1e9 / (double) spanNanos;
      return new Goodput(access, nodes, perSecond, Goodput.jainIndex(packets), meanWaitNanos);
    }
  }

  /** The total is what the agents hand to their users, as a mean over the receivers. */
  private Goodput agents(int nodes) {
    TrialSpec spec = settledRing(nodes);
    long frameNanos = spec.network().frameNanos();
    long frames = (spanNanos + frameNanos - 1) / frameNanos;
    try (SimNetwork network = new SimNetwork(spec, seed)) {
      Listener listener = new Listener(network.simulation(), nodes);
      Tally tally = network.judge().tally(WARM_UP_FRAMES, WARM_UP_FRAMES + frames);
      network.runToFrame(WARM_UP_FRAMES);
      listener.takeCounts();
      network.runToFrame((double) (WARM_UP_FRAMES + frames));
      double perSecond =
          (double) tally.deliveries() / (nodes - 1) * 1e9 / (double) (frames * frameNanos);
      return new Goodput(
          Access.D3SYNC, nodes, perSecond, Goodput.jainIndex(listener.takeCounts()), 0);
    }
  }

  /** Returns the user's bits a second that the air itself could carry at 1 Mbps. */
  public static double airLimitBitsPerSecond() {
    RadioSettings radio = SimRadio.NRF24.settings();
    return Byte.SIZE
        * Goodput.USER_BYTES
        * 1e9
        / (double) radio.timing(radio.maxPayloadBytes()).airtimeNanos();
  }

  /** Returns the users' bits a second when each node sends its successor long reliable messages. */
  public double reliableBitsPerSecond(int nodes) {
    List<Flow> flows =
        IntStream.range(0, nodes)
            .mapToObj(
                node ->
                    new Flow(
                        node,
                        (node + 1) % nodes,
                        true,
                        Message.MAX_BYTES,
                        Flow.SATURATED,
                        0,
                        Long.MAX_VALUE))
            .toList();
    return (double) Byte.SIZE
        * Message.MAX_BYTES
        * deliveriesPerSecond(
            settledRing(nodes)
                .withTraffic(Traffic.NONE)
                .withWorkload(Workload.NONE.withFlows(flows)));
  }

  /** Returns the users' bits a second of saturated broadcasts at 2 Mbps. */
  public double fastBitsPerSecond(int nodes) {
    Nrf24Settings slow = Nrf24Settings.DEFAULT;
    Nrf24Settings fast =
        new Nrf24Settings(
            slow.spi(), slow.cePin(), slow.irqPin(), slow.channel(), 2000, slow.powerDbm());
    TrialSpec spec =
        settledRing(
            new SimRadio(SimRadio.NRF24.board(), fast, SLOT_NANOS, BandUse.UNLIMITED), nodes);
    return Byte.SIZE * Goodput.USER_BYTES * deliveriesPerSecond(spec) / (nodes - 1);
  }

  private double deliveriesPerSecond(TrialSpec spec) {
    long frames = (spanNanos + spec.network().frameNanos() - 1) / spec.network().frameNanos();
    try (SimNetwork network = new SimNetwork(spec, seed)) {
      Tally tally = network.judge().tally(2 * WARM_UP_FRAMES, 2 * WARM_UP_FRAMES + frames);
      network.runToFrame((double) (2 * WARM_UP_FRAMES + frames));
      return (double) tally.deliveries() * 1e9 / (double) (frames * spec.network().frameNanos());
    }
  }

  private static TrialSpec settledRing(int nodes) {
    return settledRing(SimRadio.NRF24, nodes);
  }

  private static TrialSpec settledRing(SimRadio radio, int nodes) {
    int slots = nodes * SLOTS_PER_NODE;
    List<Integer> phases = IntStream.range(0, nodes).mapToObj(i -> i * SLOTS_PER_NODE).toList();
    return TrialSpec.of(radio, nodes, slots, 0)
        .withNetwork(
            new NetworkSettings(
                NetworkTable.DEFAULT_NAME,
                slots,
                SLOT_NANOS,
                NetworkSettings.DEFAULT_ALPHA,
                Rule.D3SYNC))
        .withFaults(0, DRIFT_PPM, 0)
        .withStart(new Start.Phases(phases))
        .withTraffic(Traffic.SATURATED);
  }
}
