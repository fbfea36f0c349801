package org.d3sync.internal.cli.scenario;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.JsonFlag;
import org.d3sync.internal.cli.console.JsonOutput;
import org.d3sync.internal.cli.options.PcapFlag;
import org.d3sync.internal.cli.options.PluginFlag;
import org.d3sync.internal.cli.process.StopSignal;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.OutputFiles;
import org.d3sync.internal.config.syntax.TomlFile;
import org.d3sync.internal.config.syntax.VaryTable;
import org.d3sync.internal.lab.network.AirFiles;
import org.d3sync.internal.lab.network.Seeds;
import org.d3sync.internal.lab.network.SimTable;
import org.d3sync.internal.lab.remote.BrokerClient;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.ScenarioFiles;
import org.d3sync.internal.lab.scenario.ScenarioRun;
import org.d3sync.internal.lab.scenario.TrialRunner;
import org.d3sync.internal.lab.scenario.Verdict;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code d3sync test}. */
@Command(
    name = "test",
    header = "Run scenario files and judge their expectations.",
    description =
        "Judges from what was sent on the simulated air. With --broker it takes over the live nodes"
            + " there, judges from their telemetry, and restores them. Exits 1 if an expectation fails.",
    footer = "%nExample: d3sync test docs/scenarios --junit results.xml")
public final class TestCommand implements Callable<Integer> {
  private static final Logger LOG = LoggerFactory.getLogger(TestCommand.class);

  @Spec private CommandSpec command;

  @Parameters(
      paramLabel = "PATH",
      arity = "1..*",
      description = "Scenario files, or folders to search for *.toml.")
  private List<Path> paths;

  @Option(
      names = "--junit",
      paramLabel = "FILE",
      description = "Also write the results as JUnit XML.")
  private @Nullable Path junit;

  @Option(
      names = "--seed",
      paramLabel = "S",
      description = "Seed of the first trial, in place of the file's.")
  private @Nullable String seed;

  @Option(
      names = "--trials",
      paramLabel = "T",
      description = "How many seeds, in place of the file's.")
  private @Nullable String trials;

  @Option(
      names = "--air-log",
      paramLabel = "FILE",
      description =
          "Write every transmission to this CSV file. Trials are numbered through all files.")
  private @Nullable Path airLog;

  @Mixin private PcapFlag pcap;

  @Mixin private PluginFlag plugins;
  @Mixin private TestbedFlags testbed;

  @Mixin private JsonFlag json;

  @Override
  public Integer call() {
    Optional<MqttSettings> live = testbed.live();
    if (writesPackets() && live.isPresent()) {
      throw new InputException(
          "--air-log and --pcap need a simulated air, and --broker uses real nodes. Give one of them");
    }
    // All files are checked before the first one runs.
    Map<Path, Scenario> scenarios = new LinkedHashMap<>();
    ScenarioFiles.find(paths).forEach(file -> scenarios.put(file, load(file)));
    if (junit != null) {
      OutputFiles.refuseToml(junit, "--junit");
    }
    writeJunit(List.of(), scenarios);
    if (live.isPresent()) {
      return runLive(live.get(), scenarios);
    }
    TrialRunner runner = testbed.usesProcesses() ? new ProcessTrials() : TrialRunner.VIRTUAL;
    if (writesPackets()) {
      try (AirFiles log = new AirFiles(airLog, pcap.file())) {
        return runAll(scenarios, logging(runner, log), () -> false);
      }
    }
    return runAll(scenarios, runner, () -> false);
  }

  private boolean writesPackets() {
    return airLog != null || pcap.file() != null;
  }

  private static TrialRunner logging(TrialRunner runner, AirFiles log) {
    AtomicInteger started = new AtomicInteger();
    return (scenario, seed, play) ->
        runner.run(
            scenario,
            seed,
            bed -> {
              int trial = started.getAndIncrement();
              bed.observe(packet -> log.add(trial, packet));
              return play.apply(bed);
            });
  }

  private int runLive(MqttSettings settings, Map<Path, Scenario> scenarios) {
    try (StopSignal stop = new StopSignal(LiveTrials.GRACE_SECONDS);
        BrokerClient client = BrokerClient.start(settings)) {
      stop.exitWith(ExitCode.FAILED);
      LiveTrials live = new LiveTrials(client, stop);
      scenarios.forEach((file, scenario) -> live.check(file.toString(), scenario));
      return runAll(scenarios, live, stop::isRequested);
    }
  }

