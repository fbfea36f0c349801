package org.d3sync.internal.cli.bench;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.d3sync.internal.cli.console.ProgressBar;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.lab.bench.Row;
import org.d3sync.internal.lab.bench.mesh.BaselineBench;
import org.d3sync.internal.lab.bench.mesh.ChangeBench;
import org.d3sync.internal.lab.bench.mesh.CollectionBench;
import org.d3sync.internal.lab.bench.mesh.GraphBench;
import org.d3sync.internal.lab.bench.mesh.MendingBench;
import org.d3sync.internal.lab.bench.mesh.ScaleBench;
import org.d3sync.internal.lab.bench.mesh.SiteBench;
import org.d3sync.internal.lab.bench.mesh.WeightBench;
import org.d3sync.internal.lab.network.SimTable;
import org.d3sync.internal.lab.topology.Shape;
import org.d3sync.internal.lab.topology.TopologyKeys;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code d3sync bench mesh}. */
@Command(
    name = "mesh",
    header = "Measure how a mesh forms, shares and relays.",
    description =
        "On the emulated nRF24, with 10 ms slots, 50 ppm, 50 us of jitter and 10 %% loss.",
    footer = "%nExample: d3sync bench mesh --part graphs --trials 10")
final class BenchMeshCommand implements Callable<Integer> {
  /** The parts that can be run alone. */
  enum Part {
    GRAPHS,
    FIELD,
    HOLD,
    TRACE,
    CHANGES,
    WEIGHTS,
    SCALE,
    SITES,
    BASELINES,
    MENDING,
    COLLECTION,
    FLOODING
  }

  @Option(
      names = "--part",
      paramLabel = "PART",
      split = ",",
      description =
          "graphs, field, hold, trace, changes, weights, scale, sites, baselines, mending, collection or flooding (default: all).")
  private List<Part> parts = List.of(Part.values());

  @Option(names = "--seed", paramLabel = "S", description = "The first seed (default: 1).")
  private long seed = SimTable.DEFAULT_SEED;

  @Option(
      names = "--trials",
      paramLabel = "T",
      description = "Seeds for each figure (default: 20).")
  private int trials = 20;

  @Option(
      names = "--field",
      paramLabel = "FILE",
      description = "The links of the part field (default: 50 nodes at random).")
  private String field = Shape.FIELD.key();

  @Option(
      names = "--trace",
      paramLabel = "FILE",
      description =
          "Measured links for the parts trace and collection, which are left out without them, and for flooding.")
  private @Nullable String trace;

  @Mixin private BenchReport report;

  @Override
  public Integer call() {
    SimTable.TRIALS.checkFlag(trials);
    TopologyPlan fieldLinks = links("--field", field);
    Optional<TopologyPlan> traceLinks =
        Optional.ofNullable(trace).map(name -> links("--trace", name));
    report.add(new Row().with("seed", seed));
    for (Part part : parts) {
      String name = part.name().toLowerCase(Locale.ROOT);
      List<Row> rows;
      try (ProgressBar bar = report.progress(name, 1)) {
        rows = measure(part, fieldLinks, traceLinks);
        bar.step();
      }
      report.add(new Row().with(name, rows));
      if (rows.isEmpty()) {
        report.notes().println("The part " + name + " is left out; name a file with --trace");
      }
    }
    return report.finish();
  }

  private static TopologyPlan links(String flag, String name) {
    return TopologyKeys.read(
        Section.empty().with(TopologyKeys.TOPOLOGY.key(), new Section.Entry(name, flag)));
  }

  private List<Row> measure(Part part, TopologyPlan field, Optional<TopologyPlan> trace) {
    return switch (part) {
      case GRAPHS -> GraphBench.graphs(seed, trials);
      case FIELD -> List.of(GraphBench.field(field, seed, trials));
      case HOLD -> List.of(GraphBench.hold(seed));
      case TRACE -> trace.stream().map(links -> GraphBench.trace(links, seed, trials)).toList();
      case CHANGES -> ChangeBench.measure(seed, trials);
      case WEIGHTS -> WeightBench.measure(seed, trials);
      case BASELINES -> BaselineBench.measure(seed);
      case MENDING -> MendingBench.measure(seed, trials);
      case COLLECTION ->
          trace.stream().map(links -> new CollectionBench(links, seed).collection()).toList();
      case FLOODING -> new CollectionBench(trace.orElse(field), seed).flooding();
      case SITES -> SiteBench.measure(seed);
      case SCALE -> ScaleBench.measure(seed);
    };
  }
}
