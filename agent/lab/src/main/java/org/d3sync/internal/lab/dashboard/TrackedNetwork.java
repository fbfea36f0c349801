package org.d3sync.internal.lab.dashboard;

import java.util.ArrayList;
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

/** The nodes, history and events of one network. */
final class TrackedNetwork implements Settling.Listener {
  static final int MAX_EVENTS = 100;

  /** Joining makes N² routine events, which must not push out every warning. */
  private static final int WARNINGS_KEPT = 30;

  private static final int MAX_DEAF_PAIRS = 50;

  /** More frames than this without a state, beyond those that nodes thin out, are a gap. */
  private static final int MAX_SKIPPED_FRAMES = 2;

  private final String name;
  private final long serial;
  private final LabModel.Clock clock;
  private final RunRecorder recorder;
  private final Map<String, TrackedNode> nodes = new TreeMap<>(NameOrder::compare);
  private final RunHistory history = new RunHistory();
  private final Settling settling = new Settling(this);
  private final Outage outage = new Outage(nodes.values());
  private final List<Views.Event> events = new ArrayList<>();
  private long eventSeq;
  private long frame;
  private boolean counting;
  private boolean anyFires;
  private long frameBeganMillis;
  private long frameMillis;
  private @Nullable Status recordedStatus;

  TrackedNetwork(String name, long serial, LabModel.Clock clock, RunRecorder recorder) {
    this.recorder = recorder;
    this.name = name;
    this.serial = serial;
    this.clock = clock;
  }

  /** Tells this network from a forgotten one of the same name. */
  long serial() {
    return serial;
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
    recorder.log().info(frame, node.name(), node.info());
  }

  void onBroker(boolean connected) {
    outage.onBroker(connected, clock.steadyMillis());
    if (!connected) {
      settling.noteGap();
    }
  }

  void onAvailability(TrackedNode node, boolean online, boolean retained) {
    if (node.setOnline(online, clock.steadyMillis()) && !retained) {
      String kind = online ? "online" : "offline";
      addEvent(node, frame, kind, !online, null, online ? "came online" : "went offline");
    }
  }

  void onState(TrackedNode node, FleetNode next, State state) {
    long nowMillis = clock.steadyMillis();
    if (node.isAwaited() && next.stateRetained() && state.fires()) {
      // The broker's copy may be a dead node's last. A live one reports again within a frame.
      return;
    }
    if (!counting) {
      frame = state.frame();
      frameBeganMillis = nowMillis;
      counting = true;
    }
    long reached;
    // A silent node may have another length of frame.
    if (node.countsOn(state) && (state.fires() || !anyFires)) {
      reached = node.tie().follow(state, frame, nowMillis);
    } else {
      reached = frame;
      node.tie().tie(state, frame + framesUnheardOf(nowMillis), nowMillis);
    }
    if (reached > frame) {
      advanceTo(reached, node.framesPerState());
    }
    if (node.isFoundJoined(state)) {
      settling.noteGap();
    }
    node.setState(next, state, reached, nowMillis);
    if (!next.stateRetained()) {
      recorder.begin(frame, clock.unixMillis(), nodes.values());
      recorder.log().state(reached, clock.unixMillis(), node.name(), state);
    }
  }

  /** Returns how many frames the ring has run through since the count last moved. */
  private long framesUnheardOf(long nowMillis) {
    return anyFires && frameMillis > 0
        ? Math.max(0, (nowMillis - frameBeganMillis) / frameMillis - 1)
        : 0;
  }

  private void advanceTo(long reached, long framesPerState) {
    closeFrame();
    if (reached - frame > framesPerState + MAX_SKIPPED_FRAMES) {
      record(frame + 1, Status.UNKNOWN, null, List.of());
      settling.noteGap();
    }
    frame = reached;
    frameBeganMillis = clock.steadyMillis();
  }

  void onEvent(TrackedNode node, Event news) {
    String message = news.message();
    int peerId = Objects.requireNonNullElse(news.peerId(), NodeId.NONE);
    OptionalLong missed = node.takeEvent(news.runId(), news.seq());
    if (missed.isEmpty()) {
      return;
    }
    if (missed.getAsLong() > 0) {
      addEvent(
          node,
          frame,
          "events_missed",
          true,
          null,
          "had " + missed.getAsLong() + " more that did not reach the dashboard");
    }
    String peer = peerId == NodeId.NONE ? null : "id " + peerId;
    for (TrackedNode other : nodes.values()) {
      State state = other.lastState();
      if (state != null && state.id() == peerId && !other.name().equals(node.name())) {
        peer = other.name();
        message = message.replace("node " + peerId, peer);
        break;
      }
    }
    long happened = Math.min(frame, node.tie().toNetworkFrame(news.frame()).orElse(frame));
    addEvent(
        node,
        node.lastState() == null ? frame : happened,
        news.kind(),
        news.warning(),
        peer,
        message);
  }

