package org.d3sync.internal.cli.setup;

import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.JsonFlag;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.NodeFile;
import org.d3sync.internal.config.PresetNode;
import org.d3sync.internal.config.host.HostFacts;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.doctor.Doctor;
import org.d3sync.internal.doctor.Host;
import org.d3sync.internal.doctor.LagMeter;
import org.d3sync.internal.doctor.TransmitPolicy;
import org.d3sync.internal.hal.Board;
import org.d3sync.internal.hal.linux.LinuxBoard;
import org.d3sync.internal.runtime.Boards;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code d3sync doctor}. */
@Command(
    name = "doctor",
    header = "Test this Pi's wiring, permissions, timer and broker.",
    description =
        "Prints one line for each check, with the cure for each failure. Sends one test packet,"
            + " within the region's duty cycle, to prove the IRQ pin.",
    footer = "%nExample: d3sync doctor --board nrf24")
public final class DoctorCommand implements Callable<Integer> {
  private static final List<Path> USUAL_FILES =
      List.of(Path.of("/etc/d3sync/node.toml"), Path.of("node.toml"));
  private static final int DEFAULT_ROUNDS = 12;

  @Spec private CommandSpec spec;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "The node file. Default: /etc/d3sync/node.toml, else ./node.toml, if present.")
  private @Nullable Path file;

  @Option(
      names = "--board",
      paramLabel = "NAME",
      description = "Test a preset of 'd3sync boards', without a node file.")
  private @Nullable String preset;

  @Option(names = "--no-transmit", description = "Send nothing; the IRQ pin stays untested.")
  private boolean noTransmit;

  @Option(
      names = "--lag-responder",
      description = "In place of the checks, answer another node's --measure-lag.")
  private boolean respond;

  @Option(
      names = "--measure-lag",
      description = "In place of the checks, measure a UART modem's lag against a responder.")
  private boolean measure;

  @Option(
      names = "--rounds",
      paramLabel = "N",
      description = "Round trips of --measure-lag. Default: " + DEFAULT_ROUNDS + ".")
  private @Nullable Integer rounds;

  @Mixin private JsonFlag json;

  private final Host host = new ThisHost(Path.of("/"));

  @Override
  public Integer call() {
    checkFlags();
    DoctorReport report =
        new DoctorReport(spec.commandLine().getOut(), spec.commandLine().getErr(), json.isGiven());
    NodeConfig node = node(report);
    if (measure || respond) {
      if (node == null) {
        throw new InputException("measuring the lag needs a node file. Give it with --config");
      }
      exchange(node, report);
      return ExitCode.GOOD;
    }
    new Doctor(host, node, report)
        .examine(() -> node == null ? LinuxBoard.open() : Boards.open(node), policy(node));
    return report.finish();
  }

  private void checkFlags() {
    if (file != null && preset != null) {
      throw new InputException("--config and --board both name the radio. Give one of them");
    }
    if (measure && respond) {
      throw new InputException("run --lag-responder on one node, and --measure-lag on another");
    }
    if (rounds != null && !measure) {
      throw new InputException("--rounds belongs to --measure-lag. Give both, or neither");
    }
    if (rounds != null && (rounds < LagMeter.MIN_ROUNDS || rounds > LagMeter.MAX_ROUNDS)) {
      throw new InputException(
          "--rounds must be from %s to %s".formatted(LagMeter.MIN_ROUNDS, LagMeter.MAX_ROUNDS));
    }
  }

  private @Nullable NodeConfig node(DoctorReport report) {
    if (preset != null) {
      return PresetNode.named(preset, HostFacts.ofThisMachine());
    }
    if (file != null) {
      return NodeFile.load(file);
    }
    Optional<Path> usual = USUAL_FILES.stream().filter(Files::exists).findFirst();
    usual.ifPresent(path -> report.progress("using " + path));
    return usual.map(NodeFile::load).orElse(null);
  }

  private TransmitPolicy policy(@Nullable NodeConfig node) {
    if (noTransmit || node == null) {
      return TransmitPolicy.refused("--no-transmit forbids sending");
    }
    return preset != null
        ? TransmitPolicy.withoutRegion(node.radio())
        : TransmitPolicy.within(node.airtime());
  }

  private void exchange(NodeConfig node, DoctorReport report) {
    LagMeter meter = new LagMeter(node.radio(), policy(node), report::progress);
    Doctor.requireFreeRadio(host, node);
    try (Board board = Boards.open(node)) {
      host.requestPriority().ifPresent(report::progress);
      if (respond) {
        report.answered(meter.respond(board));
      } else {
        report.lag(
            meter.measure(
                board, Objects.requireNonNullElse(rounds, DEFAULT_ROUNDS), new SecureRandom()));
      }
    }
  }
}
