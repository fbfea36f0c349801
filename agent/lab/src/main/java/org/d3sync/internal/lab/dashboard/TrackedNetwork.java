package org.d3sync.internal.lab.dashboard;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import org.d3sync.internal.lab.dashboard.Views.Status;
import org.d3sync.internal.lab.remote.FleetNode;
import org.d3sync.internal.lab.remote.NameOrder;
import org.d3sync.internal.lab.store.Stored;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.schema.Event;
import org.d3sync.internal.schema.State;
import org.jspecify.annotations.Nullable;

/**
 * Takes the messages of one network, and has it assessed at the end of each frame and on demand.
 */
final class TrackedNetwork implements Settling.Listener {
  private static final int MAX_DEAF_PAIRS = 50;

  /** More frames than this without a state, beyond those that nodes thin out, are a gap. */
  private static final int MAX_SKIPPED_FRAMES = 2;

  /** An assessment, and the outage that makes it void. */
  private record Judgement(Assessment assessment, Optional<Finding> outage) {
    Status status() {
      return outage.isPresent() ? Status.UNKNOWN : assessment.status();
    }

    Optional<Finding> cause() {
      return outage.or(assessment::cause);
    }

    Set<String> culprits() {
      return status() == Status.BLOCKED ? assessment.culprits() : Set.of();
    }

    String headline() {
      return Verdicts.headline(status(), cause());
    }
  }

  private final String name;
  private final long serial;
  private final LabModel.Clock clock;
  private final RunRecorder recorder;
  private final Map<String, TrackedNode> nodes = new TreeMap<>(NameOrder::compare);
  private final FrameClock frames = new FrameClock();
  private final Sightings sightings = new Sightings();
  private final Onsets onsets = new Onsets();
  private final RunHistory history = new RunHistory();
  private final Settling settling = new Settling(this);
  private final Outage outage = new Outage(nodes.values());
  private final EventList events;
  private final Chronicle chronicle;

  /** The frame that has not been recorded yet. */
  private long frame;

  private boolean frameHasStates;
  private long lastStateFrame;
  private @Nullable String recordedHeadline;
  private long recordedFrame = FrameClock.NEVER;

  TrackedNetwork(String name, long serial, LabModel.Clock clock, RunRecorder recorder) {
    this.recorder = recorder;
    this.name = name;
    this.serial = serial;
    this.clock = clock;
    events = new EventList(clock, recorder);
    chronicle = new Chronicle(events);
  }

  /** Tells this network from a forgotten one of the same name. */
  long serial() {
    return serial;
  }

  long frame() {
    return Math.max(frame, frames.frameAt(clock.steadyMillis()));
  }

  Map<String, TrackedNode> nodes() {
    return nodes;
  }

  RunHistory history() {
    return history;
  }

  RunRecorder recorder() {
    return recorder;
  }

  Outage outage() {
    return outage;
  }

  @Override
  public void onUnsettledSince(long since) {
    history.revise(since, false);
    recorder.log().revise(since, false);
  }

  @Override
  public void onSettledSince(long since, @Nullable Long startFrame) {
    history.revise(since, true);
    recorder.log().revise(since, true);
    recorder.log().settling(new Stored.Settling(since, startFrame));
  }

  void onInfo(TrackedNode node) {
    recorder.onInfo(frame, node);
  }

  void onBroker(boolean connected) {
    tick();
    if (outage.onBroker(connected, frame, clock.steadyMillis())) {
      settling.noteGap();
      if (connected) {
        events.add(EventList.NO_NODE, frame, "broker_back", false, null, "The broker is back");
      } else {
        long since = outage.sinceFrame();
        events.add(EventList.NO_NODE, since, "broker_lost", true, null, "The broker went away");
      }
    }
  }

  void onAvailability(TrackedNode node, boolean online, boolean retained) {
    tick();
    // The broker's copy may be the will of a connection that the outage broke.
    if (retained && node.isAwaited()) {
      return;
    }
    if (online && !retained) {
      outage.onReport(frame, clock.steadyMillis());
    } else if (!retained) {
      outage.onWill();
    }
    setOnline(node, online, retained);
  }

  private void setOnline(TrackedNode node, boolean online, boolean retained) {
    if (node.setOnline(online, clock.steadyMillis()) && !retained) {
      // A gateway also gives up a node that is merely out of its sight.
      String gone = node.isRelayed() ? "was given up by its gateway" : "went offline";
      boolean warning = !online && !node.isRelayed();
      events.add(
          node.name(),
          frame,
          online ? "online" : "offline",
          warning,
          null,
          online ? "came online" : gone);
    }
  }

  void onState(TrackedNode node, FleetNode next, State state) {
    long nowMillis = clock.steadyMillis();
    if (next.stateRetained()) {
      // The broker's copy may be a dead node's last. A live one reports again within a frame.
      if (node.networkFrame() == FrameClock.NEVER || !state.fires()) {
        settling.noteGap();
        node.setState(next, state, null, frames, nowMillis);
      }
      return;
    }
    if (!frames.isRunning()) {
      startCounting(node, state);
    }
    frames.catchUp(node.name(), state.frame(), nowMillis);
    tick();
    if (frame - lastStateFrame > node.framesPerState() + MAX_SKIPPED_FRAMES) {
      markGap();
    }
    if (node.isFoundJoined(state)) {
      settling.noteGap();
    }
    TrackedNode gateway = node.isRelayed() ? nodes.get(node.info().gateway()) : null;
    boolean restarted = node.setState(next, state, gateway, frames, nowMillis);
    sightings.take(state, node.networkFrame(), node.framesPerState());
    outage.onReport(frame, nowMillis);
    frameHasStates = true;
    lastStateFrame = frame;
    recorder.onState(node, state, clock.unixMillis());
    if (restarted) {
      events.add(node.name(), node.toNetworkFrame(0), "restarted", true, null, "has restarted");
    }
  }