  private void addEvent(
      TrackedNode node,
      long inFrame,
      String kind,
      boolean warning,
      @Nullable String peer,
      String message) {
    if (events.size() == MAX_EVENTS) {
      int oldest = 0;
      while (oldest < WARNINGS_KEPT && events.get(oldest).warning()) {
        oldest++;
      }
      events.remove(events.get(oldest).warning() ? 0 : oldest);
    }
    events.add(
        new Views.Event(
            ++eventSeq, clock.unixMillis(), inFrame, node.name(), kind, warning, peer, message));
    recorder
        .log()
        .event(
            new Stored.Event(
                inFrame, clock.unixMillis(), node.name(), kind, warning, peer, message));
  }

  /** Returns the online nodes that have a state. */
  List<Report> reports() {
    List<Report> reports = new ArrayList<>();
    for (TrackedNode node : nodes.values()) {
      State state = node.currentState();
      if (state != null && !node.isAwaited()) {
        reports.add(new Report(node, state));
      }
    }
    return reports;
  }

  private void closeFrame() {
    Assessment now = assess();
    Status status = judge(now).status();
    long nowMillis = clock.steadyMillis();
    List<Report> fresh =
        reports().stream()
            .filter(report -> !report.node().isStale(nowMillis) && !isBehind(report))
            .toList();
    record(frame, status, fresh.isEmpty() ? null : now.network().ring(), fresh);
  }

  /** An old state must not pass for this frame's. */
  private boolean isBehind(Report report) {
    TrackedNode node = report.node();
    return report.state().fires()
        && frame - node.networkFrame() > node.framesPerState() + MAX_SKIPPED_FRAMES;
  }

  private void record(long number, Status status, Views.@Nullable Ring ring, List<Report> reports) {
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
                ring == null ? null : ring.fairHigh()));
    recordedStatus = status;
  }

  /** Call this a few times a second. It records a verdict that changes while no frame ends. */
  void tick() {
    if (counting
        && clock.steadyMillis() - frameBeganMillis > MAX_SKIPPED_FRAMES * frameMillis
        && judge(assess()).status() != recordedStatus
        && nodes.values().stream().noneMatch(this::willEndTheFrame)) {
      closeFrame();
      frame++;
      frameBeganMillis += frameMillis;
    }
  }

  private boolean willEndTheFrame(TrackedNode node) {
    return node.owesStates() && !node.isAwaited() && !node.isStale(clock.steadyMillis());
  }

  private Assessment assess() {
    long nowMillis = clock.steadyMillis();
    outage.advanceTo(nowMillis).forEach(node -> onAvailability(node, false, false));
    Snapshot now = new Snapshot(nodes.values(), nowMillis);
    anyFires = now.anyFires();
    frameMillis = now.frameMillis() > 0 ? now.frameMillis() : frameMillis;
    return new Assessment(now);
  }

  private Views.Verdict judge(Assessment now) {
    Optional<String> unknown = outage.describe();
    if (unknown.isEmpty()) {
      return settling.judge(now, frame, clock.unixMillis());
    }
    if (outage.losesMessages()) {
      settling.noteGap();
    }
    return new Views.Verdict(Status.UNKNOWN, unknown.get(), null, null, null, List.of(), List.of());
  }

  Views.Network view() {
    Assessment now = assess();
    Views.Verdict verdict = judge(now);
    Set<String> culprits = verdict.status() == Status.BLOCKED ? now.culprits() : Set.of();
    long nowMillis = clock.steadyMillis();
    return new Views.Network(
        name,
        frame,
        now.network().settings(),
        verdict,
        now.network().ring(),
        now.network().mesh(),
        nodes.values().stream()
            .map(node -> node.view(culprits.contains(node.name()), nowMillis))
            .toList(),
        now.network().deafPairs().stream().limit(MAX_DEAF_PAIRS).toList(),
        now.network().deafPairs().size(),
        List.copyOf(events));
  }
}
