package org.d3sync.internal.cli.init;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.d3sync.internal.cli.Cli;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.config.board.BoardPreset;
import org.d3sync.internal.config.host.HostFacts;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.doctor.RadioSearch;
import org.d3sync.internal.hal.Board;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.hal.IrqLine;
import org.d3sync.internal.hal.OutputPin;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.hal.SerialPort;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.hal.SpiBus;
import org.d3sync.internal.hal.SpiPort;
import org.d3sync.internal.sim.HostCosts;
import org.d3sync.internal.sim.SimBoard;
import org.d3sync.internal.sim.Simulation;
import org.d3sync.internal.sim.Station;
import org.d3sync.internal.sim.Transmission;
import org.d3sync.internal.sim.wiring.Emulators;
import picocli.CommandLine;

/** A Pi in a folder: an emulated radio, programs that only note their calls, and typed answers. */
final class FakeMachine implements Machine, Prompter {
  final List<String> commands = new ArrayList<>();
  final List<String> questions = new ArrayList<>();
  final Map<String, Exit> exits = new HashMap<>();
  final Set<Integer> ports = new HashSet<>();
  final List<Transmission> sent = new ArrayList<>();

  /** By the start of a command: what running it brings about. */
  final Map<String, Runnable> effects = new HashMap<>();

  RadioSettings fitted;
  boolean agentRuns;
  int searches;
  String input = "";

  private final Path root;
  private Deque<String> answers;

  FakeMachine(Path root) {
    this.root = root;
  }

  static RadioSettings preset(String board) {
    return BoardPreset.radioOf(board, Map.of());
  }

  /** Runs init at a terminal, where each of the answers must be asked for. */
  Cli initAnswering(List<String> typed, String... args) {
    answers = new ArrayDeque<>(typed);
    Cli result = execute(new InitCommand(this, this), args);
    assertThat(answers).as("unused answers; " + result).isEmpty();
    return result;
  }

  /** Runs init without a terminal. */
  Cli init(String... args) {
    return execute(new InitCommand(this, null), args);
  }

  private Cli execute(Object subcommand, String... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int code =
        new CommandLine(subcommand)
            .setOut(new PrintWriter(out))
            .setErr(new PrintWriter(err))
            .setExecutionExceptionHandler(
                (e, command, parsed) -> {
                  assertThat(e).isInstanceOf(InputException.class);
                  err.append(e.getMessage());
                  return ExitCode.BAD_INPUT;
                })
            .execute(args);
    return new Cli(code, out.toString(), err.toString());
  }

  Path write(String name, String text) {
    try {
      Files.createDirectories(root.resolve(name).getParent());
      return Files.writeString(root.resolve(name), text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public String ask(String question) {
    questions.add(question);
    assertThat(answers).as("an answer to " + questions).isNotEmpty();
    return answers.remove();
  }

  @Override
  public String askSecret(String question) {
    return ask("secret: " + question);
  }

  @Override
  public Path root() {
    return root;
  }

  @Override
  public HostFacts facts() {
    return new HostFacts("pi-01", "10000000c0ffee", null, Path.of("/run/d3sync/agent.sock"));
  }

  @Override
  public boolean hasRunningAgent() {
    return agentRuns;
  }

  @Override
  public List<RadioSearch.Hit> searchRadio() {
    searches++;
    if (fitted == null) {
      throw new HardwareException("/dev/spidev0.0 does not exist.");
    }
    List<RadioSearch.Hit> hits = new ArrayList<>();
    try (Simulation simulation = new Simulation(1, 0, 10_000)) {
      simulation.air().observe(sent::add);
      Station station = simulation.addStation();
      Emulators.install(fitted, station);
      SimBoard board = station.boot(HostCosts.PI);
      board.run(() -> hits.addAll(RadioSearch.on(new SpiOnly(board))));
      simulation.runUntil(simulation.nowNanos() + 1_000_000_000);
      assertThat(board.hasEnded()).isTrue();
    }
    return hits;
  }

  @Override
  public Exit run(String... words) {
    String command = String.join(" ", words);
    commands.add(command);
    effects.forEach(
        (start, effect) -> {
          if (command.startsWith(start)) {
            effect.run();
          }
        });
    return exits.entrySet().stream()
        .filter(entry -> command.startsWith(entry.getKey()))
        .map(Map.Entry::getValue)
        .findFirst()
        .orElse(new Exit(0, ""));
  }

  @Override
  public boolean isListening(int port) {
    return ports.contains(port);
  }

  @Override
  public void sleepOneSecond() {}

  @Override
  public String readInput() {
    return input;
  }

  Cli invite(String... args) {
    return execute(new InviteCommand(this), args);
  }

  /** Fails a search that touches a pin or a UART. */
  private record SpiOnly(Board board) implements Board {
    @Override
    public SlotTimer timer() {
      return board.timer();
    }

    @Override
    public SpiBus openSpi(SpiPort port) {
      return board.openSpi(port);
    }

    @Override
    public boolean isHeldLow(int pin) {
      throw new AssertionError("pulled GPIO " + pin);
    }

    @Override
    public OutputPin openOutput(int pin, boolean high) {
      throw new AssertionError("drove GPIO " + pin);
    }

    @Override
    public IrqLine openIrq(int pin, IrqLine.Polarity polarity) {
      throw new AssertionError("claimed GPIO " + pin);
    }

    @Override
    public SerialPort openSerial(String device, int baud) {
      throw new AssertionError("opened " + device);
    }

    @Override
    public void close() {}
  }
}
