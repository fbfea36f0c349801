package org.d3sync.internal.lab.network;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ObjLongConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.SharedSettings;
import org.d3sync.internal.lab.change.Goal;
import org.d3sync.internal.lab.change.Member;
import org.d3sync.internal.lab.change.NetworkChange;
import org.d3sync.internal.lab.change.Outcome;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.schema.Response;
import org.d3sync.internal.sim.Simulation;
import org.d3sync.internal.steering.AirRequests;
import org.d3sync.internal.steering.RemoteControl;
import org.jspecify.annotations.Nullable;

/**
 * Changes a simulated network as {@code d3sync network} does, through one node that has a broker,
 * and watches that what it reports is true.
 */
public final class SimDesk {
  /**
   * How one change has gone.
   *
   * @param outcome null if its controller has died, or is still at work
   */
  public record Attempt(long startNanos, long endNanos, long number, @Nullable Outcome outcome) {}

  /** What {@link #camps} says of a node that has a change open. */
  public static final String UNDECIDED = "with a change undecided";

  private static final long STEP_NANOS = 250_000_000;

  private record Post(SimSteward node, RemoteControl control, AirRequests air) {}

  private final SimNetwork network;
  private final ObjLongConsumer<NetworkSettings> onSettings;
  private final Map<Integer, Post> posts = new TreeMap<>();
  private final List<Attempt> attempts = new ArrayList<>();
  private final List<NetworkChange> controllers = new ArrayList<>();
  private final Set<Long> confirmedNumbers = new HashSet<>();
  private final Set<Integer> gateways = new HashSet<>();

  /** {@code onSettings} is told a node's new settings, and its index. */
  public SimDesk(SimNetwork network, ObjLongConsumer<NetworkSettings> onSettings) {
    this.network = network;
    this.onSettings = onSettings;
  }

  /** Must be called after each start of a node, with the settings of its node file. */
  public void onStart(int index, NetworkSettings ofFile) {
    SimSteward node =
        new SimSteward(
            network, index, nameOf(index), ofFile, changed -> onSettings.accept(changed, index));
    RemoteControl control = node.newControl();
    AirRequests air = new AirRequests(node.config(), node.mailbox(), control);
    air.onResponse(relayed -> tell(relayed.nodeId() - SimNode.idOf(0), relayed.response()));
    node.alsoStep(
        nowNanos -> {
          control.step();
          air.step(nowNanos);
          control.sendResponses(answer -> tell(index, answer.response()));
          confirmedNumbers.add(node.steward().status().confirmed());
        });
    if (gateways.contains(index)) {
      node.mailbox().setGateway(true);
    }
    posts.put(index, new Post(node, control, air));
  }

  private static String nameOf(int index) {
    return "node " + index;
  }

  private boolean tell(int index, Response response) {
    controllers.forEach(controller -> controller.onResponse(nameOf(index), response));
    return true;
  }

  /**
   * Begins a change of all nodes through this one, which is a gateway from now on. Its controller
   * dies after so long.
   */
  public void begin(int through, Goal goal, long lifeNanos) {
    gateways.add(through);
    Optional.ofNullable(posts.get(through)).ifPresent(post -> post.node.mailbox().setGateway(true));
    List<Member> members =
        IntStream.concat(
                IntStream.of(through),
                IntStream.range(0, network.nodes().size()).filter(index -> index != through))
            .mapToObj(index -> new Member(nameOf(index), SimNode.idOf(index), index != through))
            .toList();
    Simulation simulation = network.simulation();
    NetworkChange controller =
        new NetworkChange(
            members,
            goal,
            (node, verb, text) -> send(through, node, verb, text),
            simulation::nowNanos,
            "c" + attempts.size() + "-",
            step -> {});
    controllers.add(controller);
    attempts.add(new Attempt(simulation.nowNanos(), simulation.nowNanos(), 0, null));
    step(attempts.size() - 1, lifeNanos);
  }

  private boolean send(int through, Member node, String verb, String text) {
    Post post = posts.get(through);
    if (post == null || !post.node.isRunning()) {
      return false;
    }
    if (node.isRelayed()) {
      post.air.pass(node.id(), verb, text);
    } else {
      post.control.onRequest(
          verb,
          text,
          NodeId.NONE,
          network
              .nodes()
              .get(through)
              .station()
              .crystal()
              .toLocalNanos(network.simulation().nowNanos()));
    }
    return true;
  }

  private void step(int attempt, long lifeNanos) {
    Simulation simulation = network.simulation();
    NetworkChange controller = controllers.get(attempt);
    long startNanos = attempts.get(attempt).startNanos;
    Outcome outcome = controller.step();
    attempts.set(
        attempt, new Attempt(startNanos, simulation.nowNanos(), controller.number(), outcome));
    if (outcome == null && simulation.nowNanos() - startNanos < lifeNanos) {
      simulation.at(simulation.nowNanos() + STEP_NANOS, () -> step(attempt, lifeNanos));
    }
  }

  public List<Attempt> attempts() {
    return List.copyOf(attempts);
  }

  /**
   * Returns, for each set of settings and keys that is in force, the running nodes that have it.
   */
  public Map<String, List<Integer>> camps() {
    Map<String, List<Integer>> camps = new TreeMap<>();
    posts.forEach(
        (index, post) -> {
          if (post.node.isRunning()) {
            NodeConfig config = post.node.config();
            String changes = SharedSettings.describe(config.steering().changes());
            String words =
                (changes.isEmpty() ? "the scenario's settings" : changes)
                    + (config.keyFile() == null
                        ? ""
                        : ", key " + String.join(" ", config.keyFingerprints()))
                    + (post.node.steward().status().staged() == 0 ? "" : ", " + UNDECIDED);
            camps.computeIfAbsent(words, unused -> new ArrayList<>()).add(index);
          }
        });
    return camps;
  }

  /** Returns the reports that were not true. */
  public List<String> violations() {
    return attempts.stream()
        .flatMap(
            attempt ->
                Stream.ofNullable(attempt.outcome)
                    .filter(
                        outcome ->
                            outcome.ok() != wasConfirmed(attempt)
                                && !outcome.message().contains(NetworkChange.NOT_KNOWN)))
        .map(outcome -> "a controller reported what did not happen: " + outcome.message())
        .toList();
  }

  /** A number that the coordinator has refused is free for a later change. */
  private boolean wasConfirmed(Attempt attempt) {
    return attempt.number != 0
        && confirmedNumbers.contains(attempt.number)
        && attempts.stream()
            .noneMatch(
                later -> later.number == attempt.number && later.startNanos > attempt.endNanos);
  }
}
