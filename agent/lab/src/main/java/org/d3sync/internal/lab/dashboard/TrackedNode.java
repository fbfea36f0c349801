package org.d3sync.internal.lab.dashboard;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import org.d3sync.internal.lab.remote.FleetNode;
import org.d3sync.internal.lab.store.Stored;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.node.DeliveryState;
import org.d3sync.internal.node.MeshState;
import org.d3sync.internal.node.RouteState;
import org.d3sync.internal.schema.Info;
import org.d3sync.internal.schema.State;
import org.jspecify.annotations.Nullable;

/**
 * What the dashboard remembers of one node of the fleet. Times are the dashboard's, and frames the
 * network's unless they are called its own. The node's wall clock is never used.
 */
final class TrackedNode {
  private static final long LEAST_OVERDUE_MILLIS = 2500;
  private static final long LEAST_STALE_MILLIS = 5000;
  private static final int STALE_PERIODS = 3;
  private static final int BLAMED_PERIODS = 8;
  private static final long NANOS_PER_MILLI = 1_000_000;

  /** For so long a restart is news, however soon the node has its place again. */
  private static final int YOUNG_FRAMES = 40;

  /** As long as a node takes to say so itself. */
  private static final int LONELY_FRAMES = 8;

  /** How far apart two datings of one moment can be. */
  private static final int SLACK_FRAMES = 3;

  /**
   * Since when a node has measured the same fair ring, or has kept its place in a mesh.
   *
   * @param witnessed whether the beginning is known to be no earlier
   */
  record Rest(long sinceFrame, boolean witnessed) {}

  private final NodeClock clock = new NodeClock();
  private final LinkMemory links = new LinkMemory();
  private final Load load = new Load();
  private final Rates rates = new Rates();
  private final Positions positions;
  private FleetNode node;

  /** It outlasts an outage of the broker. Null until it has been told. */
  private @Nullable Boolean online;

  private boolean awaited;
  private @Nullable State state;
  private boolean stateIsCurrent;
  private boolean inMesh;
  private long newsMillis;
  private long stateMillis;
  private long networkFrame = FrameClock.NEVER;
  private long restartFrame = FrameClock.NEVER;
  private long reroutedFrame = FrameClock.NEVER;
  private Rest rest = new Rest(0, false);
  private long awakeSinceOwnFrame;
  private long firingSinceOwnFrame;
  private long unjoinedSinceOwnFrame;
  private @Nullable String runId;
  private @Nullable String eventRun;
  private long eventSeq;

  TrackedNode(FleetNode node, Positions positions, long nowMillis) {
    this.positions = positions;
    this.node = node;
    newsMillis = nowMillis;
  }

  String name() {
    return node.name();
  }

  /** Returns {@link NodeId#NONE} until it has had a state. */
  int id() {
    return state == null ? NodeId.NONE : state.id();
  }

  Info info() {
    return node.info();
  }

  Stored.@Nullable Position position() {
    return positions.of(name());
  }

  /** Returns whether positions were given, and none under its name. */
  boolean lacksPosition() {
    return !positions.isEmpty() && position() == null;
  }

  void update(FleetNode next) {
    node = next;
  }

  /** Returns the last state, which may be from before the node went offline. */
  @Nullable State lastState() {
    return state;
  }

  /** Returns the state of an online node, unless it is left over from an earlier connection. */
  @Nullable State currentState() {
    return isOnline() && stateIsCurrent ? state : null;
  }

  boolean is(Phase phase) {
    State current = currentState();
    return current != null && current.is(phase);
  }

  boolean isOnline() {
    return Boolean.TRUE.equals(online);
  }

  /** Returns whether it reports over the air, through a gateway. */
  boolean isRelayed() {
    return info().gateway() != null;
  }

  /** Returns whether it was in a mesh when it last fired. */
  boolean isInMesh() {
    return inMesh;
  }

  /** Returns whether it was online before an {@link Outage}, and has not been heard of since. */
  boolean isAwaited() {
    return awaited;
  }

  /** Returns whether that is news. */
  boolean setOnline(boolean online, long nowMillis) {
    boolean changed = !Objects.equals(this.online, online);
    stateIsCurrent &= online;
    this.online = online;
    newsMillis = changed ? nowMillis : newsMillis;
    awaited &= online;
    return changed;
  }

  void setAwaited(boolean awaited) {
    this.awaited = awaited && isOnline();
  }

  /** Returns whether this is the first state of a node that has been on the air unobserved. */
  boolean isFoundJoined(State next) {
    return next.is(Phase.JOINED) && !stateIsCurrent && !(isRelayed() && next.mesh() != null);
  }

