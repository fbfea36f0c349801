package org.d3sync.internal.cli.scenario;

import com.google.gson.GsonBuilder;
import com.google.gson.JsonObject;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.cli.console.Plural;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.lab.experiment.Estimate;
import org.d3sync.internal.lab.experiment.Experiment;
import org.d3sync.internal.lab.experiment.Summary;
import org.d3sync.internal.lab.experiment.Tables;
import org.d3sync.internal.lab.scenario.Figure;
import org.d3sync.internal.lab.scenario.HiddenNodes;

/** The results of {@code experiment}, for people and as JSON. */
record ExperimentReport(Experiment experiment, List<Summary> summaries, Path folder) {
  private record Column(Figure figure, String heading, Function<Estimate, String> words) {}

  private static final List<Column> COLUMNS =
      List.of(
          new Column(Figure.SETTLED_FRAME, "at frame (95 %)", ExperimentReport::words),
          new Column(Figure.SETTLED_NS, "after", ExperimentReport::duration),
          new Column(Figure.DELIVERED_SHARE, "delivered", ExperimentReport::percent),
          new Column(Figure.LATENCY_P50_NS, "half within", ExperimentReport::duration),
          new Column(Figure.LATENCY_P99_NS, "99 % within", ExperimentReport::duration),
          new Column(Figure.BUSIEST_DUTY_CYCLE, "busiest sends", ExperimentReport::percent));

  boolean isComplete() {
    return finishedTrials() == experiment.trials();
  }

  long failedTrials() {
    return summaries.stream().mapToLong(Summary::failed).sum();
  }

  private long finishedTrials() {
    return summaries.stream().mapToLong(summary -> summary.trials().size()).sum();
  }

  JsonObject json() {
    JsonObject document = new JsonObject();
    document.addProperty("schema", 1);
    document.addProperty("folder", folder.toString());
    document.addProperty("complete", isComplete());
    document.add(
        "summary",
        new GsonBuilder()
            .serializeNulls()
            .create()
            .toJsonTree(Tables.summary(experiment, summaries)));
    return document;
  }

  void print(PrintWriter out) {
    List<List<String>> rows = new ArrayList<>();
    List<Column> columns =
        COLUMNS.stream()
            .filter(
                column ->
                    column.figure == Figure.SETTLED_FRAME
                        || summaries.stream()
                            .anyMatch(each -> each.estimate(column.figure).isPresent()))
            .toList();
    rows.add(row(experiment.keys(), "settled", columns.stream().map(Column::heading)));
    for (Summary summary : summaries) {
      rows.add(
          row(
              summary.combination().values(),
              summary.hasSchedule() ? summary.settled() + " of " + summary.trials().size() : "-",
              columns.stream()
                  .map(column -> summary.estimate(column.figure).map(column.words).orElse("-"))));
    }
    printColumns(out, rows);
    explainUnsettled(out);
    summaries.stream()
        .flatMap(summary -> summary.trials().stream())
        .flatMap(trial -> trial.failures().stream())
        .findFirst()
        .ifPresent(
            first ->
                out.println(
                    Plural.of(failedTrials(), "trial")
                        + " FAILED a check; see failures in trials.csv. The first: "
                        + first));
    out.println(
        "Tables and plots of " + Plural.of(finishedTrials(), "trial") + " are in " + folder);
  }

  /** Tells trials that had too little time from those that no time would help. */
  private void explainUnsettled(PrintWriter out) {
    Map<String, Long> trialsByAdvice = new LinkedHashMap<>();
    for (Summary summary : summaries) {
      if (summary.unsettled() > 0) {
        String advice =
            HiddenNodes.warning(summary.combination().scenario())
                .map(cause -> ": " + cause)
                .orElse("; the means are of the others. Raise [sim] frames to wait longer");
        trialsByAdvice.merge(advice, summary.unsettled(), Long::sum);
      }
    }
    trialsByAdvice.forEach(
        (advice, trials) -> out.println(Plural.of(trials, "trial") + " never settled" + advice));
  }

  private static List<String> row(List<String> values, String settled, Stream<String> figures) {
    return Stream.of(values.stream(), Stream.of(settled), figures).flatMap(cells -> cells).toList();
  }

  private static String duration(Estimate nanos) {
    return Durations.rounded(Math.round(nanos.mean()));
  }

  private static String percent(Estimate share) {
    return String.format(Locale.ROOT, "%.2f %%", 100 * share.mean());
  }

  private static String words(Estimate estimate) {
    String mean = String.format(Locale.ROOT, "%.1f", estimate.mean());
    OptionalDouble halfWidth = estimate.halfWidth();
    return halfWidth.isEmpty()
        ? mean
        : String.format(Locale.ROOT, "%s ± %.1f", mean, halfWidth.getAsDouble());
  }

  private static void printColumns(PrintWriter out, List<List<String>> rows) {
    int[] widths = new int[rows.get(0).size()];
    rows.forEach(row -> Arrays.setAll(widths, i -> Math.max(widths[i], row.get(i).length())));
    for (List<String> row : rows) {
      out.println(
          IntStream.range(0, widths.length)
              .mapToObj(i -> " ".repeat(widths[i] - row.get(i).length()) + row.get(i))
              .collect(Collectors.joining("  ")));
    }
  }
}
