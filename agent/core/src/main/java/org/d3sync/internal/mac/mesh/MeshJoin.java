package org.d3sync.internal.mac.mesh;

import java.util.random.RandomGenerator;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.ConflictTable;
import org.d3sync.internal.mac.MacContext;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.report.Reporter;

/** Where a node stands with the mesh, and the one place that changes that. */
final class MeshJoin {
  /** What {@link #resolve} returns if the node need not move. */
  static final int STAYS = -1;

  private static final int CALM_FRAMES = 3;

  /** Longer than any timeout, so that a clash with a node that has yielded ends first. */
  private static final int MAX_CLASH_FRAMES = 150;

  private static final int MAX_RETRY_FRAMES = 16;

  private final int id;
  private final int slots;
  private final Placement placement;
  private final ConflictTable strangers;
  private final RandomGenerator random;
  private final Reporter reporter;

  private Phase phase = Phase.LISTENING;
  private int waitFrames;
  private int calmFrames;
  private int clashFrames;

  MeshJoin(MacContext node, int slots, Placement placement, ConflictTable strangers) {
    id = node.id();
    random = node.random();
    reporter = node.reporter();
    this.slots = slots;
    this.placement = placement;
    this.strangers = strangers;
  }

  Phase phase() {
    return phase;
  }

  boolean isJoined() {
    return phase == Phase.JOINED;
  }

  void pause() {
    phase = Phase.PAUSED;
  }

  void claim() {
    phase = Phase.JOINING;
    calmFrames = 0;
    clashFrames = 0;
  }

  /** Falls silent for a node with other settings or the same ID, or ends such a silence. */
  void weighStrangers(long frame, int ownGroup) {
    if (phase == Phase.PAUSED) {
      return;
    }
    boolean mismatch = strangers.mustYield(frame, ownGroup);
    if (strangers.hasDuplicateId(frame)) {
      phase = Phase.DUPLICATE_ID;
    } else if (mismatch) {
      phase = Phase.MISMATCH;
    } else if (phase == Phase.DUPLICATE_ID || phase == Phase.MISMATCH) {
      phase = Phase.LISTENING;
    }
  }

  /** Of two nodes with one ID, one that has joined keeps it against one that has not. */
  void onOwnId(MeshBeacon twin, long frame) {
    reporter.event(EventKind.DUPLICATE_ID, id);
    boolean yields =
        !phase.fires() || (twin.joined == isJoined() ? random.nextBoolean() : twin.joined);
    if (yields && !twin.goodbye) {
      strangers.onDuplicateId(frame);
    }
  }

  /** For a node without a slot. Returns the position that it takes, or {@link #STAYS}. */
  int seek() {
    if ((phase != Phase.LISTENING && phase != Phase.FULL) || waitFrames-- > 0) {
      return STAYS;
    }
    int position = placement.choose();
    if (position == Placement.NO_ROOM) {
      becomeFull();
      return STAYS;
    }
    claim();
    return position;
  }

  /**
   * The wait is random, so that the nodes that are left over do not all take a freed slot at once.
   */
  private void becomeFull() {
    if (phase != Phase.FULL) {
      reporter.event(EventKind.NO_FREE_SLOT, NodeId.NONE);
    }
    phase = Phase.FULL;
    waitFrames = random.nextInt(MAX_RETRY_FRAMES);
  }

  /** For a node that fires: joins once all has been calm for long enough. */
  void onTurn(ConflictSurvey survey, boolean alone) {
    clashFrames = survey.hasClash() ? clashFrames + 1 : 0;
    boolean calm = !survey.hasClash() && !survey.awaitsNaming && !alone;
    calmFrames = calm ? Math.min(calmFrames + 1, CALM_FRAMES) : 0;
    if (alone) {
      phase = Phase.JOINING;
    } else if (calmFrames == CALM_FRAMES && !isJoined()) {
      phase = Phase.JOINED;
      reporter.count(Counter.JOINS);
      reporter.event(EventKind.JOINED, NodeId.NONE);
    }
  }

  /**
   * Leaves a slot that another node has too, with a chance of a half, so that not both do. Returns
   * the new position, or {@link #STAYS}. A node that finds no room may be {@link Phase#FULL}
   * afterwards.
   */
  int resolve(ConflictSurvey survey, int position) {
    boolean troubled = survey.hasClash() || (survey.seemsUnheard && !isJoined());
    if (!troubled || random.nextBoolean()) {
      return STAYS;
    }
    int next =
        survey.after > 1
            ? (position + 1 + random.nextInt(Math.max(1, survey.after / 2))) % slots
            : placement.choose();
    boolean keepsSlot =
        next == Placement.NO_ROOM
            && (!survey.hasClash()
                || (isJoined()
                    && !survey.isUnnamed
                    && id < survey.clashId
                    && clashFrames < MAX_CLASH_FRAMES));
    if (keepsSlot) {
      return STAYS;
    }
    if (survey.hasClash()) {
      reporter.count(Counter.COLLISIONS);
      reporter.event(EventKind.COLLISION, survey.clashId);
    }
    if (next == Placement.NO_ROOM) {
      becomeFull();
      return position;
    }
    if (survey.after == 1) {
      claim();
    }
    return next;
  }
}
