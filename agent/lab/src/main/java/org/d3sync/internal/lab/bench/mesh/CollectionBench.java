package org.d3sync.internal.lab.bench.mesh;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.lab.bench.AirMeter;
import org.d3sync.internal.lab.bench.Row;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.ScenarioBuilder;
import org.d3sync.internal.lab.scenario.VirtualTestbed;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.lab.traffic.FlowResult;
import org.d3sync.internal.lab.traffic.Ledger;
import org.d3sync.internal.sim.Topology;
import org.jspecify.annotations.Nullable;

/** What readings reach node 0: by relaying, and by flooding over CSMA on the same air. */
public final class CollectionBench {
  static final int START_FRAME = 64;
  private static final int DRAIN_FRAMES = 450;
  private static final int READINGS = 100_000;
  private static final int READINGS_OF_EACH = 25;
  private static final List<Long> PERIODS_NANOS =
      List.of(30_000_000_000L, 6_000_000_000L, 1_200_000_000L);

  private final ScenarioBuilder mesh;
  private final List<Integer> senders;
  private final long seed;

  /** Links that a file or a grid has fixed get no further loss. */
  public CollectionBench(TopologyPlan links, long seed) {
    this.seed = seed;
    mesh = links.nodes().isPresent() ? Meshes.wide(links).with("sim.loss", 0) : Meshes.wide(links);
    TrialSpec spec = mesh.build().spec();
    senders = wellConnected(links.build(spec.nodes(), seed));
    if (senders.isEmpty()) {
      throw new InputException(
          "no node of %s reaches node 0 over links that deliver half each way. Name other links"
              .formatted(links.name()));
    }
  }

  /** Returns the nodes that reach node 0 over links that deliver at least half, each way. */
  private static List<Integer> wellConnected(Topology topology) {
    Topology good = topology.without(link -> link.pdr() < 0.5);
    int[] components =
        good.without(
                link ->
                    good.linksFrom(link.to()).stream().noneMatch(back -> back.to() == link.from()))
            .components();
    return IntStream.range(1, topology.nodes())
        .filter(node -> components[node] == 0)
        .boxed()
        .toList();
  }

  /** Returns a {@code [[traffic]]} table of readings, which lasts so many frames. */
  static Map<String, ?> readings(
      List<Integer> from, int to, boolean reliable, long everyNanos, long frames) {
    return Map.of(
        "from",
        from,
        "to",
        to,
        "reliable",
        reliable,
        "bytes",
        40,
        "every",
        everyNanos + "ns",
        "start",
        START_FRAME,
        "stop",
        START_FRAME + frames);
  }

  /** Relays 100,000 readings. */
  public Row collection() {
    String subject = senders.size() + " senders, a reading every 30 s";
    return collect(subject, mesh, PERIODS_NANOS.get(0), READINGS / senders.size());
  }

  /**
   * Compares the mesh with the flood at its best setting, under each load, and tries the shortest
   * slot.
   */
  public List<Row> flooding() {
    List<Row> rows = new ArrayList<>();
    TrialSpec spec = mesh.build().spec();
    String slot =
        Durations.format(spec.radio().budget().under(spec.network().rule()).shortestSlotNanos());
    rows.add(
        collect(
            "mesh with slots of " + slot + ", a reading every 30s",
            mesh.with("network.slot", slot),
            PERIODS_NANOS.get(0),
            READINGS_OF_EACH));
    for (long periodNanos : PERIODS_NANOS) {
      String load = ", a reading every " + Durations.format(periodNanos);
      rows.add(collect("mesh" + load, mesh, periodNanos, READINGS_OF_EACH));
      rows.add(
          floods().parallelStream()
              .map(flood -> flood("flooding" + load, flood, periodNanos))
              .max(
                  Comparator.comparingDouble((Row row) -> row.get("delivered"))
                      .thenComparingDouble(row -> -row.get("airtime_ms_each")))
              .orElseThrow());
    }
    return rows;
  }

  private record Flood(int waitMillis, int copies) {}

  private static List<Flood> floods() {
    List<Flood> floods = new ArrayList<>();
    for (int waitMillis : List.of(1, 3, 8)) {
      for (int copies = 1; copies <= 3; copies++) {
        floods.add(new Flood(waitMillis, copies));
      }
    }
    return floods;
  }

  private Row flood(String subject, Flood flood, long periodNanos) {
    ScenarioBuilder network =
        mesh.with("network.rule", "flooding")
            .with("sim.backoff", flood.waitMillis() + "ms")
            .with("sim.copies", flood.copies());
    return collect(subject, network, periodNanos, READINGS_OF_EACH)
        .with("best_mean_wait_ms", (double) flood.waitMillis())
        .with("best_copies", flood.copies());
  }

  /**
   * Runs until the last reading has had its time. A flood sends no beacons and promises nothing.
   */
  private Row collect(
      String subject, ScenarioBuilder network, long periodNanos, int readingsOfEach) {
    long frameNanos = network.with("network.rule", "mesh").build().spec().network().frameNanos();
    long frames = readingsOfEach * periodNanos / frameNanos;
    long endFrame = START_FRAME + frames + DRAIN_FRAMES;
    Scenario scenario = network.traffic(readings(senders, 0, true, periodNanos, frames)).build();
    try (VirtualTestbed bed = new VirtualTestbed(scenario, seed)) {
      AirMeter whileOffered = new AirMeter(bed, START_FRAME, START_FRAME + frames);
      AirMeter air = new AirMeter(bed, START_FRAME, endFrame);
      bed.runTo((double) endFrame);
      Ledger ledger = bed.network().users().ledger();
      double offered = ledger.results().stream().mapToDouble(FlowResult::offered).sum();
      double delivered = ledger.results().stream().mapToDouble(FlowResult::delivered).sum();
      Row row =
          Row.of(subject)
              .with("offered", offered)
              .with("delivered", delivered)
              .with("delivered_percent", 100 * delivered / offered)
              .with("latency_p50_s", seconds(ledger.latencies().quantileNanos(0.5)))
              .with("latency_p99_s", seconds(ledger.latencies().quantileNanos(0.99)))
              .with("airtime_ms_each", air.dataMillis() / delivered);
      return scenario.spec().hasSchedule()
          ? row.with("beacon_airtime_ms_each", whileOffered.beaconMillis() / delivered)
              .with("broken_promises", ledger.violations().size())
          : row;
    }
  }

  private static double seconds(@Nullable Long nanos) {
    return nanos == null ? Double.NaN : (double) nanos / 1e9;
  }
}
