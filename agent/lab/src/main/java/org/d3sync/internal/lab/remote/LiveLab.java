package org.d3sync.internal.lab.remote;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.config.SharedSettings;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.lab.change.Faults;
import org.d3sync.internal.lab.change.Goal;
import org.d3sync.internal.lab.change.Outcome;
import org.d3sync.internal.lab.scenario.Action;
import org.d3sync.internal.lab.scenario.Check;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.Testbed;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.schema.Info;
import org.d3sync.internal.schema.Request;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Plays scenarios on the nodes at a broker. A scenario's node 0 is the first of them by name. */
public final class LiveLab {
  private static final Logger LOG = LoggerFactory.getLogger(LiveLab.class);

  private static final String RUNS = "the run reaches its end";

  private final Controller controller;

  private final PollClock clock;

  public LiveLab(BrokerClient client) {
    this(new Controller(client), PollClock.REAL);
  }

  LiveLab(Controller controller, PollClock clock) {
    this.controller = controller;
    this.clock = clock;
  }

  /**
   * Throws an {@link InputException} unless the nodes can run the scenario. It changes nothing.
   *
   * @param source names the scenario in messages
   */
  public void check(String source, Scenario scenario) {
    List<FleetNode> nodes = gather(scenario);
    Optional<String> obstacle = obstacle(scenario, nodes).or(() -> refusal(scenario, nodes));
    if (obstacle.isPresent()) {
      throw new InputException(source + ": " + obstacle.get());
    }
  }

  /** Runs one trial, which {@code player} drives, and restores the nodes however it ends. */
  public List<Check> play(
      Scenario scenario, BooleanSupplier stopRequested, Function<Testbed, List<Check>> player) {
    List<FleetNode> nodes = gather(scenario);
    Optional<String> obstacle =
        stopRequested.getAsBoolean()
            ? Optional.of("interrupted before it began")
            : obstacle(scenario, nodes);
    if (obstacle.isPresent()) {
      return List.of(new Check(false, RUNS, obstacle.get()));
    }
    List<Check> checks = new ArrayList<>();
    try {
      checks.addAll(stageAndPlay(scenario, nodes, stopRequested, player));
    } catch (LiveTestbed.Abandoned e) {
      checks.add(new Check(false, RUNS, String.valueOf(e.getMessage())));
    } finally {
      LOG.info("restoring the nodes");
      Outcome restored = restore(scenario, nodes);
      LOG.info("{}", restored.message());
      if (!restored.ok()) {
        checks.add(new Check(false, "the nodes are restored", restored.message()));
      }
    }
    return checks;
  }

  private List<Check> stageAndPlay(
      Scenario scenario,
      List<FleetNode> nodes,
      BooleanSupplier stopRequested,
      Function<Testbed, List<Check>> player) {
    int taking = scenario.spec().nodes();
    LOG.info(
        "{}{}",
        IntStream.range(0, taking)
            .mapToObj(i -> "node " + i + " is " + nodes.get(i).name())
            .collect(Collectors.joining(", ")),
        taking == nodes.size()
            ? ""
            : "; paused meanwhile: " + Controller.names(nodes.subList(taking, nodes.size())));
    Outcome staged =
        hasSettingsOf(scenario, nodes)
            ? new Outcome(true, "")
            : controller.change(
                nodes, new Goal.Settings(SharedSettings.of(scenario.spec().network())), LOG::info);
    if (!staged.ok()) {
      throw new LiveTestbed.Abandoned(staged.message());
    }
    Faults unpaused =
        controller.requester.ask(nodes, Requester.Addressee.THIS_RUN, node -> Request.PAUSE);
    if (!unpaused.isEmpty()) {
      throw new LiveTestbed.Abandoned(unpaused.describe());
    }
    try (Testbed bed = new LiveTestbed(scenario, nodes, controller, clock, stopRequested)) {
      return player.apply(bed);
    }
  }

  /** Returns the network's online nodes, once there are enough and no more appear, or at last. */
  private static boolean hasSettingsOf(Scenario scenario, List<FleetNode> nodes) {
    return nodes.stream()
        .allMatch(
            node ->
                node.settings().equals(Optional.of(RemoteSettings.of(scenario.spec().network()))));
  }

