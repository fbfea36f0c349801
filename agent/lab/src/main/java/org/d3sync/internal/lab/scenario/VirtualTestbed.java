package org.d3sync.internal.lab.scenario;

import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.lab.change.Goal;
import org.d3sync.internal.lab.network.Outsider;
import org.d3sync.internal.lab.network.SimDesk;
import org.d3sync.internal.lab.network.SimNetwork;
import org.d3sync.internal.lab.network.SimNode;
import org.d3sync.internal.lab.network.Tally;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.traffic.Flow;
import org.d3sync.internal.lab.traffic.Ledger;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.ring.UpdateRule;
import org.d3sync.internal.node.Command;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.sim.Transmission;
import org.jspecify.annotations.Nullable;

/** Runs a scenario in virtual time. */
public final class VirtualTestbed implements Testbed {
  private final TrialSpec spec;
  private final SimNetwork network;
  private final AirEvents airEvents;
  private final @Nullable SimDesk desk;
  private @Nullable Outsider outsider;
  private final Invariants invariants;
  private final Set<Integer> paused = new HashSet<>();
  private final SplittableRandom random;

  /** Starts all but the scenario's late nodes. */
  public VirtualTestbed(Scenario scenario, long seed) {
    this(scenario, seed, UpdateRule::of);
  }

  /** The nodes take their update rule from {@code rules}. */
  public VirtualTestbed(Scenario scenario, long seed, Function<NetworkSettings, UpdateRule> rules) {
    spec = scenario.spec();
    network = new SimNetwork(spec, seed, scenario.lateNodes(), rules);
    airEvents =
        new AirEvents(spec, network.simulation(), node -> node(node).station(), network.judge());
    invariants = new Invariants(network, spec.network());
    random = network.simulation().splitRandom();
    if (scenario.events().stream().anyMatch(event -> event.action() == Action.OUTSIDER)) {
      outsider = new Outsider(network, spec.network());
    }
    desk = scenario.events().stream().anyMatch(ScenarioEvent::changesNetwork) ? openDesk() : null;
  }

  private SimDesk openDesk() {
    SimDesk opened =
        new SimDesk(network, (settings, node) -> invariants.onStart((int) node, settings));
    IntStream.range(0, spec.nodes())
        .filter(index -> node(index).runsAgent())
        .forEach(index -> opened.onStart(index, spec.network()));
    return opened;
  }

  @Override
  public Optional<SimDesk> desk() {
    return Optional.ofNullable(desk);
  }

  private void change(int through, Goal goal, Section keys) {
    if (desk == null) {
      throw new IllegalStateException(
          "a change of the whole network must be among the scenario's own events");
    }
    desk.begin(through, goal, keys.get(EventKeys.DURATION).orElse(Long.MAX_VALUE));
  }

  public SimNetwork network() {
    return network;
  }

  @Override
  public Tally tally(int fromFrame, int toFrame) {
    return network.judge().tally(fromFrame, toFrame);
  }

  @Override
  public boolean seesTheAir() {
    return true;
  }

  @Override
  public void observe(Consumer<Transmission> observer) {
    network.simulation().air().observe(observer);
  }

  @Override
  public void runTo(double frame) {
    network.runToFrame(frame);
    // A node that is still joining goes by an outsider's beacons too, and forgets them later.
    if (outsider == null || (frame >= spec.frames() && !outsider.isSending())) {
      invariants.checkRosters();
    }
  }

  @Override
  public void apply(ScenarioEvent event) {
    airEvents.apply(event);
    if (event.action() == Action.OUTSIDER) {
      outsider = outsider == null ? new Outsider(network, spec.network()) : outsider;
      outsider.setPerSecond(event.keys().require(EventKeys.PER_SECOND));
    } else if (event.action() == Action.MEND
        && outsider != null
        && !event.keys().has(EventKeys.NODES)) {
      outsider.setPerSecond(0);
    }
    for (int index : event.nodes()) {
      SimNode node = node(index);
      switch (event.action()) {
        case KILL -> node.kill();
        case STOP -> stop(node);
        case START, RESTART -> start(index, event);
        case PAUSE -> pause(index);
        case RESUME -> resume(index);
        case STALL -> stall(node, event.keys());
        case LATE_SEND -> node.delayNextSend(event.keys().require(EventKeys.DURATION));
        case FILL_DISK -> node.disk().fill();
        case BREAK_DISK -> node.disk().fail();
        case SLOW_DISK -> node.disk().slowTo(event.keys().require(EventKeys.DURATION));
        case STOP_READING -> network.users().stopReading(index);
        case SET -> change(index, event.settings(), event.keys());
        case CHANGE_KEY -> change(index, Goal.NextKey.draw(random), event.keys());
        case MEND -> mend(index);
        default -> {}
      }
    }
  }

  private void start(int index, ScenarioEvent event) {
    if (spec.hasSchedule()) {
      node(index).start(event.network(spec), SimNode.idOf(event.identity(index)));
    } else {
      network.startBaseline(index);
    }
    paused.remove(index);
    invariants.onStart(index, event.network(spec));
    desk().ifPresent(open -> open.onStart(index, event.network(spec)));
  }

  private void stop(SimNode node) {
    if (spec.hasSchedule()) {
      node.stop();
    } else {
      node.kill();
    }
  }

  private void mend(int index) {
    node(index).delayNextSend(0);
    node(index).disk().mend();
    network.users().resumeReading(index);
  }

  private void pause(int index) {
    if (node(index).isRunning() && paused.add(index)) {
      network.judge().setLive(index, false, network.simulation().nowNanos());
      node(index).order(Command.Plain.PAUSE);
    }
  }

  private void resume(int index) {
    if (node(index).isRunning() && paused.remove(index)) {
      network.judge().setLive(index, true, network.simulation().nowNanos());
      invariants.onResume(index);
      node(index).order(Command.Plain.RESUME);
    }
  }

  private void stall(SimNode node, Section keys) {
    long everyNanos = keys.get(EventKeys.EVERY).orElse(0L);
    // Hosts that stall again and again do so each in its own rhythm.
    long startNanos =
        network.simulation().nowNanos() + (everyNanos == 0 ? 0 : random.nextLong(everyNanos));
    node.station().faults().stall(startNanos, keys.require(EventKeys.DURATION), everyNanos);
  }

  @Override
  public NodeReport report(int node) {
    if (!node(node).runsAgent()) {
      return NodeReport.OFF;
    }
    NodeStatus status = node(node).monitor().status();
    return new NodeReport(status.phase(), status.alarm(), status.id(), status.routes());
  }

  @Override
  public Ledger ledger() {
    return network.users().ledger();
  }

  @Override
  public BitSet goodHearersOf(Flow flow) {
    return network.judge().goodHearersOf(flow);
  }

  @Override
  public BitSet receiversOf(Flow flow) {
    return network.judge().receiversOf(flow);
  }

  @Override
  public List<String> violations() {
    if (!spec.hasSchedule()) {
      return List.of(); // A baseline promises no order, no word of gaps and no single arrival.
    }
    return Stream.of(
            invariants.violations(),
            ledger().violations(),
            desk().map(SimDesk::violations).orElse(List.of()))
        .flatMap(List::stream)
        .toList();
  }

  private SimNode node(int index) {
    return network.nodes().get(index);
  }

  @Override
  public void close() {
    network.close();
  }
}
