package org.d3sync.internal.lab.remote;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.d3sync.internal.lab.change.Faults;
import org.d3sync.internal.lab.change.Goal;
import org.d3sync.internal.lab.change.Member;
import org.d3sync.internal.lab.change.Outcome;
import org.d3sync.internal.lab.remote.Requester.Addressee;
import org.d3sync.internal.schema.Info;
import org.d3sync.internal.schema.Request;
import org.d3sync.internal.text.Printable;

/**
 * Steers nodes over MQTT. Controls run one at a time. Each returns when the nodes have answered or
 * their time is up, and an interrupt does not cut it short.
 *
 * <p>An empty list of names means every online node of the network. If one of the nodes is offline
 * or does not allow control, nothing is sent to any.
 */
public final class Controller {
  private static final int MAX_NAME_CODE_POINTS = 600;

  static final long LULL_NANOS = 500_000_000;
  static final long GATHER_NANOS = 5_000_000_000L;

  private final PollClock clock;
  final Fleet fleet;
  final Requester requester;

  /** Makes a fleet of its own. Make one for each client. */
  public Controller(BrokerClient client) {
    this(client, PollClock.REAL);
    client.watchState(
        state -> {
          if (state.connected() || state.fault() != null) {
            fleet.onBroker(state.connected());
          }
        });
  }

  Controller(Broker broker, PollClock clock) {
    this(broker, new Fleet(broker.prefix(), Fleet.Limits.FOR_CONTROL, clock::nowNanos), clock);
    fleet.follow(broker);
  }

  /** Steers a fleet that the caller keeps up to date. */
  public Controller(Broker broker, Fleet fleet) {
    this(broker, fleet, PollClock.REAL);
  }

  private Controller(Broker broker, Fleet fleet, PollClock clock) {
    this.fleet = fleet;
    this.clock = clock;
    requester = new Requester(broker, fleet, clock);
  }

  public Outcome pause(String network, List<String> names) {
    return send(network, names, Request.PAUSE, "Paused");
  }

  public Outcome resume(String network, List<String> names) {
    return send(network, names, Request.RESUME, "Resumed");
  }

  public Outcome rejoin(String network, List<String> names) {
    return send(network, names, Request.REJOIN, "Began a rejoin of");
  }

  /** Makes the nodes drop this share of what they receive. */
  public Outcome injectLoss(String network, List<String> names, double ratio) {
    String done =
        ratio == 0 ? "Ended the injected loss at" : "Injected a loss of " + percent(ratio) + " at";
    return send(network, names, Request.loss(ratio), done);
  }

  private static String percent(double ratio) {
    BigDecimal rounded = BigDecimal.valueOf(100 * ratio).round(new MathContext(6));
    return rounded.stripTrailingZeros().toPlainString() + " %";
  }

  /** Returns all that the broker knows of a network's nodes. */
  public List<FleetNode> nodes(String network) {
    return fleet.all(network);
  }

  public List<String> networks() {
    return fleet.networks();
  }

  /**
   * Waits until the broker has told what it knows. MQTT does not say when that is, so a lull stands
   * for it.
   */
  public void gather() {
    long startNanos = clock.nowNanos();
    long changedNanos = startNanos;
    List<Info> infos = List.of();
    while (clock.nowNanos() - startNanos < GATHER_NANOS
        && (infos.isEmpty() || clock.nowNanos() - changedNanos < LULL_NANOS)) {
      clock.tick();
      List<Info> latest =
          networks().stream()
              .flatMap(network -> nodes(network).stream())
              .map(FleetNode::info)
              .toList();
      changedNanos = latest.equals(infos) ? changedNanos : clock.nowNanos();
      infos = latest;
    }
  }

  public List<String> offline(String network) {
    return fleet.all(network).stream()
        .filter(node -> !node.isOnline())
        .map(FleetNode::name)
        .toList();
  }

  /**
   * Changes all nodes for good, or none. It is refused while a node is offline, or on the air
   * without being on the broker.
   *
   * @param without the names or IDs of nodes to leave out
   * @param progress is told each step, as a sentence
   */
  public synchronized Outcome change(
      String network, Goal goal, List<String> without, Consumer<String> progress) {
    List<FleetNode> known = fleet.all(network);
    List<String> unknown =
        without.stream()
            .filter(
                name ->
                    !name.matches("[0-9]+")
                        && known.stream().noneMatch(node -> node.name().equals(name)))
            .map(Controller::printable)
            .toList();
    if (!unknown.isEmpty()) {
      return new Outcome(
          false,
          "There is no node " + Faults.list(unknown) + " to leave out. Nothing has changed.");
    }
    List<String> leftOut =
        Stream.concat(
                without.stream(),
                known.stream()
                    .filter(node -> without.contains(String.valueOf(node.info().id())))
                    .map(FleetNode::name))
            .toList();
    List<String> taking =
        fleet.online(network).stream()
            .map(FleetNode::name)
            .filter(name -> !leftOut.contains(name))
            .toList();
    if (taking.isEmpty() && !fleet.online(network).isEmpty()) {
      return new Outcome(false, "That leaves out every node. Nothing has changed.");
    }
    return withNodes(
        network,
        taking,
        nodes ->
            new Absentees(known, nodes)
                .refusalWithout(leftOut)
                .orElseGet(() -> withLeftOut(change(nodes, goal, progress), without)));
  }

  private static Outcome withLeftOut(Outcome outcome, List<String> without) {
    return !outcome.ok() || without.isEmpty()
        ? outcome
        : new Outcome(
            true,
            outcome.message()
                + " Left out, with the old settings: "
                + printable(String.join(", ", without))
                + ".");
  }

