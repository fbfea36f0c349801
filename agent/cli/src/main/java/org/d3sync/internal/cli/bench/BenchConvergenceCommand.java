package org.d3sync.internal.cli.bench;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.OptionalLong;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.JsonFlag;
import org.d3sync.internal.cli.console.JsonOutput;
import org.d3sync.internal.cli.console.ProgressBar;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.lab.bench.ComparedRule;
import org.d3sync.internal.lab.bench.ConvergenceCase;
import org.d3sync.internal.lab.network.Seeds;
import org.d3sync.internal.lab.network.SimTable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code d3sync bench convergence}. */
@Command(
    name = "convergence",
    header = "Count the frames that a network takes to settle.",
    description = "On the emulated nRF24 with 10 ms slots, alpha 0.2, 50 ppm and 200 us of jitter.")
final class BenchConvergenceCommand implements Callable<Integer> {
  @Spec private CommandSpec command;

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

  @Mixin private JsonFlag json;

  @Override
  public Integer call() {
    SimTable.TRIALS.checkFlag(trials);
    List<ComparedRule> rules =
        pick("--rule", ruleKeys, List.of(ComparedRule.values()), ComparedRule::key);
    List<ConvergenceCase> picked =
        pick("--case", caseKeys, ConvergenceCase.ALL, ConvergenceCase::key);
    PrintWriter out = command.commandLine().getOut();
    JsonArray cases = new JsonArray();
    if (!json.isGiven()) {
      out.println(row("", rules.stream().map(rule -> cell("", "", rule.key()))));
      out.println(
          row("frames to settle", rules.stream().map(rule -> cell("mean", "worst", "settled"))));
    }
    for (ConvergenceCase each : picked) {
      List<String> cells = new ArrayList<>();
      for (ComparedRule rule : rules) {
        LongSummaryStatistics frames = measure(each, rule);
        cases.add(json(each, rule, frames));
        cells.add(cell(frames));
      }
      if (!json.isGiven()) {
        out.println(row(each.label(), cells.stream()));
        out.flush();
      }
    }
    if (json.isGiven()) {
      JsonObject document = new JsonObject();
      document.addProperty("schema", 1);
      document.addProperty("trials", trials);
      document.add("cases", cases);
      JsonOutput.print(out, document);
    }
    return ExitCode.GOOD;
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

  private static String row(String label, Stream<String> cells) {
    return "%-32s%s".formatted(label, cells.collect(Collectors.joining()));
  }

  private String cell(LongSummaryStatistics frames) {
    String settled = frames.getCount() + "/" + trials;
    return frames.getCount() == 0
        ? cell("never", "-", settled)
        : cell(
            String.format(Locale.ROOT, "%.1f", frames.getAverage()),
            Long.toString(frames.getMax()),
            settled);
  }

  private static String cell(String mean, String worst, String settled) {
    return "%8s%6s %8s".formatted(mean, worst, settled);
  }

  private LongSummaryStatistics measure(ConvergenceCase each, ComparedRule rule) {
    String label = each.label() + ", " + rule.key();
    try (ProgressBar bar = new ProgressBar(command.commandLine().getErr(), label, trials)) {
      return Seeds.map(
              seed,
              trials,
              trial -> {
                OptionalLong frames = each.measure(rule, trial);
                bar.step();
                return frames;
              })
          .stream()
          .flatMapToLong(OptionalLong::stream)
          .summaryStatistics();
    }
  }

  private static JsonObject json(
      ConvergenceCase each, ComparedRule rule, LongSummaryStatistics frames) {
    JsonObject entry = new JsonObject();
    entry.addProperty("case", each.key());
    entry.addProperty("label", each.label());
    entry.addProperty("rule", rule.key());
    entry.addProperty("settled", frames.getCount());
    entry.addProperty("mean_frames", frames.getCount() == 0 ? null : frames.getAverage());
    entry.addProperty("max_frames", frames.getCount() == 0 ? null : frames.getMax());
    return entry;
  }
}
