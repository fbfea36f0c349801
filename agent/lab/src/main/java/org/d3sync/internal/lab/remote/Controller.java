package org.d3sync.internal.lab.remote;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.d3sync.internal.lab.remote.Requester.Addressee;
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

  /**
   * Changes all online nodes, or none. Values that are left out become those of most nodes. It is
   * refused while a node is on the air that it cannot reach.
   */
  public synchronized Outcome change(String network, Change change) {
    return withNodes(
        network,
        List.of(),
        nodes -> {
          Absentees absent = new Absentees(fleet.all(network), nodes);
          return absent
              .refusal()
              .orElseGet(
                  () ->
                      absent.addTo(
                          new Changeover(fleet, requester, nodes, wanted(change, nodes))
                              .run(Request.REJOIN)));
        });
  }

  /** Returns the online nodes that allow control to their node files, as far as they answer. */
  public synchronized Outcome restore(String network) {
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
      requester.ask(nodes, Addressee.THIS_RUN, node -> Request.PAUSE);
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

  /** Nodes that have the same slot lengthen it alike. */
  private static RemoteSettings wanted(Change change, List<FleetNode> nodes) {
    RemoteSettings wanted = change.over(commonest(nodes));
    boolean sameSlot = nodes.stream().map(node -> node.info().slotNanos()).distinct().count() == 1;
    return change.rule() != null && change.rule().isMesh() && change.slotNanos() == null && sameSlot
        ? wanted.withGrowingSlot()
        : wanted;
  }
}