  /** A gateway coordinates if there is one, and among equals a node with the settings of most. */
  Outcome change(List<FleetNode> nodes, Goal goal, Consumer<String> progress) {
    RemoteSettings commonest = commonest(nodes);
    List<Member> members =
        nodes.stream()
            .sorted(
                Comparator.comparing((FleetNode node) -> node.info().gateway() != null)
                    .thenComparing(node -> !node.info().isGateway())
                    .thenComparing(node -> !node.settings().orElseThrow().equals(commonest)))
            .map(node -> new Member(node.name(), node.info().id(), node.info().gateway() != null))
            .toList();
    return members.get(0).isRelayed()
        ? new Outcome(
            false,
            "A node on the broker must take part, and all of those are left out. Nothing has changed.")
        : requester.run(nodes.get(0).network(), members, goal, progress);
  }

  /**
   * Returns the nodes to their node files, and ends their pauses and injected losses. Their key
   * stays.
   */
  public synchronized Outcome restore(
      String network, List<String> without, Consumer<String> progress) {
    if (fleet.all(network).stream()
        .anyMatch(node -> !node.info().changes().isEmpty() && !without.contains(node.name()))) {
      return change(network, new Goal.Exactly(Map.of()), without, progress);
    }
    List<String> steerable =
        fleet.online(network).stream()
            .filter(Controller::allowsControl)
            .map(FleetNode::name)
            .toList();
    return withNodes(
        network,
        steerable,
        nodes -> {
          boolean modified = nodes.stream().anyMatch(node -> node.info().modified());
          Absentees absent = new Absentees(fleet.all(network), nodes);
          return absent
              .refusal()
              .filter(refusal -> modified)
              .orElseGet(() -> absent.addTo(restore(nodes, modified)));
        });
  }

  /**
   * @param pauseFirst keeps old and new settings from being on the air together
   */
  Outcome restore(List<FleetNode> nodes, boolean pauseFirst) {
    if (pauseFirst) {
      // Whoever misses this is asked again next, and reported then.
      requester.ask(
          nodes.stream().filter(node -> node.info().gateway() == null).toList(),
          Addressee.THIS_RUN,
          node -> Request.PAUSE);
    }
    return outcome(
        nodes, requester.ask(nodes, Addressee.ANY_RUN, node -> Request.RESTORE), "Restored");
  }

  private synchronized Outcome send(
      String network, List<String> names, Request request, String done) {
    return withNodes(
        network,
        names,
        nodes -> {
          Absentees absent = new Absentees(fleet.all(network), nodes);
          Outcome outcome =
              outcome(nodes, requester.ask(nodes, Addressee.THIS_RUN, node -> request), done);
          return names.isEmpty() ? absent.addTo(outcome) : outcome;
        });
  }

  private static Outcome outcome(List<FleetNode> nodes, Faults faults, String done) {
    List<FleetNode> obeyed = nodes.stream().filter(node -> !faults.concern(node.name())).toList();
    String success = obeyed.isEmpty() ? "" : done + " " + names(obeyed) + ".";
    return new Outcome(faults.isEmpty(), (faults.describe() + " " + success).strip());
  }

  /** Runs the control if all its nodes can take part. */
  private Outcome withNodes(
      String network, List<String> names, Function<List<FleetNode>, Outcome> control) {
    List<FleetNode> nodes =
        fleet.online(network).stream()
            .filter(node -> names.isEmpty() || names.contains(node.name()))
            .toList();
    List<String> found = nodes.stream().map(FleetNode::name).toList();
    List<String> missing =
        names.stream().filter(name -> !found.contains(name)).map(Controller::printable).toList();
    if (!missing.isEmpty()) {
      return new Outcome(
          false, Faults.list(missing) + " could not be found online. Nothing has changed.");
    }
    if (nodes.isEmpty()) {
      return new Outcome(
          false,
          "No node of network "
              + printable(network)
              + " is online. Start one, or check the broker.");
    }
    return obstacle(nodes)
        .map(why -> new Outcome(false, why + " Nothing has changed."))
        .orElseGet(() -> control.apply(nodes));
  }

  /** Returns why these online nodes cannot be steered, if so. */
  Optional<String> obstacle(List<FleetNode> nodes) {
    if (fleet.isFull()) {
      return Optional.of(
          "The broker has %s or more online nodes, too many to keep track of. Give this testbed a prefix of its own."
              .formatted(fleet.maxNodes()));
    }
    Faults faults = new Faults();
    for (FleetNode node : nodes) {
      if (node.settings().isEmpty()) {
        faults.add(
            node.name(), "sent no info that this version can read. Use one version throughout");
      } else if (node.info().gateway() != null && node.info().version() == null) {
        faults.add(
            node.name(),
            "has not yet told its gateway whether it allows control. Try again after its next report");
      } else if (!allowsControl(node)) {
        faults.add(
            node.name(),
            "did not allow remote control. Set control = true under [mqtt] in the node file, and restart the agent");
      }
    }
    return faults.isEmpty() ? Optional.empty() : Optional.of(faults.describe());
  }

  private static boolean allowsControl(FleetNode node) {
    return node.settings().isPresent() && node.info().control();
  }

  private static RemoteSettings commonest(List<FleetNode> nodes) {
    Map<RemoteSettings, Long> counts =
        nodes.stream()
            .collect(
                Collectors.groupingBy(
                    node -> node.settings().orElseThrow(),
                    LinkedHashMap::new,
                    Collectors.counting()));
    return Collections.max(counts.entrySet(), Map.Entry.comparingByValue()).getKey();
  }

  private static String printable(String name) {
    return Printable.line(name, MAX_NAME_CODE_POINTS);
  }

  static String names(List<FleetNode> nodes) {
    return Faults.list(nodes.stream().map(FleetNode::name).toList());
  }
}
