package org.d3sync.internal.lab.remote;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import org.d3sync.internal.lab.network.SimTable;
import org.d3sync.internal.lab.network.Tally;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.scenario.EventKeys;
import org.d3sync.internal.lab.scenario.Expectation;
import org.d3sync.internal.lab.scenario.NodeReport;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.ScenarioEvent;
import org.d3sync.internal.lab.scenario.Testbed;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.schema.Request;

/**
 * Runs a scenario that {@link LiveLimits} allows on nodes that are paused and have its settings.
 * Nodes beyond the scenario's stay paused. An event waits for no answer, so the next is on time.
 */
final class LiveTestbed implements Testbed {
  private static final int MAX_SILENT_FRAMES = 3;
  private static final long MAX_SILENT_EXTRA_NANOS = 5_000_000_000L;

  /** The run cannot go on. The message says why. */
  static final class Abandoned extends RuntimeException {
    Abandoned(String message) {
      super(message);
    }
  }

  /** One node, and what the scenario has made of it. */
  private final class Participant {
    final FleetNode node;
    final Queue<Requester.Call> calls = new ArrayDeque<>();
    NetworkSettings network = spec.network();
    double loss = spec.loss();
    boolean deaf;
    boolean running;

    Participant(FleetNode node) {
      this.node = node;
    }

    void send(Request request) {
      calls.add(controller.requester.call(node, Requester.Addressee.THIS_RUN, request));
    }

    void setLoss(double ratio, boolean nowDeaf) {
      loss = ratio;
      deaf = nowDeaf;
      send(Request.loss(deaf ? 1 : loss));
    }
  }

  private final TrialSpec spec;
  private final List<Expectation> expectations;
  private final Controller controller;

  private final PollClock clock;
  private final BooleanSupplier stopRequested;
  private final long frameNanos;
  private final List<Participant> participants = new ArrayList<>();
  private final Map<Integer, String> firstFaults = new TreeMap<>();
  private final long startNanos;
  private final TelemetryJudge judge;

  /** Waits for a state of each node, and begins frame 0. */
  LiveTestbed(
      Scenario scenario,
      List<FleetNode> nodes,
      Controller controller,
      PollClock clock,
      BooleanSupplier stopRequested) {
    spec = scenario.spec();
    expectations = scenario.expectations();
    this.controller = controller;

    this.clock = clock;
    this.stopRequested = stopRequested;
    frameNanos = spec.network().frameNanos();
    nodes.forEach(node -> participants.add(new Participant(node)));
    List<Reading> first = awaitReadings(nodes);
    startNanos = clock.nowNanos();
    judge = new TelemetryJudge(frameNanos, startNanos, first);
    for (int node = 0; node < spec.nodes(); node++) {
      participants.get(node).setLoss(spec.loss(), false);
      if (!scenario.lateNodes().contains(node)) {
        start(node, spec.network());
      }
    }
  }

  private List<Reading> awaitReadings(List<FleetNode> nodes) {

    long sinceNanos = clock.nowNanos();
    for (FleetNode node : nodes) {
      while (reading(node).filter(first -> first.arrivalNanos() - sinceNanos > 0).isEmpty()) {
        if (stopRequested.getAsBoolean()) {
          throw new Abandoned("interrupted before frame 0");
        }
        if (isOverdue(sinceNanos, frameNanos)) {
          throw new Abandoned(node.name() + " sends no state. Check its radio with d3sync status");
        }
        clock.tick();
      }
    }
    return nodes.stream().map(node -> reading(node).orElseThrow()).toList();
  }

  private Optional<Reading> reading(FleetNode node) {
    return Reading.of(controller.fleet.latest(node));
  }

  private boolean isOverdue(long sinceNanos, long ownFrameNanos) {
    return clock.nowNanos() - sinceNanos
        > MAX_SILENT_FRAMES * ownFrameNanos + MAX_SILENT_EXTRA_NANOS;
  }

