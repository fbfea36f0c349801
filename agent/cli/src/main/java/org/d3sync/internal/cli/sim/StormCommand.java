package org.d3sync.internal.cli.sim;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.Callable;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.JsonFlag;
import org.d3sync.internal.cli.console.JsonOutput;
import org.d3sync.internal.cli.console.ProgressBar;
import org.d3sync.internal.lab.network.Seeds;
import org.d3sync.internal.lab.network.SimTable;
import org.d3sync.internal.lab.scenario.Check;
import org.d3sync.internal.lab.storm.Storm;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code d3sync storm}. */
@Command(
    name = "storm",
    header = "Try random networks under random faults.",
    description =
        "Each seed picks a network and its faults. When they end it must settle and deliver. Exits 1 if a seed fails.",
    footer = "%nExample: d3sync storm --trials 1000")
public final class StormCommand implements Callable<Integer> {
  @Spec private CommandSpec command;

  @Option(names = "--seed", paramLabel = "S", description = "The first seed (default: 1).")
  private long seed = SimTable.DEFAULT_SEED;

  @Option(names = "--trials", paramLabel = "T", description = "How many seeds (default: 200).")
  private int trials = 200;

  @Option(names = "--show", description = "Print the first seed's scenario file, and run nothing.")
  private boolean show;

  @Option(
      names = "--secure",
      description = "Give every network a key and an outsider, not one in five.")
  private boolean secure;

  @Mixin private JsonFlag json;

  @Override
  public Integer call() {
    PrintWriter out = command.commandLine().getOut();
    if (show) {
      out.print(Storm.text(seed, secure));
      return ExitCode.GOOD;
    }
    SimTable.TRIALS.checkFlag(trials);
    List<List<Check>> failures;
    try (ProgressBar bar = new ProgressBar(command.commandLine().getErr(), "storm", trials)) {
      failures =
          Seeds.map(
              seed,
              trials,
              each -> {
                List<Check> failed = Storm.failures(each, secure);
                bar.step();
                return failed;
              });
    }
    long passed = failures.stream().filter(List::isEmpty).count();
    if (json.isGiven()) {
      JsonOutput.print(out, json(failures, passed));
    } else {
      print(out, failures, passed);
    }
    return passed == trials ? ExitCode.GOOD : ExitCode.FAILED;
  }

  private JsonObject json(List<List<Check>> failures, long passed) {
    JsonArray failed = new JsonArray();
    for (int trial = 0; trial < trials; trial++) {
      for (Check check : failures.get(trial)) {
        JsonObject failure = new JsonObject();
        failure.addProperty("seed", seed + trial);
        failure.addProperty("message", check.describe());
        failed.add(failure);
      }
    }
    JsonObject document = new JsonObject();
    document.addProperty("schema", 1);
    document.addProperty("first_seed", seed);
    document.addProperty("trials", trials);
    document.addProperty("passed", passed);
    document.add("failures", failed);
    return document;
  }

  private void print(PrintWriter out, List<List<Check>> failures, long passed) {
    for (int trial = 0; trial < trials; trial++) {
      for (Check check : failures.get(trial)) {
        out.println("FAIL seed " + (seed + trial) + ": " + check.describe());
      }
    }
    out.println(passed + " of " + trials + " seeds passed");
    if (passed < trials) {
      out.println(
          "Reproduce: d3sync storm --seed SEED"
              + (secure ? " --secure" : "")
              + " --show > storm.toml && d3sync test storm.toml");
    }
  }
}
