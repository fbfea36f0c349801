package org.d3sync.internal.cli.sim;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.JsonFlag;
import org.d3sync.internal.cli.console.JsonOutput;
import org.d3sync.internal.cli.console.Plural;
import org.d3sync.internal.cli.console.ProgressBar;
import org.d3sync.internal.cli.options.PcapFlag;
import org.d3sync.internal.config.NodeFile;
import org.d3sync.internal.config.syntax.TomlFile;
import org.d3sync.internal.config.syntax.VaryTable;
import org.d3sync.internal.lab.network.AirFiles;
import org.d3sync.internal.lab.network.Seeds;
import org.d3sync.internal.lab.network.Tally;
import org.d3sync.internal.lab.network.TrialResult;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.ScenarioRun;
import org.d3sync.internal.lab.scenario.VirtualTestbed;
import org.d3sync.internal.mac.ring.UpdateRule;
import org.d3sync.internal.sim.Transmission;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code d3sync sim}. */
@Command(
    name = "sim",
    header = "Simulate a network in virtual time.",
    description =
        "Runs real agents and drivers on emulated chips, and judges the schedule from the air."
            + " One seed gives one result, on any machine.",
    footer = "%nExample: d3sync sim --nodes 10 --slots 100 --drift-ppm 50 --loss 0.1 --trials 20")
public final class SimCommand implements Callable<Integer> {
  @Spec private CommandSpec command;

  @Parameters(
      paramLabel = "SCENARIO",
      arity = "0..1",
      description = "A scenario file, whose events are played. Flags override it.")
  private @Nullable Path file;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "Simulate the [network] and [radio] of this node file.")
  private @Nullable Path nodeFile;

  @Mixin private SimFlags flags;

  @Mixin private PcapFlag pcap;

  @Mixin private JsonFlag json;

  @Option(
      names = "--air-log",
      paramLabel = "FILE",
      description = "Write every transmission to this CSV file.")
  private @Nullable Path airLog;

  @Override
  public Integer call() {
    TomlFile toml =
        file == null
            ? TomlFile.parse("", "", Scenario.SCHEMA)
            : TomlFile.read(file, Scenario.SCHEMA);
    Scenario scenario =
        Scenario.withoutExpectations(
            toml,
            nodeFile == null ? toml : NodeFile.tables(nodeFile),
            flags::overrideNetwork,
            flags::overrideSim);
    TrialSpec spec = scenario.spec();
    PrintWriter err = command.commandLine().getErr();
    if (toml.has(VaryTable.TABLE)) {
      err.println("d3sync: sim leaves out [vary]. To run its combinations, use d3sync experiment");
    }
    scenario.warnings().forEach(warning -> err.println("d3sync: warning: " + warning));
    long unplayed =
        scenario.events().stream().filter(event -> event.frame() >= spec.frames()).count();
    if (unplayed > 0) {
      err.println("d3sync: the run ends before " + Plural.of(unplayed, "event") + " of the file");
    }
    List<TrialResult> results;
    try (ProgressBar bar = new ProgressBar(err, "sim", scenario.trials())) {
      results =
          airLog == null && pcap.file() == null
              ? Seeds.map(
                  scenario.seed(),
                  scenario.trials(),
                  seed -> run(scenario, seed, packet -> {}, bar))
              : runLogged(scenario, bar);
    }
    PrintWriter out = command.commandLine().getOut();
    if (json.isGiven()) {
      JsonOutput.print(out, SimReport.json(spec, results));
    } else {
      SimReport.print(out, spec, results);
    }
    return ExitCode.GOOD;
  }

  /** One trial after another, so that the rows need not be held in memory. */
  private List<TrialResult> runLogged(Scenario scenario, ProgressBar bar) {
    try (AirFiles log = new AirFiles(airLog, pcap.file())) {
      return IntStream.range(0, scenario.trials())
          .mapToObj(
              trial ->
                  run(scenario, scenario.seed() + trial, packet -> log.add(trial, packet), bar))
          .toList();
    }
  }

  private static TrialResult run(
      Scenario scenario, long seed, Consumer<Transmission> observer, ProgressBar bar) {
    try (VirtualTestbed bed = new VirtualTestbed(scenario, seed, UpdateRule::of)) {
      bed.network().simulation().air().observe(observer);
      Tally tally = bed.tally(0, scenario.spec().frames());
      ScenarioRun.play(scenario, bed);
      bar.step();
      return TrialResult.of(bed.network(), seed, tally);
    }
  }
}
