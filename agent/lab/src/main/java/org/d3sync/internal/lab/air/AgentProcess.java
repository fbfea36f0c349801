package org.d3sync.internal.lab.air;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.d3sync.internal.config.board.BoardPreset;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.config.network.WeightKey;
import org.d3sync.internal.control.AgentUnavailableException;
import org.d3sync.internal.control.ControlClient;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.lab.network.SimRadio;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.scenario.NodeReport;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.schema.State;
import org.jspecify.annotations.Nullable;

/** One life of a scenario's node: a {@code d3sync run} process, its files and its connection. */
final class AgentProcess {
  private static final long STATUS_NANOS = 10_000_000_000L;
  private static final long MAX_HOST_LATENCY_NANOS = 20_000_000;

  final String name;
  final int node;
  final int id;
  final Process process;

  /** Completes when the agent, with all else set up, first reaches for its radio. */
  final CompletableFuture<Void> ready = new CompletableFuture<>();

  private final Path socket;
  private final Path log;

  /** Belongs to the air's thread. */
  @Nullable ClientSession session;

  private volatile boolean killed;
  private volatile boolean stopped;

  /** What a life is started with. */
  record Plan(String name, int node, int id, NetworkSettings network) {}

  AgentProcess(Plan plan, TrialSpec spec, Path air, List<String> d3sync, Children children) {
    name = plan.name();
    node = plan.node();
    id = plan.id();
    socket = children.folder.resolve(name + ".sock");
    log = children.folder.resolve(name + ".log");
    try {
      Path file = children.write(name + ".toml", nodeFile(plan, spec, air));
      List<String> command = new ArrayList<>(d3sync);
      command.addAll(List.of("run", "--config", file.toString()));
      process = children.start(command, log);
    } catch (IOException e) {
      throw new HardwareException(
          "cannot start node "
              + node
              + " ("
              + e.getMessage()
              + "). Check the free memory, disk space and ulimit -u",
          e);
    }
  }

  private static String nodeFile(Plan plan, TrialSpec spec, Path air) {
    SimRadio radio = spec.radio();
    NetworkSettings network = plan.network();
    // The processes share a few cores, so half of what the slot has to spare goes to the host.
    long spareNanos =
        network.slotNanos() - radio.budget().under(network.rule()).shortestSlotNanos();
    long latencyNanos =
        Math.min(
            MAX_HOST_LATENCY_NANOS,
            radio.budget().hostLatencyNanos() + spareNanos / (network.rule().isMesh() ? 4 : 2));
    return String.join(
        "\n",
        "[node]",
        "name = '" + plan.name() + "'",
        "id = " + plan.id(),
        "socket = '" + plan.name() + ".sock'",
        "data_dir = '" + plan.name() + "'",
        "host_latency = '" + latencyNanos + "ns'",
        "weight = " + WeightKey.toToml(spec.workload().roleOf(plan.node()).weight()),
        spec.plugins().toToml(),
        NetworkTable.toToml(network),
        radio.sealed() ? "key_file = '" + ProcessTestbed.KEY_FILE + "'" : "",
        "[radio]",
        "board = '" + BoardPreset.TWIN_PREFIX + radio.board() + "'",
        "region = '" + radio.band().region().key() + "'",
        radio.settings().describe().entrySet().stream()
            .filter(
                key ->
                    !key.getValue()
                        .equals(
                            BoardPreset.radioOf(radio.board(), Map.of())
                                .describe()
                                .get(key.getKey())))
            .map(key -> key.getKey() + " = '" + key.getValue() + "'")
            .collect(Collectors.joining("\n")),
        "air = '" + air.getFileName() + "'");
  }

  // Through the handle, since Process.destroy also closes streams and may block.
  void kill() {
    killed = true;
    process.toHandle().destroyForcibly();
  }

  void stop() {
    stopped = true;
    process.toHandle().destroy();
  }

  boolean isKilled() {
    return killed;
  }

  /** Says how the process ended, if it did so unasked or badly. */
  Optional<String> badEnd() {
    return process.isAlive() || killed || (stopped && process.exitValue() == 0)
        ? Optional.empty()
        : Optional.of(
            "node " + node + " ended with exit code " + process.exitValue() + ": " + lastLogLine());
  }

  private String lastLogLine() {
    try {
      List<String> lines =
          new String(Files.readAllBytes(log), StandardCharsets.UTF_8)
              .lines()
              .filter(line -> !line.isBlank() && !line.startsWith("\t"))
              .toList();
      return lines.isEmpty() ? "it printed nothing" : lines.get(lines.size() - 1);
    } catch (IOException e) {
      return "its log cannot be read";
    }
  }

  ControlClient control() {
    return new ControlClient(socket);
  }

  /** Asks the agent, as {@code d3sync status} does. */
  NodeReport report() throws AgentUnavailableException {
    State state = control().state(STATUS_NANOS);
    return NodeReport.of(state.knownPhase().orElseThrow(), state);
  }

  /** Returns whether the agent, if it still answers, has counted an exception of a user's rule. */
  boolean hasRuleThrown() {
    try {
      State state = control().state(STATUS_NANOS);
      return state.counters().getOrDefault(Counter.RULE_FAILURES.key(), 0L) > 0;
    } catch (AgentUnavailableException gone) {
      return false;
    }
  }

  boolean isEnding() {
    return killed || stopped || !process.isAlive();
  }
}