  /** Brings back what the network had before the trial, which may be an earlier change. */
  private Outcome restore(Scenario scenario, List<FleetNode> before) {
    String earlier = before.get(0).info().changes();
    Outcome resumed = controller.restore(before, true);
    boolean isAsBefore =
        hasSettingsOf(scenario, before)
            || before.stream()
                .allMatch(node -> controller.fleet.latest(node).info().changes().equals(earlier));
    if (isAsBefore || !resumed.ok()) {
      return isAsBefore
          ? resumed
          : new Outcome(
              false,
              resumed.message()
                  + " The scenario's settings are still in force: run `d3sync network restore`.");
    }
    return controller.change(
        before,
        new Goal.Exactly(
            Goal.parse(earlier.isEmpty() ? List.of() : List.of(earlier.split(" ", -1)))),
        LOG::info);
  }

  private List<FleetNode> gather(Scenario scenario) {
    String network = scenario.spec().network().name();
    long startNanos = clock.nowNanos();
    long changedNanos = startNanos;
    List<FleetNode> nodes = List.of();
    while (clock.nowNanos() - startNanos < Controller.GATHER_NANOS
        && (nodes.size() < scenario.spec().nodes()
            || clock.nowNanos() - changedNanos < Controller.LULL_NANOS)) {
      clock.tick();
      List<FleetNode> now = controller.fleet.online(network);
      changedNanos = infos(now).equals(infos(nodes)) ? changedNanos : clock.nowNanos();
      nodes = now;
    }
    return nodes;
  }

  private static List<Info> infos(List<FleetNode> nodes) {
    return nodes.stream().map(FleetNode::info).toList();
  }

  private Optional<String> obstacle(Scenario scenario, List<FleetNode> nodes) {
    NetworkSettings network = scenario.spec().network();
    if (nodes.isEmpty()) {
      List<String> others = controller.fleet.networks();
      return Optional.of(
          "no node of network %s is online. %s"
              .formatted(
                  network.name(),
                  others.isEmpty()
                      ? "Start the nodes, or check --broker and --prefix"
                      : "Set name in [network] to one that has some: " + Faults.list(others)));
    }
    if (nodes.size() < scenario.spec().nodes()) {
      return Optional.of(
          "it takes %s nodes, but network %s has %s online: %s. Start more, or lower nodes in [sim]"
              .formatted(
                  scenario.spec().nodes(), network.name(), nodes.size(), Controller.names(nodes)));
    }
    return controller
        .obstacle(nodes)
        .or(() -> outsiders(nodes, network))
        .or(() -> slowReporters(nodes, network.frameNanos()));
  }

  /** Returns why the nodes cannot be given other settings than those on the air, if so. */
  private Optional<String> outsiders(List<FleetNode> nodes, NetworkSettings network) {
    Optional<RemoteSettings> wanted = Optional.of(RemoteSettings.of(network));
    return nodes.stream().allMatch(node -> node.settings().equals(wanted))
        ? Optional.empty()
        : new Absentees(controller.fleet.all(network.name()), nodes)
            .refusal()
            .map(Outcome::message);
  }

  private static Optional<String> slowReporters(List<FleetNode> nodes, long frameNanos) {
    List<FleetNode> slow =
        nodes.stream().filter(node -> node.info().stateIntervalNanos() > frameNanos).toList();
    return slow.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "telemetry cannot judge frames of %s, as mqtt.state_interval is longer on %s. Lower that, or lengthen the frame"
                .formatted(Durations.format(frameNanos), Controller.names(slow)));
  }

  /** Asks the nodes about all settings that the scenario will give them. */
  private Optional<String> refusal(Scenario scenario, List<FleetNode> nodes) {
    Stream<Faults> ofStarts =
        scenario.events().stream()
            .filter(event -> event.action() == Action.START)
            .filter(event -> !event.network(scenario.spec()).equals(scenario.spec().network()))
            .map(
                event ->
                    askToCheck(
                        event.nodes().stream().map(nodes::get).toList(),
                        event.network(scenario.spec())));
    return Stream.concat(Stream.of(askToCheck(nodes, scenario.spec().network())), ofStarts)
        .filter(faults -> !faults.isEmpty())
        .map(Faults::describe)
        .findFirst();
  }

  private Faults askToCheck(List<FleetNode> nodes, NetworkSettings network) {
    return controller.requester.ask(
        nodes,
        Requester.Addressee.THIS_RUN,
        node -> Request.check(RemoteSettings.of(network).fields()));
  }
}
