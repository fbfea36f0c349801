package org.d3sync.internal.cli.bench;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.JsonFlag;
import org.d3sync.internal.cli.console.JsonOutput;
import org.d3sync.internal.cli.console.ProgressBar;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.lab.bench.mesh.BaselineBench;
import org.d3sync.internal.lab.bench.mesh.ChangeBench;
import org.d3sync.internal.lab.bench.mesh.FloodingBench;
import org.d3sync.internal.lab.bench.mesh.GraphBench;
import org.d3sync.internal.lab.bench.mesh.Meshes;
import org.d3sync.internal.lab.bench.mesh.RelayBench;
import org.d3sync.internal.lab.bench.mesh.Row;
import org.d3sync.internal.lab.bench.mesh.ScaleBench;
import org.d3sync.internal.lab.bench.mesh.WeightBench;
import org.d3sync.internal.lab.network.SimTable;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.scenario.Figure;
import org.d3sync.internal.lab.topology.Shape;
import org.d3sync.internal.lab.topology.TopologyKeys;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code d3sync bench mesh}. */
@Command(
    name = "mesh",
    header = "Measure how a mesh forms, shares and relays.",
    description =
        "On the emulated nRF24, with 10 ms slots, 50 ppm, 50 us of jitter and 10 %% loss.",
    footer = "%nExample: d3sync bench mesh --part graphs --trials 10")
final class BenchMeshCommand implements Callable<Integer> {
  private static final int WIDE_SLOTS = 120;
  private static final int FIELD_NODES = 50;
  private static final int HOLD_HOURS = 24;

  /** The parts that can be run alone. */
  enum Part {
    GRAPHS,
    FIELD,
    HOLD,
    TRACE,
    CHANGES,
    WEIGHTS,
    SCALE,
    BASELINES,
    MENDING,
    COLLECTION,
    FLOODING
  }

  @Spec private CommandSpec command;

  @Option(
      names = "--part",
      paramLabel = "PART",
      split = ",",
      description =
          "graphs, field, hold, trace, changes, weights, scale, baselines, mending, collection or flooding (default: all).")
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
  private @Nullable String field;

  @Option(
      names = "--trace",
      paramLabel = "FILE",
      description =
          "Measured links for the parts trace and collection, which are left out without them, and for flooding.")
  private @Nullable String trace;

  @Mixin private JsonFlag json;

  @Override
  public Integer call() {
    SimTable.TRIALS.checkFlag(trials);
    TrialSpec fieldSpec = wide(field == null ? Shape.FIELD.key() : field);
    TrialSpec traceSpec = trace == null ? null : wide(trace);
    PrintWriter out = command.commandLine().getOut();
    JsonObject document = new JsonObject();
    document.addProperty("schema", 1);
    document.addProperty("seed", seed);
    try (ProgressBar bar = new ProgressBar(command.commandLine().getErr(), "mesh", parts.size())) {
      for (Part part : parts) {
        List<Row> rows = measure(part, fieldSpec, traceSpec);
        String name = part.name().toLowerCase(Locale.ROOT);
        document.add(name, json(rows));
        if (!json.isGiven()) {
          print(out, name, rows);
        }
        bar.step();
      }
    }
    if (json.isGiven()) {
      JsonOutput.print(out, document);
    }
    return ExitCode.GOOD;
  }

  private static TrialSpec wide(String topology) {
    return Meshes.of(
        TopologyKeys.read(Section.empty().withFlag(TopologyKeys.TOPOLOGY, topology)),
        FIELD_NODES,
        WIDE_SLOTS);
  }

  private List<Row> measure(Part part, TrialSpec fieldSpec, @Nullable TrialSpec traceSpec) {
    return switch (part) {
      case GRAPHS ->
          GraphBench.graphs().entrySet().stream()
              .map(graph -> GraphBench.measure(graph.getKey(), graph.getValue(), seed, trials))
              .toList();
      case FIELD ->
          List.of(GraphBench.measure(fieldSpec.topology().name(), fieldSpec, seed, trials));
      case HOLD -> List.of(GraphBench.hold(seed, HOLD_HOURS));
      case TRACE ->
          traceSpec == null ? List.of() : List.of(GraphBench.trace(traceSpec, seed, trials));
      case CHANGES -> ChangeBench.measure(seed, trials);
      case WEIGHTS -> WeightBench.measure(seed, trials);
      case BASELINES -> BaselineBench.measure(seed);
      case MENDING -> RelayBench.mending(seed, trials);
      case COLLECTION ->
          traceSpec == null ? List.of() : List.of(RelayBench.collection(traceSpec, seed));
      case FLOODING -> FloodingBench.measure(traceSpec == null ? fieldSpec : traceSpec, seed);
      case SCALE -> ScaleBench.measure(seed);
    };
  }

  private static void print(PrintWriter out, String part, List<Row> rows) {
    out.println(part + (rows.isEmpty() ? ": left out; name a file with --trace" : ""));
    for (Row row : rows) {
      out.println(
          "  "
              + row.subject()
              + ": "
              + row.figures().entrySet().stream()
                  .map(
                      figure ->
                          figure.getKey().replace('_', ' ') + " " + rounded(figure.getValue()))
                  .collect(Collectors.joining(", ")));
    }
    out.flush();
  }

  private static String rounded(double value) {
    if (!Double.isFinite(value)) {
      return "none";
    }
    BigDecimal exact = BigDecimal.valueOf(value);
    return exact
        .setScale(Math.abs(value) < 1 || (value > 99 && value < 100) ? 3 : 2, RoundingMode.HALF_UP)
        .stripTrailingZeros()
        .toPlainString();
  }

  private static JsonArray json(List<Row> rows) {
    JsonArray array = new JsonArray();
    for (Row row : rows) {
      JsonObject entry = new JsonObject();
      entry.addProperty("case", row.subject());
      row.figures()
          .forEach(
              (key, value) ->
                  entry.addProperty(key, Double.isFinite(value) ? Figure.plain(value) : null));
      array.add(entry);
    }
    return array;
  }
}
