package org.d3sync.internal.cli.scenario;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.JsonFlag;
import org.d3sync.internal.cli.console.JsonOutput;
import org.d3sync.internal.cli.console.Plural;
import org.d3sync.internal.cli.console.ProgressBar;
import org.d3sync.internal.cli.options.PluginFlag;
import org.d3sync.internal.cli.process.StopSignal;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.config.syntax.TomlFile;
import org.d3sync.internal.config.syntax.VaryTable;
import org.d3sync.internal.lab.experiment.Experiment;
import org.d3sync.internal.lab.experiment.ExperimentRun;
import org.d3sync.internal.lab.experiment.Provenance;
import org.d3sync.internal.lab.experiment.ResultFolder;
import org.d3sync.internal.lab.experiment.Summary;
import org.d3sync.internal.lab.network.SimTable;
import org.d3sync.internal.lab.remote.BrokerClient;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.TrialRunner;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code d3sync experiment}. */
@Command(
    name = "experiment",
    header = "Run a scenario for each combination of settings, and write tables and plots.",
    description =
        "The file's [vary] table lists values for keys of [sim] and [network]. Trials run in virtual"
            + " time on all cores, unless --processes or --broker is given. The same command resumes"
            + " a run that was cut short.",
    footer = "%nExample: d3sync experiment docs/examples/settling.toml --out settling")
public final class ExperimentCommand implements Callable<Integer> {
  @Spec private CommandSpec command;

  @Parameters(paramLabel = "FILE", description = "A scenario file with a [vary] table.")
  private Path file;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      required = true,
      description = "The folder for the results.")
  private Path folder;

  @Option(
      names = "--seed",
      paramLabel = "S",
      description = "Seed of each combination's first trial, in place of the file's.")
  private @Nullable String seed;

  @Option(
      names = "--trials",
      paramLabel = "T",
      description = "Trials of each combination, in place of the file's.")
  private @Nullable String trials;

  @Mixin private PluginFlag plugins;
  @Mixin private TestbedFlags testbed;
  @Mixin private JsonFlag json;

  @Override
  public Integer call() {
    Optional<MqttSettings> live = testbed.live();
    TomlFile toml = TomlFile.read(file, Scenario.SCHEMA);
    if (toml.text().isBlank()) {
      throw new InputException(file + " is empty. Write a scenario with a [vary] table in it");
    }
    refuseFlagIfVaried(toml, SimTable.SEED, seed);
    refuseFlagIfVaried(toml, SimTable.TRIALS, trials);
    Experiment experiment = Experiment.read(toml, this::read);
    try (StopSignal stop = new StopSignal(LiveTrials.GRACE_SECONDS)) {
      stop.exitWith(ExitCode.INTERRUPTED);
      if (live.isPresent()) {
        return runLive(experiment, provenance(toml, "live"), live.get(), stop);
      }
      return testbed.usesProcesses()
          ? run(experiment, provenance(toml, "processes"), new ProcessTrials(), stop)
          : run(experiment, provenance(toml, "virtual"), TrialRunner.VIRTUAL, stop);
    }
  }

  private static void refuseFlagIfVaried(TomlFile toml, Setting<?> key, @Nullable String flag) {
    Section varied = toml.table(VaryTable.TABLE);
    if (flag != null && varied.has(key)) {
      throw varied.error(
          key, "is varied, so --" + key.key() + " cannot set it. Leave the flag out");
    }
  }

  private Scenario read(TomlFile combination) {
    Scenario scenario =
        Scenario.read(
            combination,
            table ->
                plugins
                    .override(table)
                    .withFlag(SimTable.SEED, seed)
                    .withFlag(SimTable.TRIALS, trials));
    testbed.checkLimits(file.toString(), scenario);
    return scenario;
  }

  private Provenance provenance(TomlFile toml, String kind) {
    List<String> words = new ArrayList<>(List.of("d3sync"));
    words.addAll(command.root().commandLine().getParseResult().originalArgs());
    return new Provenance(file, toml, kind, plugins.jars(), words);
  }

  private int runLive(
      Experiment experiment, Provenance provenance, MqttSettings broker, StopSignal stop) {
    try (BrokerClient client = BrokerClient.start(broker)) {
      LiveTrials live = new LiveTrials(client, stop);
      for (Experiment.Combination each : experiment.combinations()) {
        if (!stop.isRequested()) {
          String values = experiment.keys().isEmpty() ? "" : " with " + experiment.describe(each);
          live.check(file + values, each.scenario());
        }
      }
      return run(experiment, provenance, live::runToItsEnd, stop);
    }
  }

  private int run(
      Experiment experiment, Provenance provenance, TrialRunner runner, StopSignal stop) {
    PrintWriter err = command.commandLine().getErr();
    List<Summary> summaries;
    try (ResultFolder results = ResultFolder.open(folder, experiment, provenance)) {
      ExperimentRun run = new ExperimentRun(experiment, results.log(), runner, stop::isRequested);
      long done = experiment.trials() - run.missingTrials();
      if (done > 0) {
        err.println(
            "d3sync: "
                + done
                + " of "
                + Plural.of(experiment.trials(), "trial")
                + " found in "
                + folder
                + ", run by d3sync "
                + results.version());
      }
      int threads = testbed.isVirtual() ? Runtime.getRuntime().availableProcessors() : 1;
      try (ProgressBar bar = new ProgressBar(err, "experiment", run.missingTrials())) {
        run.run(threads, bar::step);
      } finally {
        summaries = results.writeResults();
      }
    }
    ExperimentReport report = new ExperimentReport(experiment, summaries, folder);
    PrintWriter out = command.commandLine().getOut();
    if (json.isGiven()) {
      JsonOutput.print(out, report.json());
    } else {
      report.print(out);
    }
    out.flush();
    if (!report.isComplete()) {
      err.println("d3sync: interrupted. The same command runs the trials that are missing");
      return ExitCode.INTERRUPTED;
    }
    return stop.exitWith(report.failedTrials() == 0 ? ExitCode.GOOD : ExitCode.FAILED);
  }
}
