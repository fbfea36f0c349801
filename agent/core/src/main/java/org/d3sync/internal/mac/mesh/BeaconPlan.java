package org.d3sync.internal.mac.mesh;

import java.util.random.RandomGenerator;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.mac.Turn;

/** The slots of one frame in which a node sends its beacon, and a greeting if one is due. */
final class BeaconPlan {
  static final long NO_SLOT = Long.MAX_VALUE;

  /** A neighbour that has sent so many beacons without naming this node cannot hear it. */
  private static final int DROWNED_BEACONS = 24;

  /** After so many, the link is taken for one-way, unless nobody names the node. */
  private static final int ONE_WAY_BEACONS = 192;

  private final MeshClock clock;
  private final Greeting greeting;
  private final Knock knock;
  private final Reports reports;
  private final MeshJoin join;
  private final MeshStatus status;
  private final ConflictSurvey survey;
  private final BeaconCell cell;
  private final RandomGenerator random;

  private long beaconSlot = NO_SLOT;
  private long greetingSlot = NO_SLOT;
  private int greetingChannel;
  private boolean hasGreeted;

  /** A neighbour at which others' data may be drowning this node, or {@link NodeId#NONE}. */
  private int deafId = NodeId.NONE;

  BeaconPlan(MeshParts parts, ConflictSurvey survey, RandomGenerator random) {
    clock = parts.clock;
    greeting = parts.greeting;
    knock = parts.knock;
    reports = parts.reports;
    join = parts.join;
    status = parts.status;
    this.survey = survey;
    this.random = random;
    cell = new BeaconCell(clock, random);
  }

  /** Returns the slot of the beacon that is still to be sent, or {@link #NO_SLOT}. */
  long beaconSlot() {
    return beaconSlot;
  }

  /** Returns the slot of the greeting that is still to be sent, or {@link #NO_SLOT}. */
  long greetingSlot() {
    return hasGreeted ? NO_SLOT : greetingSlot;
  }

  /** Returns the channel of a greeting in this slot, or {@link Greeting#NO_CHANNEL}. */
  int channelOf(long slot) {
    return slot == greetingSlot ? greetingChannel : Greeting.NO_CHANNEL;
  }

  /**
   * Says what hello may follow the beacon of this turn. A hello goes once, so it waits for a
   * greeting that is due, and for a quiet cell if the node seems drowned.
   */
  Turn withHello(Turn turn) {
    if (turn.kind() == Turn.Kind.EXTRA_BEACON) {
      return turn.withHelloFor(greeting.strangerId());
    }
    if (greeting.strangerId() != NodeId.NONE) {
      return turn.withHello(false);
    }
    return deafId == NodeId.NONE
        ? turn
        : turn.withHelloFor(clock.isQuiet(beaconSlot) ? deafId : NodeId.NONE);
  }

  void setBeaconSlot(long slot) {
    beaconSlot = slot;
  }

  void onGreeted() {
    hasGreeted = true;
    greeting.onSent();
  }

  /** Forgets the last frame's plan. */
  void clear() {
    beaconSlot = NO_SLOT;
    greetingSlot = NO_SLOT;
    hasGreeted = false;
  }

  /** A node that has just given up its cell still sends one beacon, as its goodbye. */
  void planBeacon(long frameSlot) {
    if (reports.takeDrowning()) {
      cell.evade(survey.after);
    }
    deafId = status.ignorerId(DROWNED_BEACONS, ONE_WAY_BEACONS);
    int offset = join.phase().fires() ? chooseOffset(frameSlot) : 0;
    beaconSlot =
        offset == BeaconCell.NONE ? NO_SLOT : clock.slotOf(survey.position + offset, frameSlot);
  }

  private int chooseOffset(long frameSlot) {
    int roaming = deafId == NodeId.NONE ? BeaconCell.NONE : cell.roam(frameSlot, survey.position);
    if (roaming != BeaconCell.NONE) {
      return roaming;
    }
    boolean isJoining = join.phase() == Phase.JOINING && !status.isLonely();
    return cell.choose(
        frameSlot,
        survey.position,
        survey.after,
        isJoining || status.isNamedByNone() || knock.isSeeking(),
        survey.isUnnamed && !isJoining);
  }

  /** Takes the first of the node's cells between these slots that suits, if a greeting is due. */
  void planGreeting(long fromSlot, long endSlot) {
    if (!greeting.takeChange() || !join.phase().fires() || hasGreeted) {
      return;
    }
    greetingSlot = NO_SLOT;
    for (long slot = fromSlot; slot < endSlot && greetingSlot == NO_SLOT; slot++) {
      if (suits(slot)) {
        greetIn(slot);
      }
    }
  }

  /** Draws a cell for a knock, if one is due. The same cell might be drowned in every frame. */
  void planKnock(long frameSlot, long endSlot) {
    if (greeting.isDue() || !knock.isDue() || !join.phase().fires()) {
      return;
    }
    int seen = 0;
    for (long slot = frameSlot; slot < endSlot; slot++) {
      boolean isFree = !knock.needsQuietCell() || greeting.isQuietAt(clock.edgeNanos(slot));
      if (isFree && suits(slot) && random.nextInt(++seen) == 0) {
        greetIn(slot);
      }
    }
    if (seen > 0) {
      greeting.repeat();
      knock.onPlanned();
    }
  }

  private boolean suits(long slot) {
    return slot != beaconSlot
        && clock.isAmong(slot, survey.position, survey.after)
        && greeting.channelAt(clock.edgeNanos(slot)) != Greeting.NO_CHANNEL;
  }

  private void greetIn(long slot) {
    greetingSlot = slot;
    greetingChannel = greeting.channelAt(clock.edgeNanos(slot));
  }
}
