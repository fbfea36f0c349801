package org.d3sync.internal.mac.ring;

import java.util.random.RandomGenerator;
import org.d3sync.internal.mac.neighbour.LossRuns;
import org.d3sync.internal.mac.neighbour.Neighbour;
import org.d3sync.internal.mac.neighbour.NeighbourTable;

/**
 * Whether others hear this node in its slot. Two nodes in one slot cannot hear each other, so only
 * the echoes in the others' beacons, or leaving out a beacon to listen, can tell them.
 */
final class CollisionDetector {
  private static final int NEWCOMER_STRIKES = 2;
  private static final int NEWCOMER_UNECHOED_FRAMES = 2;
  private static final int CONFIRMED_UNECHOED_FRAMES = 16;

  /** Below one, so that of two nodes in a slot one tends to stay. */
  private static final double LEAVE_CHANCE = 0.6;

  private static final double LISTEN_CHANCE = 0.4;

  /** A node that has listened this long in vain is alone or deaf, and should mostly fire. */
  private static final int EAGER_FRAMES = 48;

  private static final double IDLE_LISTEN_CHANCE = 0.08;

  private static final int MAX_DOUBLINGS = 20;

  /** Loss of 30 % explains so many frames without an echo about once in 10¹². */
  private static final int ALARM_FRAMES = 24;

  /** A node that has fired this long without hearing anybody tries another slot. */
  private static final int LONELY_FRAMES = 12;

  private static final int LONELY_MOVES = 2;

  private final RandomGenerator random;

  /** Of the node's own beacons, as the echoes show them. */
  private final LossRuns ownRuns = new LossRuns();

  private boolean confirmed;
  private int strikes;
  private long unechoedFrames;
  private int emptyEchoes;
  private int leavesOnEmptyEchoes;

  /** Frames in which a due echo did not come, in whatever slot, since the last that did. */
  private int ignoredFrames;

  private int lonelyMovesLeft = LONELY_MOVES;

  CollisionDetector(RandomGenerator random) {
    this.random = random;
  }

  void reset() {
    confirmed = false;
    strikes = 0;
    unechoedFrames = 0;
    emptyEchoes = 0;
  }

  boolean isConfirmed() {
    return confirmed;
  }

  void onEchoed() {
    if (confirmed) {
      ownRuns.heardAfter(ignoredFrames);
    }
    ignoredFrames = 0;
    lonelyMovesLeft = 0;
    reset();
    confirmed = true;
    leavesOnEmptyEchoes = 0;
  }

  /**
   * Notes whether a beacon echoes anybody at all. Returns whether to give up the slot.
   *
   * <p>One node's empty echoes prove nothing. But if all that this node hears are empty, it may be
   * one of many that hear the same single node and have all moved to the slot opposite, too many
   * for listening to part. That node may also just be deaf, so each try waits twice as long.
   */
  boolean onAnyEcho(boolean empty, NeighbourTable neighbours, Neighbour sender) {
    emptyEchoes = empty ? emptyEchoes + 1 : 0;
    if (!timesOut(neighbours, sender, emptyEchoes >> (1 + leavesOnEmptyEchoes))
        || random.nextDouble() >= LEAVE_CHANCE) {
      return false;
    }
    leavesOnEmptyEchoes = Math.min(leavesOnEmptyEchoes + 1, MAX_DOUBLINGS);
    return true;
  }

  /** Notes that the next node heard someone else last. Returns whether to give up the slot. */
  boolean onOverlooked(NeighbourTable neighbours, Neighbour witness) {
    strikes++;
    return (confirmed ? timesOut(neighbours, witness, strikes) : strikes >= NEWCOMER_STRIKES)
        && random.nextDouble() < LEAVE_CHANCE;
  }

  private boolean timesOut(NeighbourTable neighbours, Neighbour witness, int misses) {
    return neighbours.timesOut(witness, misses) && ownRuns.timesOut(misses);
  }

  /** Notes that the next node should have echoed this one, and echoed another or nobody. */
  void onIgnored() {
    ignoredFrames = Math.min(ignoredFrames + 1, LossRuns.MAX_TIMEOUT_FRAMES);
  }

  /** Returns whether no loss explains how long others have been ignoring this node. */
  boolean isUnheard() {
    return ignoredFrames >= ALARM_FRAMES && ownRuns.timesOut(ignoredFrames);
  }

  /**
   * Decides whether a node that hears nobody gives up its slot. Many nodes in one slot are all in
   * that state, and listening cannot part them, since it takes all but one to be silent at once. A
   * deaf node is too, and disturbs the ring with each move, so the moves are few.
   */
  boolean drawLonelyMove() {
    if (lonelyMovesLeft == 0
        || unechoedFrames < LONELY_FRAMES
        || random.nextDouble() >= LEAVE_CHANCE) {
      return false;
    }
    lonelyMovesLeft--;
    return true;
  }

  void onFrame() {
    unechoedFrames++;
  }

  /** Decides whether to leave out the coming beacon and listen. */
  boolean drawListen() {
    long overdueFrames =
        unechoedFrames - (confirmed ? CONFIRMED_UNECHOED_FRAMES : NEWCOMER_UNECHOED_FRAMES);
    return overdueFrames >= 0
        && random.nextDouble()
            < (overdueFrames < EAGER_FRAMES ? LISTEN_CHANCE : IDLE_LISTEN_CHANCE);
  }
}
