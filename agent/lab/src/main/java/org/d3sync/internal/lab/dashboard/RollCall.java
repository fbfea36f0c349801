package org.d3sync.internal.lab.dashboard;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.schema.State;
import org.jspecify.annotations.Nullable;

/**
 * Finds each node's {@link Presence}. Missing reports alone prove nothing, since they take the same
 * relays and the same broker as those of other nodes. A node is down when the neighbours that still
 * report have missed more of its beacons in a row than their links explain.
 */
final class RollCall {
  /** A node leaves out a beacon now and then, which all its neighbours miss alike. */
  private static final int LEAST_SILENT_FRAMES = 3;

  /** A node that looks for a new slot is silent for a while, and cannot report over the air. */
  private static final int LEAST_SILENT_FRAMES_IF_RELAYED = 12;

  /** A silence is doubted at a chance of 1 in 10 to this power, and believed at the next. */
  private static final double DOUBTED_DIGITS = 5;

  private static final double BELIEVED_DIGITS = 6;

  /** No link is trusted to lose less. For belief, the link may just have turned bad. */
  private static final double LEAST_LOSS_FOR_DOUBT = 0.03;

  private static final double LEAST_LOSS_FOR_BELIEF = 0.45;

  /** A neighbour that loses more is no witness. */
  private static final double MAX_WITNESS_LOSS = 0.75;

  private record Testimony(long silentFrames, double loss) {}

  private final Collection<TrackedNode> nodes;
  private final Sightings sightings;
  private final long nowMillis;
  private final Map<String, TrackedNode> byName = new HashMap<>();
  private final Map<Integer, TrackedNode> byId = new HashMap<>();
  private final Map<Integer, Report> witnesses = new HashMap<>();
  private final Map<String, Presence> presences = new HashMap<>();

  RollCall(Collection<TrackedNode> nodes, Sightings sightings, long nowMillis) {
    this.nodes = nodes;
    this.sightings = sightings;
    this.nowMillis = nowMillis;
    for (TrackedNode node : nodes) {
      byName.put(node.name(), node);
      if (node.lastState() != null && (node.isOnline() || !byId.containsKey(node.id()))) {
        byId.put(node.id(), node);
      }
    }
    for (TrackedNode node : nodes) {
      State state = node.currentState();
      if (state != null && reports(node) && node.owesStates() && !node.seemsDeaf()) {
        witnesses.put(state.id(), new Report(node, state));
      }
    }
    nodes.forEach(node -> presences.put(node.name(), weigh(node)));
  }

  Collection<TrackedNode> nodes() {
    return nodes;
  }

  Presence of(TrackedNode node) {
    return of(node.name());
  }

  Presence of(String name) {
    return Objects.requireNonNull(presences.get(name));
  }

  @Nullable TrackedNode withId(int id) {
    return byId.get(id);
  }

  /** Returns a node's name, or its ID in words. */
  String label(int id) {
    TrackedNode node = byId.get(id);
    return node == null ? "id " + id : node.name();
  }

  /** Returns the gateway that publishes a node, if one does and is known. */
  @Nullable TrackedNode gatewayOf(TrackedNode node) {
    return node.isRelayed() ? byName.get(node.info().gateway()) : null;
  }

  /** Returns the last frame in which it reported or was heard. */
  long lastSignFrame(TrackedNode node) {
    return Math.max(node.networkFrame(), sightings.heardFrame(node.id()));
  }

  /** Returns whether neighbours that report say that it is silent. */
  boolean isMissed(TrackedNode node) {
    return isUnlikely(testimonies(node), LEAST_SILENT_FRAMES, LEAST_LOSS_FOR_DOUBT, DOUBTED_DIGITS);
  }

  private boolean reports(TrackedNode node) {
    TrackedNode gateway = gatewayOf(node);
    return isConnected(node) && (gateway == null || isConnected(gateway));
  }