  private static boolean countsFrames(State state) {
    return state.fires() || state.is(Phase.LISTENING);
  }

  /** See {@link NodeClock#toNetworkFrame}. */
  long toNetworkFrame(long ownFrame) {
    return clock.toNetworkFrame(ownFrame);
  }

  /** Returns the frame of its last state; {@link FrameClock#NEVER} for the broker's stored copy. */
  long networkFrame() {
    return networkFrame;
  }

  Rest rest() {
    return rest;
  }

  /** Returns whether it was seen to start again lately, or has not settled since. */
  boolean isRestarting() {
    return restartFrame != FrameClock.NEVER;
  }

  long restartFrame() {
    return restartFrame;
  }

  /** Returns the last frame in which it had other routes than before, as far as is known. */
  long reroutedFrame() {
    return reroutedFrame;
  }

  Map<Integer, LinkMemory.Link> links() {
    return links.links();
  }

  Load load() {
    return load;
  }

  Rates.@Nullable Figures rates() {
    return rates.figures();
  }

  DeliveryState delivery() {
    return state == null ? DeliveryState.IDLE : state.deliveryOrIdle();
  }

  /** Returns the share of this node's beacons that a neighbour loses. A ring knows only its own. */
  double lossTo(State.Neighbour neighbour) {
    LinkMemory.Link link = links().get(neighbour.id());
    return link == null ? neighbour.lossRatio() : 1 - link.outRatio();
  }

  /** Returns whether it has fired for a while, and hears nobody. In a mesh it then joins anew. */
  boolean isLonely() {
    return state != null && state.neighbours().isEmpty() && framesFiring() >= LONELY_FRAMES;
  }

  /** Returns whether it has lost several neighbours at once, and has none left. */
  boolean seemsDeaf() {
    if (state == null
        || state.neighbours().stream().anyMatch(heard -> heard.silentFrames() < SLACK_FRAMES)) {
      return false;
    }
    long lastFrame =
        links().values().stream().mapToLong(LinkMemory.Link::heardFrame).max().orElse(0);
    long together =
        inMesh
            ? links().values().stream()
                .filter(link -> lastFrame - link.heardFrame() <= 2 * SLACK_FRAMES)
                .count()
            : state.neighbours().size();
    return together != 1;
  }

  /** Returns how many frames lie between its states: more than 1 if frames are short. */
  long framesPerState() {
    return state == null
        ? 1
        : Math.max(
            1,
            (long) Math.ceil((double) info().stateIntervalNanos() / (double) state.frameNanos()));
  }

  /** Takes the state in {@code told}, and returns whether it shows that the node has restarted. */
  boolean setState(
      FleetNode told,
      State next,
      @Nullable TrackedNode gateway,
      FrameClock network,
      long nowMillis) {
    State last = state;
    boolean restarted =
        last != null && !told.stateRetained() && isOfAnotherRun(last, next, network, nowMillis);
    boolean follows = last != null && !restarted && countsOn(last, next);
    if (!follows) {
      clock.reset(next, restarted || last == null);
      awakeSinceOwnFrame = restarted || last == null ? 0 : next.frame();
    }
    long frame =
        told.stateRetained()
            ? FrameClock.NEVER
            : clock.date(
                next,
                gateway == null ? FrameClock.NEVER : gateway.frameOf(next),
                network,
                nowMillis);
    State seen = follows && stateIsCurrent ? last : null;
    boolean isNext = seen != null && frame - networkFrame <= framesPerState() + 1;
    followRest(follows ? last : null, next, frame, isNext);
    followPhase(stateIsCurrent && last != null && next.frame() >= last.frame() ? last : null, next);
    if (seen == null
        || frame - networkFrame > 2 * framesPerState() + 1
        || !hopsOf(seen).equals(hopsOf(next))) {
      reroutedFrame = frame;
    }
    restartFrame = restarted ? Math.max(0, frame - next.frame()) : restartFrame;
    restartFrame = next.settled() && next.frame() > YOUNG_FRAMES ? FrameClock.NEVER : restartFrame;
    links.take(next, frame);
    load.take(next, frame, follows);
    rates.take(next, seen != null);
    inMesh = next.mesh() != null || (inMesh && !next.fires());
    if (told.isOnline() && (online == null || !told.stateRetained())) {
      online = true;
    }
    networkFrame = frame;
    runId = info().runId();
    state = next;
    stateIsCurrent = true;
    awaited = false;
    stateMillis =
        nowMillis - (next.relayed() == null ? 0 : next.relayed().ageNs() / NANOS_PER_MILLI);
    newsMillis = nowMillis;
    return restarted;
  }