  private int runAll(
      Map<Path, Scenario> scenarios, TrialRunner runner, BooleanSupplier interrupted) {
    PrintWriter out = command.commandLine().getOut();
    List<Verdict> verdicts = new ArrayList<>();
    for (Map.Entry<Path, Scenario> each : scenarios.entrySet()) {
      String name = each.getKey().toString();
      long startNanos = System.nanoTime();
      List<Verdict.Trial> results = runTrials(name, each.getValue(), runner, interrupted);
      Verdict verdict = new Verdict(name, results, System.nanoTime() - startNanos);
      verdicts.add(verdict);
      writeJunit(verdicts, scenarios);
      if (!json.isGiven()) {
        VerdictReport.print(out, verdict, this::reproduce);
      }
      // What a topology's file lost or lacks matters also to a scenario that passes.
      List<String> warnings =
          verdict.failures().isEmpty()
              ? each.getValue().spec().topology().warnings()
              : each.getValue().warnings();
      warnings.forEach(text -> command.commandLine().getErr().println("d3sync: warning: " + text));
      // A run that is cut short always ends on a failure, so that no report of it looks good.
      if (interrupted.getAsBoolean() && !verdict.failures().isEmpty()) {
        break;
      }
    }
    long failed = verdicts.stream().filter(verdict -> !verdict.failures().isEmpty()).count();
    if (json.isGiven()) {
      JsonOutput.print(out, VerdictReport.json(verdicts, this::reproduce));
    } else {
      out.println((verdicts.size() - failed) + " passed, " + failed + " failed");
    }
    return failed == 0 ? ExitCode.GOOD : ExitCode.FAILED;
  }

  private Scenario load(Path file) {
    TomlFile toml = TomlFile.read(file, Scenario.SCHEMA);
    if (toml.has(VaryTable.TABLE)) {
      throw toml.table(VaryTable.TABLE)
          .error("test does not go through [vary]. Run the file with d3sync experiment");
    }
    Scenario scenario =
        Scenario.read(
            toml,
            table ->
                plugins
                    .override(table)
                    .withFlag(SimTable.SEED, seed)
                    .withFlag(SimTable.TRIALS, trials));
    if (scenario.expectations().isEmpty()) {
      throw new InputException(
          file
              + " expects nothing, so it cannot fail. Add an [[expect]] table, or run it with d3sync sim. A node file is for d3sync check");
    }
    testbed.checkLimits(file.toString(), scenario);
    return scenario;
  }

  /** Runs them on all cores where their order does not matter. */
  private List<Verdict.Trial> runTrials(
      String name, Scenario scenario, TrialRunner runner, BooleanSupplier interrupted) {
    LongFunction<Verdict.Trial> trial =
        each -> runner.run(scenario, each, bed -> ScenarioRun.measure(scenario, each, bed));
    if (testbed.isVirtual() && !writesPackets()) {
      return Seeds.map(scenario.seed(), scenario.trials(), trial);
    }
    String length =
        Durations.format(scenario.spec().frames() * scenario.spec().network().frameNanos());
    List<Verdict.Trial> results = new ArrayList<>();
    for (int index = 0; index < scenario.trials(); index++) {
      if (!testbed.isVirtual()) {
        LOG.info(
            "{}: trial {} of {} takes {}{}",
            name,
            index + 1,
            scenario.trials(),
            length,
            testbed.usesProcesses() ? " once its processes are up" : "");
      }
      Verdict.Trial result = trial.apply(scenario.seed() + index);
      results.add(result);
      if (interrupted.getAsBoolean() && !result.passed()) {
        break;
      }
    }
    return results;
  }

  private String reproduce(Verdict verdict, Verdict.Trial trial) {
    return "d3sync test "
        + shellWord(verdict.name().startsWith("-") ? "./" + verdict.name() : verdict.name())
        + " --seed "
        + trial.seed()
        + " --trials 1"
        + Stream.concat(plugins.words().stream(), testbed.words().stream())
            .map(word -> " " + shellWord(word))
            .collect(Collectors.joining());
  }

  private static String shellWord(String word) {
    return word.matches("[\\w./:+-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }

  /** The files that have no verdict yet stand as failures, in case the run is cut short. */
  private void writeJunit(List<Verdict> done, Map<Path, Scenario> scenarios) {
    if (junit == null) {
      return;
    }
    Stream<Verdict> pending =
        scenarios.entrySet().stream()
            .skip(done.size())
            .map(each -> Verdict.unfinished(each.getKey().toString(), each.getValue().seed()));
    try {
      Files.writeString(
          junit, JunitXml.of(Stream.concat(done.stream(), pending).toList(), this::reproduce));
    } catch (IOException e) {
      throw OutputFiles.cannotWrite(junit, e);
    }
  }
}