  private boolean isConnected(TrackedNode node) {
    return node.isOnline() && !node.isAwaited() && !node.hasStoppedReporting(nowMillis);
  }

  private Presence weigh(TrackedNode node) {
    State last = node.lastState();
    TrackedNode gateway = gatewayOf(node);
    if (node.isAwaited() || (gateway != null && gateway.isAwaited())) {
      return Presence.AWAITED;
    }
    if (!node.isOnline() && last != null && last.is(Phase.STOPPED)) {
      return Presence.STOPPED;
    }
    if (reports(node) && (node.currentState() == null || node.networkFrame() == FrameClock.NEVER)) {
      return Presence.REPORTING;
    }
    List<Testimony> testimonies = testimonies(node);
    if (isUnlikely(testimonies, LEAST_SILENT_FRAMES, LEAST_LOSS_FOR_DOUBT, DOUBTED_DIGITS)) {
      boolean sure =
          node.isRelayed()
              ? isUnlikely(
                  testimonies,
                  LEAST_SILENT_FRAMES_IF_RELAYED,
                  LEAST_LOSS_FOR_BELIEF,
                  BELIEVED_DIGITS)
              : !reports(node);
      return sure ? Presence.DOWN : Presence.MISSED;
    }
    if (reports(node)) {
      return Presence.REPORTING;
    }
    if (isHeardSinceItsReports(node)) {
      return Presence.UNREPORTED;
    }
    if (node.isRelayed()) {
      return Presence.UNSEEN;
    }
    return testimonies.isEmpty() ? Presence.DOWN : Presence.MISSED;
  }

  private boolean isHeardSinceItsReports(TrackedNode node) {
    return sightings.heardFrame(node.id()) >= node.networkFrame() + LEAST_SILENT_FRAMES
        && witnesses.values().stream().anyMatch(witness -> hearsNow(witness, node));
  }

  /** Returns whether any node that reports hears this ID. */
  boolean isHeard(int id) {
    return witnesses.values().stream()
        .flatMap(witness -> witness.state().neighbour(id).stream())
        .anyMatch(heard -> heard.silentFrames() < LEAST_SILENT_FRAMES);
  }

  /** On a lossy link a few frames of silence mean nothing. */
  private static boolean hearsNow(Report witness, TrackedNode node) {
    return witness
        .state()
        .neighbour(node.id())
        .filter(heard -> heard.silentFrames() < LEAST_SILENT_FRAMES_IF_RELAYED)
        .isPresent();
  }

  /** Asks those that heard the node, by its own last word, how long they have missed it. */
  private List<Testimony> testimonies(TrackedNode node) {
    State last = node.lastState();
    if (last == null || !last.fires()) {
      return List.of();
    }
    long signFrame = lastSignFrame(node);
    return last.neighbours().stream()
        .<Testimony>mapMulti(
            (neighbour, found) -> {
              Report witness = witnesses.get(neighbour.id());
              double loss = node.lossTo(neighbour);
              if (witness != null && loss <= MAX_WITNESS_LOSS) {
                found.accept(new Testimony(silentFrames(witness, last.id(), signFrame), loss));
              }
            })
        .toList();
  }

  private static long silentFrames(Report witness, int id, long signFrame) {
    long frames = Math.min(witness.node().networkFrame() - signFrame, witness.node().framesAwake());
    return frames <= 0
        ? 0
        : witness
            .state()
            .neighbour(id)
            .map(heard -> Math.min(frames, heard.silentFrames()))
            .orElse(frames);
  }

  private static boolean isUnlikely(
      List<Testimony> testimonies, int leastFrames, double leastLoss, double digits) {
    double found = 0;
    long longest = 0;
    for (Testimony each : testimonies) {
      if (each.silentFrames() > 0) {
        found -= (double) each.silentFrames() * Math.log10(Math.max(leastLoss, each.loss()));
        longest = Math.max(longest, each.silentFrames());
      }
    }
    return longest >= leastFrames && found >= digits;
  }
}
