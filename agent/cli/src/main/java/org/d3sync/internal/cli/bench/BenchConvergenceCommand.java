package org.d3sync.internal.cli.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.d3sync.internal.cli.console.ProgressBar;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.lab.bench.ComparedRule;
import org.d3sync.internal.lab.bench.ConvergenceCase;
import org.d3sync.internal.lab.bench.Row;
import org.d3sync.internal.lab.network.SimTable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code d3sync bench convergence}. */
@Command(
    name = "convergence",
    header = "Count the frames that a network takes to settle.",
    description = "On the emulated nRF24 with 10 ms slots, alpha 0.2, 50 ppm and 200 us of jitter.")
final class BenchConvergenceCommand implements Callable<Integer> {
  @Option(names = "--seed", paramLabel = "S", description = "The first seed (default: 1).")
  private long seed = SimTable.DEFAULT_SEED;

  @Option(names = "--trials", paramLabel = "T", description = "Seeds for each case (default: 200).")
  private int trials = 200;

  @Option(
      names = "--rule",
      paramLabel = "RULE",
      split = ",",
      description = "d3sync, sweep, or desync for classic DESYNC (default: all three).")
  private List<String> ruleKeys = new ArrayList<>();

  @Option(
      names = "--case",
      paramLabel = "CASE",
      split = ",",
      description = "A case by its name in the JSON, such as join_21 (default: all).")
  private List<String> caseKeys = new ArrayList<>();

  @Mixin private BenchReport report;

  @Override
  public Integer call() {
    SimTable.TRIALS.checkFlag(trials);
    List<ComparedRule> rules =
        pick("--rule", ruleKeys, List.of(ComparedRule.values()), ComparedRule::key);
    List<ConvergenceCase> picked =
        pick("--case", caseKeys, ConvergenceCase.ALL, ConvergenceCase::key);
    List<Row> rows = new ArrayList<>();
    long steps = (long) picked.size() * rules.size() * trials;
    try (ProgressBar bar = report.progress("convergence", steps)) {
      for (ConvergenceCase each : picked) {
        rules.forEach(rule -> rows.add(each.measure(rule, seed, trials, bar::step)));
      }
    }
    return report.add(new Row().with("trials", trials).with("cases", rows)).finish();
  }

  /** Returns the choices that the keys name, or all if there are no keys. */
  private static <T> List<T> pick(
      String flag, List<String> keys, List<T> choices, Function<T, String> keyOf) {
    List<String> known = choices.stream().map(keyOf).toList();
    List<String> wanted = keys.stream().map(key -> key.strip().toLowerCase(Locale.ROOT)).toList();
    for (String key : wanted) {
      if (!known.contains(key)) {
        throw new InputException(
            "%s must be one of %s, not \"%s\"".formatted(flag, String.join(", ", known), key));
      }
    }
    return choices.stream()
        .filter(choice -> wanted.isEmpty() || wanted.contains(keyOf.apply(choice)))
        .toList();
  }
}