  @Override
  public Tally tally(int fromFrame, int toFrame) {
    return judge.tally(fromFrame, toFrame);
  }

  @Override
  public void runTo(double frame) {
    long endNanos = startNanos + (long) Math.ceil(frame * (double) frameNanos);
    while (look() - endNanos < 0) {
      clock.tick();
    }
  }

  /** Passes on requests and states, and returns the time up to which all is judged. */
  private long look() {
    long nowNanos = clock.nowNanos();
    long frame = (nowNanos - startNanos) / frameNanos;
    if (stopRequested.getAsBoolean()) {
      throw new Abandoned("interrupted in frame " + frame);
    }
    for (int index = 0; index < participants.size(); index++) {
      watch(index, frame);
    }
    judge.advanceTo(nowNanos);
    return nowNanos;
  }

  private void watch(int index, long frame) {
    Participant participant = participants.get(index);
    while (!participant.calls.isEmpty() && participant.calls.element().poll()) {
      participant.calls.remove().fault().ifPresent(fault -> blame(index, frame, fault));
    }
    controller.fleet.departure(participant.node).ifPresent(fault -> blame(index, frame, fault));
    reading(participant.node).ifPresent(reading -> judge.onReading(index, reading));
    Reading latest = judge.latest(index);
    // Without news a node would pass for silent, so while that is asked even a short gap fails.
    if (!latest.isFresh(clock.nowNanos())
        && (isOverdue(latest.arrivalNanos(), latest.state().frameNanos())
            || expectations.stream().anyMatch(each -> each.watches(index, frame)))) {
      blame(index, frame, "has stopped sending its state. Check the node and the broker");
    }
  }

  private void blame(int index, long frame, String fault) {
    firstFaults.computeIfAbsent(
        index,
        first ->
            "in frame %s, node %s (%s) %s"
                .formatted(frame, index, participants.get(index).node.name(), fault));
  }

  @Override
  public void apply(ScenarioEvent event) {
    List<Participant> named = event.nodes().stream().map(participants::get).toList();
    switch (event.action()) {
      case STOP -> event.nodes().forEach(this::stop);
      case START -> event.nodes().forEach(node -> start(node, event.network(spec)));
      case DEAF -> named.forEach(participant -> participant.setLoss(participant.loss, true));
      case MEND -> named.forEach(participant -> participant.setLoss(spec.loss(), false));
      case LOSS ->
          EventKeys.nodes(event.keys(), EventKeys.HEARD_BY, spec.nodes()).stream()
              .map(participants::get)
              .forEach(
                  participant ->
                      participant.setLoss(event.keys().require(SimTable.LOSS), participant.deaf));
      default -> throw new IllegalArgumentException("not for real nodes: " + event.action());
    }
  }

  private void start(int node, NetworkSettings network) {
    Participant participant = participants.get(node);
    if (!network.equals(participant.network)) {
      participant.network = network;
      participant.send(Request.set(RemoteSettings.of(network).fields()));
    }
    participant.send(Request.RESUME);
    participant.running = true;
    judge.setExpected(node, network.equals(spec.network()));
  }

  private void stop(int node) {
    participants.get(node).send(Request.PAUSE);
    participants.get(node).running = false;
    judge.setExpected(node, false);
  }

  @Override
  public NodeReport report(int node) {
    Reading reading = judge.latest(node);
    return reading.phase() == Phase.PAUSED && !participants.get(node).running
        ? NodeReport.OFF
        : NodeReport.of(reading.phase(), reading.state());
  }

  /** Waits for the answers that are still due. */
  @Override
  public List<String> violations() {
    while (participants.stream().anyMatch(participant -> !participant.calls.isEmpty())) {
      clock.tick();
      look();
    }
    return List.copyOf(firstFaults.values());
  }

  @Override
  public void close() {
    participants.forEach(participant -> participant.calls.forEach(Requester.Call::close));
  }
}