  /** The count begins at that of the node that has run longest, or goes on from a stored run. */
  private void startCounting(TrackedNode node, State first) {
    long oldest =
        nodes.values().stream()
            .map(TrackedNode::currentState)
            .filter(Objects::nonNull)
            .mapToLong(State::frame)
            .reduce(first.frame(), Math::max);
    frame =
        recorder
            .earlierCount(clock.unixMillis())
            .map(earlier -> FrameClock.resume(earlier, oldest, first.frameNanos()))
            .orElse(oldest);
    lastStateFrame = frame;
    frames.start(frame, node.name(), first.frame(), first.frameNanos(), clock.steadyMillis());
  }

  /** Breaks the charts' lines where no state told of some frames. */
  private void markGap() {
    if (recordedFrame <= lastStateFrame) {
      record(lastStateFrame + 1, Status.UNKNOWN, "No reports", null, List.of());
    }
  }

  void onEvent(TrackedNode node, Event news) {
    tick();
    OptionalLong missed = node.takeEvent(news.runId(), news.seq());
    if (missed.isEmpty()) {
      return;
    }
    if (missed.getAsLong() > 0) {
      String message = "had " + missed.getAsLong() + " more that did not reach the dashboard";
      events.add(node.name(), frame, "events_missed", true, null, message);
    }
    String message = news.message();
    int peerId = Objects.requireNonNullElse(news.peerId(), NodeId.NONE);
    String peer = peerId == NodeId.NONE ? null : "id " + peerId;
    for (TrackedNode other : nodes.values()) {
      if (peer != null && other.id() == peerId && !other.equals(node)) {
        peer = other.name();
        message = message.replace("node " + peerId, peer);
        break;
      }
    }
    long happened = node.toNetworkFrame(news.frame());
    long inFrame = happened == FrameClock.NEVER ? frame : Math.min(frame, happened);
    events.add(node.name(), inFrame, news.kind(), news.warning(), peer, message);
  }

  /** Returns the online nodes that have a state. */
  List<Report> reports() {
    return nodes.values().stream()
        .filter(node -> node.currentState() != null && !node.isAwaited())
        .map(node -> new Report(node, Objects.requireNonNull(node.currentState())))
        .toList();
  }

  /** Call this a few times a second. It ends the frame when its time is up. */
  void tick() {
    long reached = frames.frameAt(clock.steadyMillis());
    if (reached > frame) {
      closeFrame();
      frame = reached;
      frameHasStates = false;
    }
  }

  /** A frame without states is recorded only if the verdict changes in it. */
  private void closeFrame() {
    Judgement now = judge();
    recorder.onFrame(now.assessment().network(), now.culprits());
    if (frameHasStates || !now.headline().equals(recordedHeadline)) {
      Snapshot network = now.assessment().network();
      List<Report> fresh =
          network.reports().stream()
              .filter(each -> !each.node().isAwaited() && !isBehind(each))
              .toList();
      record(frame, now.status(), now.headline(), fresh.isEmpty() ? null : network.ring(), fresh);
    }
  }

  /** An old state must not pass for this frame's. */
  private boolean isBehind(Report report) {
    TrackedNode node = report.node();
    return report.state().fires()
        && frame - node.networkFrame() > node.framesPerState() + MAX_SKIPPED_FRAMES;
  }

  private void record(
      long number,
      Status status,
      String headline,
      Views.@Nullable Ring ring,
      List<Report> reports) {
    Boolean settled = status == Status.UNKNOWN ? null : status == Status.SETTLED;
    history.add(number, clock.unixMillis(), settled, ring, reports);
    recorder
        .log()
        .frame(
            new Stored.Frame(
                number,
                clock.unixMillis(),
                settled,
                ring == null ? null : ring.fairLow(),
                ring == null ? null : ring.fairHigh(),
                headline));
    recordedHeadline = headline;
    recordedFrame = number;
  }

  private Judgement judge() {
    long nowMillis = clock.steadyMillis();
    outage.advanceTo(nowMillis).forEach(node -> setOnline(node, false, false));
    Snapshot network = new Snapshot(nodes.values(), sightings, frame, nowMillis);
    if (network.frameNanos() > 0) {
      frames.setFrameNanos(network.frameNanos(), nowMillis);
    }
    Judgement now = new Judgement(new Assessment(network, onsets), outage.describe(nowMillis));
    if (now.outage().isEmpty()) {
      chronicle.follow(now.assessment());
      settling.follow(now.assessment(), chronicle.mendedFrame(), clock.unixMillis());
    } else if (outage.losesMessages()) {
      settling.noteGap();
    }
    return now;
  }

  Views.Network view() {
    tick();
    Judgement now = judge();
    Assessment assessment = now.assessment();
    Snapshot network = assessment.network();
    Set<String> culprits = now.culprits();
    long nowMillis = clock.steadyMillis();
    List<Views.DeafPair> deafPairs = network.hearing().deafPairs();
    return new Views.Network(
        name,
        frame,
        network.settings(),
        now.outage()
            .map(Verdicts::ofOutage)
            .orElseGet(() -> Verdicts.of(assessment, settling.result())),
        network.ring(),
        network.meshView(),
        nodes.values().stream()
            .map(node -> NodeView.of(node, network, culprits.contains(node.name()), nowMillis))
            .toList(),
        deafPairs.stream().limit(MAX_DEAF_PAIRS).toList(),
        deafPairs.size(),
        events.all());
  }
}