  /** Dates another node's state by this one's, if both have the numbers of a mesh's frames. */
  private long frameOf(State other) {
    MeshState here = state == null ? null : state.mesh();
    MeshState there = other.mesh();
    return here == null || there == null
        ? FrameClock.NEVER
        : networkFrame + there.frameNumber() - here.frameNumber();
  }

  /** A run's ID also changes when a node takes to a gateway, so its count must be new as well. */
  private boolean isOfAnotherRun(State last, State next, FrameClock network, long nowMillis) {
    boolean otherRunId = !Objects.equals(runId, info().runId());
    return (next.frame() < last.frame() || (otherRunId && networkFrame != FrameClock.NEVER))
        && network.frameAt(nowMillis) - next.frame() >= networkFrame - SLACK_FRAMES
        && (otherRunId || runId == null);
  }

  /** Returns whether the node has counted frames of one length from one state to the other. */
  private static boolean countsOn(State last, State next) {
    return countsFrames(last)
        && countsFrames(next)
        && next.frame() >= last.frame()
        && next.frameNanos() == last.frameNanos();
  }

  private void followRest(@Nullable State last, State next, long frame, boolean isNext) {
    MeshState mesh = next.mesh();
    MeshState before = last == null ? null : last.mesh();
    if (mesh != null) {
      if (last == null
          || before == null
          || rest.sinceFrame() < 0
          || mesh.stillFrames() - before.stillFrames() != next.frame() - last.frame()) {
        rest = new Rest(frame - mesh.stillFrames() + 1, true);
      }
    } else if (last == null
        || !stateIsCurrent
        || !last.settled()
        || !next.settled()
        || last.neighbours().size() != next.neighbours().size()) {
      rest = new Rest(frame, isNext);
    }
  }

  private void followPhase(@Nullable State last, State next) {
    if (last == null || !next.fires() || !last.fires()) {
      firingSinceOwnFrame = next.frame();
    }
    if (last == null || !(next.is(Phase.LISTENING) || next.is(Phase.JOINING))) {
      unjoinedSinceOwnFrame = next.frame();
    }
  }

  private static List<List<Integer>> hopsOf(State state) {
    return Objects.requireNonNullElse(state.routes(), List.<RouteState>of()).stream()
        .map(route -> List.of(route.id(), route.via()))
        .toList();
  }

  /** Returns how many events were missed before this one, or nothing if it has come before. */
  OptionalLong takeEvent(String run, long seq) {
    boolean sameRun = run.equals(eventRun);
    if (sameRun && seq <= eventSeq) {
      return OptionalLong.empty();
    }
    long missed = sameRun ? seq - eventSeq - 1 : 0;
    eventRun = run;
    eventSeq = seq;
    return OptionalLong.of(missed);
  }

  /** Returns for how many frames its radio has listened without a break. */
  long framesAwake() {
    return state == null ? 0 : state.frame() - awakeSinceOwnFrame;
  }

  long framesFiring() {
    return state == null ? 0 : state.frame() - firingSinceOwnFrame;
  }

  long framesTryingToJoin() {
    return state == null ? 0 : state.frame() - unjoinedSinceOwnFrame;
  }

  /** A node that is silent on purpose or by a fault counts no frames, and so owes no states. */
  boolean owesStates() {
    State current = currentState();
    return isOnline() && (current == null || countsFrames(current));
  }

  /** Returns the age of its last state. */
  long ageMillis(long nowMillis) {
    return nowMillis - stateMillis;
  }

  /** Returns whether a state is overdue. */
  boolean isStale(long nowMillis) {
    return isQuietFor(Math.max(LEAST_STALE_MILLIS, overdueMillis()), nowMillis);
  }

  boolean hasStoppedReporting(long nowMillis) {
    return isQuietFor(patienceMillis(), nowMillis);
  }

  private boolean isQuietFor(long millis, long nowMillis) {
    return owesStates() && !awaited && nowMillis - newsMillis > millis;
  }

  /** Returns how long it may go without news before that is odd. */
  long overdueMillis() {
    return Math.max(LEAST_OVERDUE_MILLIS, STALE_PERIODS * periodMillis());
  }

  /**
   * Returns how long it may go without news before that counts. A node with a connection of its own
   * is then blamed, so it gets longer: if it has died, its will comes first.
   */
  long patienceMillis() {
    return Math.max(
        LEAST_STALE_MILLIS, (isRelayed() ? STALE_PERIODS : BLAMED_PERIODS) * periodMillis());
  }

  private long periodMillis() {
    return Math.max(state == null ? 0 : state.frameNanos(), info().stateIntervalNanos())
        / NANOS_PER_MILLI;
  }
}
