package org.d3sync.internal.lab.bench.mesh;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.lab.network.SimRadio;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.lab.traffic.Latencies;
import org.d3sync.internal.link.PacketKind;
import org.d3sync.internal.sim.Simulation;

/**
 * Collects readings at node 0 by relaying, and by flooding over CSMA on the same air. In the flood
 * each packet of a reading spreads by itself, and node 0 acknowledges nothing.
 */
public final class FloodingBench {
  private static final List<Long> PERIODS_NANOS =
      List.of(30_000_000_000L, 6_000_000_000L, 1_200_000_000L);
  private static final int READINGS_OF_EACH = 25;

  /** A 32-byte packet with an ID and a number has room for half a reading. */
  private static final int PACKETS_IN_A_READING = 2;

  private static final int MAX_QUEUED = 64;
  private static final long START_NANOS = 1_000_000_000;
  private static final long DRAIN_NANOS = 5_000_000_000L;

  /** How a flooding node behaves: its mean wait before a packet, and how often it sends each. */
  private record Tuning(long meanWaitNanos, int copies) {}

  private static final List<Tuning> TUNINGS =
      Stream.of(1_000_000L, 3_000_000L, 8_000_000L)
          .flatMap(wait -> Stream.of(1, 2, 3).map(copies -> new Tuning(wait, copies)))
          .toList();

  private FloodingBench() {}

  public static List<Row> measure(TrialSpec links, long seed) {
    TrialSpec spec =
        links.topology() instanceof TopologyPlan.Fixed
            ? links.withFaults(0, links.driftPpm(), links.jitterNanos())
            : links;
    List<Integer> senders = RelayBench.wellConnected(spec.topology().build(spec.nodes(), seed));
    List<Row> rows = new ArrayList<>();
    for (long periodNanos : PERIODS_NANOS) {
      String load = ", a reading every " + Durations.format(periodNanos);
      long frames = READINGS_OF_EACH * periodNanos / spec.network().frameNanos();
      rows.add(
          RelayBench.collect(
              "mesh" + load,
              RelayBench.collecting(spec, senders, periodNanos, frames),
              frames,
              seed));
      rows.add(
          TUNINGS.parallelStream()
              .map(tuning -> flood("flooding" + load, spec, senders, periodNanos, tuning, seed))
              .max(
                  Comparator.comparingDouble((Row row) -> row.get("delivered"))
                      .thenComparingDouble(row -> -row.get("airtime_ms_each")))
              .orElseThrow());
    }
    return rows;
  }

  private static Row flood(
      String subject,
      TrialSpec spec,
      List<Integer> senders,
      long periodNanos,
      Tuning tuning,
      long seed) {
    try (Simulation simulation = new Simulation(seed, 0, SimRadio.NRF24.shortestPacketNanos())) {
      Flood flood =
          new Flood(
              simulation,
              CsmaNode.addAll(simulation, spec, seed, true, tuning.meanWaitNanos),
              tuning.copies);
      AirMeter air = new AirMeter(simulation);
      SplittableRandom random = simulation.splitRandom();
      for (int sender : senders) {
        long firstNanos = START_NANOS + random.nextLong(periodNanos);
        for (int reading = 0; reading < READINGS_OF_EACH; reading++) {
          simulation.at(firstNanos + reading * periodNanos, () -> flood.offer(sender));
        }
      }
      simulation.runUntil(START_NANOS + READINGS_OF_EACH * periodNanos + DRAIN_NANOS);
      return RelayBench.deliveryRow(
              subject, flood.offeredNanos.size(), flood.delivered, flood.latencies, air.dataNanos())
          .with("best_mean_wait_ms", (double) tuning.meanWaitNanos / 1e6)
          .with("best_copies", tuning.copies);
    }
  }

  private static final class Flood {
    final List<Long> offeredNanos = new ArrayList<>();
    final Latencies latencies = new Latencies();
    long delivered;

    private final Simulation simulation;
    private final List<CsmaNode> nodes;
    private final List<BitSet> seen;
    private final int copies;

    Flood(Simulation simulation, List<CsmaNode> nodes, int copies) {
      this.simulation = simulation;
      this.nodes = nodes;
      this.copies = copies;
      seen = Stream.generate(BitSet::new).limit(nodes.size()).toList();
      IntStream.range(0, nodes.size())
          .forEach(
              node ->
                  nodes
                      .get(node)
                      .onPacket(packet -> take(node, ByteBuffer.wrap(packet).getInt(1))));
    }

    void offer(int sender) {
      int first = offeredNanos.size() * PACKETS_IN_A_READING;
      offeredNanos.add(simulation.nowNanos());
      IntStream.range(first, first + PACKETS_IN_A_READING).forEach(number -> take(sender, number));
      nodes.get(sender).wake();
    }

    private void take(int node, int number) {
      if (seen.get(node).get(number)) {
        return;
      }
      seen.get(node).set(number);
      int reading = number / PACKETS_IN_A_READING;
      if (node != 0) {
        for (int copy = 0; copy < copies && nodes.get(node).queued() < MAX_QUEUED; copy++) {
          nodes
              .get(node)
              .send(
                  ByteBuffer.allocate(SimRadio.NRF24.settings().maxPayloadBytes())
                      .put((byte) PacketKind.BROADCAST)
                      .putInt(number)
                      .array());
        }
      } else if (seen.get(0).nextClearBit(reading * PACKETS_IN_A_READING)
          >= (reading + 1) * PACKETS_IN_A_READING) {
        delivered++;
        latencies.add(simulation.nowNanos() - offeredNanos.get(reading));
      }
    }
  }
}
