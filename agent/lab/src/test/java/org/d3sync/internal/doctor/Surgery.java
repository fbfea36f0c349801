package org.d3sync.internal.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.NodeFile;
import org.d3sync.internal.config.PresetNode;
import org.d3sync.internal.config.host.HostFacts;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.hal.Board;
import org.d3sync.internal.hal.SpiPort;
import org.d3sync.internal.sim.HostCosts;
import org.d3sync.internal.sim.SimBoard;
import org.d3sync.internal.sim.Simulation;
import org.d3sync.internal.sim.Station;
import org.d3sync.internal.sim.Transmission;
import org.d3sync.internal.sim.wiring.Emulators;
import org.d3sync.internal.telemetry.BrokerProbe;

/** Simulated boards, and a host whose facts a test sets. */
final class Surgery implements Host, AutoCloseable {
  static final long SECOND_NANOS = 1_000_000_000;

  final Simulation simulation = new Simulation(1, 0, 10_000);
  final List<Transmission> sent = new ArrayList<>();
  Device gpio = new Device("/dev/gpiochip0", null, false);
  HostCosts costs = HostCosts.PI;
  Path agent;
  Optional<BrokerProbe.Fault> brokerFault = Optional.empty();
  String priorityRefusal;

  private final Path folder;

  Surgery(Path folder) {
    this.folder = folder;
    simulation.air().observe(sent::add);
  }

  /** Loads a node file, with a region that the preset can reach. */
  NodeConfig node(String board, String... radioLines) {
    long hz = PresetNode.named(board, HostFacts.ofThisMachine()).radio().emission().frequencyHz();
    String region = hz > 1e9 ? "" : hz > 9e8 ? "US915" : hz > 8e8 ? "EU868" : "EU433";
    if (board.endsWith("t30")) {
      region = "licensed"; // A 1 W module is too loud for Europe.
    }
    String text =
        "[node]\nname = 'n'\n[radio]\nboard = '%s'\n%s\n%s\n"
            .formatted(
                board,
                region.isEmpty() ? "" : "region = '" + region + "'",
                String.join("\n", radioLines));
    return NodeFile.load(write("node.toml", text));
  }

  Path write(String name, String text) {
    try {
      Files.createDirectories(folder.resolve(name).getParent());
      return Files.writeString(folder.resolve(name), text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  Station fitted(NodeConfig truth) {
    Station station = simulation.addStation();
    Emulators.install(truth.radio(), station);
    return station;
  }

  SimBoard start(Station station, Consumer<Board> program) {
    SimBoard board = station.boot(costs);
    board.run(() -> program.accept(board));
    return board;
  }

  void finish(SimBoard board) {
    long deadlineNanos = simulation.nowNanos() + 7200 * SECOND_NANOS;
    while (!board.hasEnded()) {
      assertThat(simulation.nowNanos()).as("the program ends").isLessThan(deadlineNanos);
      simulation.runUntil(simulation.nowNanos() + SECOND_NANOS / 10);
    }
  }

  Map<Finding.Topic, Finding> examine(Station station, NodeConfig node) {
    return examine(station, node, TransmitPolicy.within(node.airtime()));
  }

  Map<Finding.Topic, Finding> examine(Station station, NodeConfig node, TransmitPolicy policy) {
    List<Finding> findings = new ArrayList<>();
    Doctor.Listener listener =
        new Doctor.Listener() {
          @Override
          public void found(Finding finding) {
            findings.add(finding);
          }

          @Override
          public void progress(String text) {}
        };
    finish(start(station, board -> new Doctor(this, node, listener).examine(() -> board, policy)));
    assertThat(findings).extracting(Finding::topic).containsExactly(Finding.Topic.values());
    return findings.stream().collect(Collectors.toMap(Finding::topic, finding -> finding));
  }

  @Override
  public String model() {
    return "a simulated Pi";
  }

  @Override
  public Device spi(SpiPort port) {
    return new Device(port.device(), null, false);
  }

  @Override
  public Device gpio() {
    return gpio;
  }

  @Override
  public Device serial(String name) {
    return new Device(name, null, false);
  }

  @Override
  public Path root() {
    return folder;
  }

  @Override
  public Optional<Path> runningAgent(NodeConfig node) {
    return Optional.ofNullable(agent);
  }

  @Override
  public Optional<String> requestPriority() {
    return Optional.ofNullable(priorityRefusal);
  }

  @Override
  public Optional<BrokerProbe.Fault> brokerFault(MqttSettings broker, NodeConfig node) {
    return brokerFault;
  }

  @Override
  public void close() {
    simulation.close();
  }
}
