package org.d3sync.internal.lab.experiment;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.d3sync.internal.lab.scenario.Figure;
import org.d3sync.internal.lab.table.CsvOutput;
import org.d3sync.internal.text.Printable;
import org.jspecify.annotations.Nullable;

/** An experiment's results as rows. What is unknown is null, and in CSV an empty cell. */
public final class Tables {
  private static final int DECIMALS = 6;

  /** Varied keys that have the name of a column of the tables' own. */
  private static final Set<String> CLASHING_KEYS = Set.of("seed", "trials");

  private Tables() {}

  /** Returns the rows of {@code summary.csv}, with texts for the varied keys and else numbers. */
  public static List<Map<String, @Nullable Object>> summary(
      Experiment experiment, List<Summary> summaries) {
    return summaries.stream().map(summary -> row(experiment, summary)).toList();
  }

  private static Map<String, @Nullable Object> row(Experiment experiment, Summary summary) {
    Map<String, @Nullable Object> row = variedCells(experiment, summary.combination().values());
    row.put("trials", summary.trials().size());
    row.put("settled", summary.hasSchedule() ? summary.settled() : null);
    row.put("unsettled", summary.hasSchedule() ? summary.unsettled() : null);
    row.put("failed", summary.failed());
    row.put(Figure.SETTLED_FRAME.key() + "_median", cell(summary.medianSettledFrame()));
    for (Figure figure : Figure.values()) {
      Optional<Estimate> estimate = summary.estimate(figure);
      Optional<Estimate> bounded = estimate.filter(each -> each.halfWidth().isPresent());
      row.put(figure.key() + "_mean", estimate.map(each -> cell(each.mean())).orElse(null));
      row.put(figure.key() + "_ci95_low", bounded.map(each -> cell(each.low())).orElse(null));
      row.put(figure.key() + "_ci95_high", bounded.map(each -> cell(each.high())).orElse(null));
    }
    return row;
  }

  private static Map<String, @Nullable Object> row(
      Experiment experiment, TrialRecord trial, boolean hasSchedule) {
    Map<String, @Nullable Object> row = variedCells(experiment, trial.values());
    row.put("seed", trial.seed());
    row.put("settled", hasSchedule ? trial.settled() : null);
    for (Figure figure : Figure.values()) {
      row.put(figure.key(), cell(trial.get(figure)));
      // A column keeps its place, for scripts that count them.
      if (figure == Figure.DELIVERED_SHARE) {
        row.put("failures", Printable.masked(String.join("; ", trial.failures())));
      }
    }
    return row;
  }

  private static Map<String, @Nullable Object> variedCells(
      Experiment experiment, List<String> values) {
    Map<String, @Nullable Object> row = new LinkedHashMap<>();
    for (int i = 0; i < values.size(); i++) {
      String key = experiment.keys().get(i);
      row.put(CLASHING_KEYS.contains(key) ? "sim_" + key : key, values.get(i));
    }
    return row;
  }

  static String summaryCsv(Experiment experiment, List<Summary> summaries) {
    List<Map<String, @Nullable Object>> rows = summary(experiment, summaries);
    return CsvOutput.text(rows.get(0).keySet(), rows.stream().map(Map::values));
  }

  static String trialsCsv(Experiment experiment, List<Summary> summaries) {
    TrialRecord blank = new TrialRecord(experiment.keys(), 0, Map.of(), List.of());
    return CsvOutput.text(
        row(experiment, blank, true).keySet(),
        summaries.stream()
            .flatMap(
                each ->
                    each.trials().stream()
                        .map(trial -> row(experiment, trial, each.hasSchedule()).values())));
  }

  private static @Nullable BigDecimal cell(OptionalDouble value) {
    return value.isPresent() ? cell(value.getAsDouble()) : null;
  }

  private static BigDecimal cell(double value) {
    BigDecimal rounded =
        BigDecimal.valueOf(value).setScale(DECIMALS, RoundingMode.HALF_EVEN).stripTrailingZeros();
    return rounded.setScale(Math.max(0, rounded.scale()), RoundingMode.UNNECESSARY);
  }
}
