package org.d3sync.internal.cli.paper;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.function.DoubleFunction;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.JsonFlag;
import org.d3sync.internal.cli.console.JsonOutput;
import org.d3sync.internal.cli.console.ProgressBar;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.lab.network.SimTable;
import org.d3sync.internal.lab.paper.Experiments;
import org.d3sync.internal.lab.paper.PaperFiles;
import org.d3sync.internal.lab.paper.PaperResults;
import org.d3sync.internal.mac.ring.UpdateRule;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code d3sync paper}. */
@Command(
    name = "paper",
    header = "Reproduce the results of the D3sync paper.",
    description =
        "Runs the agent's update rule on the paper's Markov chain, and compares the times to TDM"
            + " with equation 41 and with reference values. Exits with 1 if they disagree beyond"
            + " sampling error. One seed gives one result, on any machine.",
    footer = "%nExample: d3sync paper --out plots")
public final class PaperCommand implements Callable<Integer> {
  private static final Setting<Integer> RUNS =
      Setting.integer("runs", Experiments.MIN_RUNS, Experiments.MAX_RUNS);

  private final DoubleFunction<UpdateRule> ruleForAlpha;
  @Spec private CommandSpec command;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Write the plots (SVG) and their numbers (CSV) into this folder.")
  private @Nullable Path folder;

  @Mixin private JsonFlag json;

  @Option(names = "--seed", paramLabel = "S", description = "Seed of all runs (default: 1).")
  private @Nullable String seed;

  @Option(
      names = "--runs",
      paramLabel = "N",
      description =
          "Runs for each mean, from 1000 to 1000000 (default: 20000)."
              + " The curves against L take a quarter as many.")
  private @Nullable String runs;

  PaperCommand() {
    this(Experiments::agentRule);
  }

  PaperCommand(DoubleFunction<UpdateRule> ruleForAlpha) {
    this.ruleForAlpha = ruleForAlpha;
  }

  @Override
  public Integer call() {
    Section flags = Section.empty().withFlag(SimTable.SEED, seed).withFlag(RUNS, runs);
    Experiments experiments =
        new Experiments(
            ruleForAlpha,
            flags.get(SimTable.SEED).orElse(SimTable.DEFAULT_SEED),
            flags.get(RUNS).orElse(Experiments.DEFAULT_RUNS));
    PaperFiles files = folder == null ? null : new PaperFiles(folder);
    PrintWriter err = command.commandLine().getErr();
    PaperResults results;
    try (ProgressBar bar = new ProgressBar(err, "paper", Experiments.steps())) {
      results = experiments.run(bar::step);
    }
    PrintWriter out = command.commandLine().getOut();
    if (json.isGiven()) {
      JsonOutput.print(out, PaperJson.of(results));
    } else {
      PaperText.print(out, results);
    }
    if (files != null) {
      err.println("Wrote " + files.write(results).size() + " files to " + folder);
    } else if (!json.isGiven()) {
      err.println("For the plots, add --out DIR.");
    }
    return results.agrees() ? ExitCode.GOOD : ExitCode.FAILED;
  }
}
