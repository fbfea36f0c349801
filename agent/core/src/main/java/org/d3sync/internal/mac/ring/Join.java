package org.d3sync.internal.mac.ring;

import java.util.random.RandomGenerator;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.ConflictTable;
import org.d3sync.internal.mac.Firing;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.mac.Rejoin;
import org.d3sync.internal.mac.neighbour.Neighbour;
import org.d3sync.internal.mac.neighbour.NeighbourTable;
import org.d3sync.internal.mac.ring.JoinState.Listening;
import org.d3sync.internal.mac.ring.JoinState.Occupying;
import org.d3sync.internal.mac.ring.JoinState.Paused;
import org.d3sync.internal.mac.ring.JoinState.Yielding;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.report.Reporter;

/** The state machine by which a node takes a slot, keeps it and gives it up. */
final class Join {
  /** What {@link #nextTurnSlot} returns to a node that keeps its slot. */
  static final long STAYS = Long.MIN_VALUE;

  /** After so many missed turns in a row the others may soon close up, so the slot is forfeit. */
  private static final int MAX_MISSED_TURNS = 4;

  private final int slots;
  private final NeighbourTable neighbours;
  private final ConflictTable conflicts;
  private final SlotChoice choice;
  private final CollisionDetector collisions;
  private final CrowdWatch crowd;
  private final Reporter reporter;
  private final Runnable onVacated;

  private JoinState state = Listening.SEARCHING;
  private long listenUntilSlot;
  private int missedTurns;
  private Firing lastFiring = Firing.SILENT;

  /**
   * Starts to listen in slot 0. Runs {@code onVacated} whenever the node is left without a slot.
   */
  Join(
      int slots,
      NeighbourTable neighbours,
      ConflictTable conflicts,
      RandomGenerator random,
      Reporter reporter,
      Runnable onVacated) {
    this.slots = slots;
    this.neighbours = neighbours;
    this.conflicts = conflicts;
    this.reporter = reporter;
    this.onVacated = onVacated;
    choice = new SlotChoice(slots, neighbours, random);
    collisions = new CollisionDetector(random);
    crowd = new CrowdWatch(slots);
    listenUntilSlot = choice.drawListenSlots();
  }

  Phase phase() {
    return state.phase();
  }

  boolean hasSlot() {
    return state instanceof Occupying;
  }

  /** Returns whether the next turn is one for a beacon. */
  boolean isDue() {
    return hasSlot() || state == Listening.CLAIMING;
  }

  /** Returns whether somebody has echoed the node since it took its slot. */
  boolean isConfirmed() {
    return collisions.isConfirmed();
  }

  /** Returns whether the node's last beacon left on time. */
  boolean hasFired() {
    return lastFiring == Firing.SENT;
  }

  /** Returns whether others have long been ignoring the node's beacons. */
  boolean isUnheard() {
    return collisions.isUnheard();
  }

  /** Notes that the next node should have echoed this one, and echoed another or nobody. */
  void onIgnored() {
    collisions.onIgnored();
  }

  /** Decides whether to leave out the coming beacon and listen in the node's own slot. */
  boolean drawListen() {
    return hasSlot() && hasFired() && collisions.drawListen();
  }

  void claimWithoutListening() {
    state = Listening.CLAIMING;
  }

  void takeOver(Rejoin rejoin) {
    choice.setShunsHole(rejoin == Rejoin.RANDOM);
    if (rejoin == Rejoin.NONE) {
      state = Paused.PAUSED;
      listenUntilSlot = Long.MAX_VALUE;
    }
  }

  /**
   * Takes what became of the turn in this slot.
   *
   * @param covered whether another node has announced a window over it
   */
  void onTurn(Firing firing, long slot, boolean covered) {
    lastFiring = firing;
    missedTurns = firing == Firing.MISSED ? missedTurns + 1 : 0;
    if (state == Listening.CLAIMING && firing == Firing.MISSED) {
      state = Listening.SEARCHING;
    } else if (state == Listening.CLAIMING) {
      state = Occupying.JOINING;
      reporter.count(Counter.JOINS);
    }
    if (state == Occupying.JOINING && !isConfirmed() && covered) {
      // Its beacon was not heard, perhaps because others were waiting for the same free slot.
      collide(NodeId.NONE, slot);
    }
    if (missedTurns >= MAX_MISSED_TURNS && state != Paused.PAUSED) {
      neighbours.clear();
      vacate(Listening.SEARCHING, slot);
    }
  }

  /** Decides on the frame after the turn in this slot. Returns its turn, or {@link #STAYS}. */
  long nextTurnSlot(long slot, long frame) {
    if (conflicts.mustYield(frame, neighbours.size() + 1)) {
      vacate(Yielding.MISMATCH, slot);
    } else if (conflicts.hasDuplicateId(frame)) {
      vacate(Yielding.DUPLICATE_ID, slot);
    } else if (hasSlot() && neighbours.size() == 0 && collisions.drawLonelyMove()) {
      vacate(Listening.SEARCHING, slot);
    } else if (hasSlot()) {
      collisions.onFrame();
      return STAYS;
    } else if (slot >= listenUntilSlot) {
      return claim(slot);
    } else {
      if (state == Listening.SEARCHING && choice.isCrowdedOut()) {
        state = Yielding.FULL;
        reporter.event(EventKind.NO_FREE_SLOT, NodeId.NONE);
      }
      if (state != Paused.PAUSED && crowd.rulesOutCrowd(slot)) {
        listenUntilSlot = slot + choice.shorten(listenUntilSlot - slot);
      }
      return Math.min(slot + slots, listenUntilSlot);
    }
    return slot + slots;
  }

  /** Chooses the first firing in the frame after this slot, and returns the next turn. */
  private long claim(long slot) {
    int offset = choice.choose(slot + 1);
    if (offset == SlotChoice.FULL) {
      if (state != Yielding.FULL) {
        reporter.event(EventKind.NO_FREE_SLOT, NodeId.NONE);
      }
      vacate(Yielding.FULL, slot + 1);
    } else if (offset == SlotChoice.COVERED) {
      state = Listening.SEARCHING;
    } else {
      state = Listening.CLAIMING;
      return slot + 1 + offset;
    }
    return slot + slots;
  }

  /** As {@link CrowdWatch#onFiring}. */
  void onFiring(long slot, long slotBefore) {
    crowd.onFiring(slot, slotBefore);
  }

  /** Takes a beacon that echoes this node. */
  void onEchoed() {
    if (hasSlot()) {
      collisions.onEchoed();
      choice.onJoined();
    }
  }

  /** Notes that the successor has echoed this node twice running. */
  void onAccepted(int successorId) {
    if (state == Occupying.JOINING) {
      state = Occupying.JOINED;
      reporter.event(EventKind.JOINED, successorId);
    }
  }

  /** Takes a beacon with this node's own ID. */
  void onDuplicateId(Beacon beacon, long slot, long frame) {
    reporter.event(EventKind.DUPLICATE_ID, beacon.id);
    if (!beacon.goodbye && !outranks(beacon)) {
      conflicts.onDuplicateId(frame);
      vacate(Yielding.DUPLICATE_ID, slot);
    }
  }

  /** Takes a beacon that was sent in this node's own slot. */
  void onSlotShared(Beacon beacon, long slot) {
    // A node that had to fall silent to hear the newcomer has waited for it to go in vain.
    boolean waitedInVain = lastFiring == Firing.SILENT;
    if (!outranks(beacon) || waitedInVain) {
      collide(beacon.id, slot);
    }
  }

  /** An established node leaves it to a newcomer to hear it and go. */
  private boolean outranks(Beacon beacon) {
    return isConfirmed() && !beacon.confirmed;
  }

  /**
   * Weighs the echo in a beacon from between two of this node's firings.
   *
   * @param overlooked whether it should have been of this node, but is of another
   */
  void onEcho(Beacon beacon, Neighbour sender, boolean overlooked, long slot) {
    if (collisions.onAnyEcho(beacon.echo == NodeId.NONE, neighbours, sender)
        || (overlooked && collisions.onOverlooked(neighbours, sender))) {
      collide(NodeId.NONE, slot);
    }
  }

  private void collide(int peerId, long slot) {
    reporter.count(Counter.COLLISIONS);
    reporter.event(EventKind.COLLISION, peerId);
    choice.onCollision();
    vacate(Listening.SEARCHING, slot);
  }

  /** Gives up any slot, and listens from this one on. */
  private void vacate(JoinState silent, long slot) {
    state = silent;
    collisions.reset();
    crowd.beginAnew(slot);
    onVacated.run();
    listenUntilSlot = slot + choice.drawListenSlots();
  }
}
