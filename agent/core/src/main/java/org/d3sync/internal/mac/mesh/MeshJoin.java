package org.d3sync.internal.mac.mesh;

import java.util.random.RandomGenerator;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.ConflictTable;
import org.d3sync.internal.mac.MacContext;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.mac.mesh.MeshJoinState.Full;
import org.d3sync.internal.mac.mesh.MeshJoinState.Joined;
import org.d3sync.internal.mac.mesh.MeshJoinState.Joining;
import org.d3sync.internal.mac.mesh.MeshJoinState.Listening;
import org.d3sync.internal.mac.mesh.MeshJoinState.Silent;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.report.Reporter;

/** Where a node stands with the mesh, and the one place that changes that. */
final class MeshJoin {
  /** What {@link #resolve} returns if the node need not move. */
  static final int STAYS = -1;

  /** Longer than any timeout, so that a clash with a node that has yielded ends first. */
  private static final int MAX_CLASH_FRAMES = 150;

  private static final int MAX_RETRY_FRAMES = 16;

  private final int id;
  private final int slots;
  private final Placement placement;
  private final ConflictTable strangers;
  private final RandomGenerator random;
  private final Reporter reporter;

  private MeshJoinState state;

  private int clashFrames;

  /** It listens from slot 0 on: the longer, the more channels a neighbour may be on. */
  MeshJoin(MacContext node, int slots, int channels, Placement placement, ConflictTable strangers) {
    id = node.id();
    random = node.random();
    reporter = node.reporter();
    this.slots = slots;
    this.placement = placement;
    this.strangers = strangers;
    state = new Listening((long) slots * (channels + random.nextInt(channels + 1)));
  }

  Phase phase() {
    return state.phase();
  }

  boolean isJoined() {
    return state == Joined.JOINED;
  }

  void pause() {
    state = Silent.PAUSED;
  }

  void claim() {
    state = Joining.UNSURE;
    clashFrames = 0;
  }

  /**
   * Says that the node has found a mesh's channels in this slot, and now needs a frame to hear all
   * of it.
   */
  void onFirstHop(long slot) {
    if (state instanceof Listening) {
      state = new Listening(slot + slots);
    }
  }

  /** Falls silent for a node with other settings or the same ID, or ends such a silence. */
  void weighStrangers(long frame, int ownGroup) {
    if (state == Silent.PAUSED) {
      return;
    }
    boolean mismatch = strangers.mustYield(frame, ownGroup);
    if (strangers.hasDuplicateId(frame)) {
      state = Silent.DUPLICATE_ID;
    } else if (mismatch) {
      state = Silent.MISMATCH;
    } else if (state instanceof Silent) {
      state = new Listening(Long.MIN_VALUE);
    }
  }

  /** Of two nodes with one ID, one that has joined keeps it against one that has not. */
  void onOwnId(MeshBeacon twin, long frame) {
    reporter.event(EventKind.DUPLICATE_ID, id);
    boolean yields =
        !phase().fires() || (twin.joined == isJoined() ? random.nextBoolean() : twin.joined);
    if (yields && !twin.goodbye) {
      strangers.onDuplicateId(frame);
    }
  }

  /**
   * For a node without a cell, as a frame begins in this slot. Returns its position, or {@link
   * #STAYS}.
   */
  int seek(long slot) {
    boolean isDue =
        (state instanceof Listening listening && slot >= listening.untilSlot())
            || (state instanceof Full full && slot >= full.untilSlot());
    if (!isDue) {
      return STAYS;
    }
    int position = takeGap();
    if (position == STAYS) {
      becomeFull(slot);
    }
    return position;
  }

  /**
   * The wait is random, so that the nodes that are left over do not all take a freed cell at once.
   */
  private void becomeFull(long slot) {
    if (!(state instanceof Full)) {
      reporter.event(EventKind.NO_FREE_SLOT, NodeId.NONE);
    }
    state = new Full(slot + (long) slots * (1 + random.nextInt(MAX_RETRY_FRAMES)));
  }

  /** For a node that fires: joins in the third calm frame in a row. */
  void onFrame(ConflictSurvey survey, boolean alone) {
    clashFrames = survey.hasClash() ? clashFrames + 1 : 0;
    if (alone) {
      state = Joining.UNSURE;
    } else if (state instanceof Joining joining) {
      state = survey.hasClash() || survey.awaitsNaming ? Joining.UNSURE : afterCalmFrame(joining);
      if (isJoined()) {
        reporter.count(Counter.JOINS);
        reporter.event(EventKind.JOINED, NodeId.NONE);
      }
    }
  }

  private static MeshJoinState afterCalmFrame(Joining joining) {
    return switch (joining) {
      case UNSURE -> Joining.CALM_ONCE;
      case CALM_ONCE -> Joining.CALM_TWICE;
      case CALM_TWICE -> Joined.JOINED;
    };
  }

  /** Begins to join in a wide gap. Returns the position, or {@link #STAYS} without room. */
  int takeGap() {
    int position = placement.choose();
    if (position == Placement.NO_ROOM) {
      return STAYS;
    }
    claim();
    return position;
  }

  /**
   * Leaves a cell that another node has too, with a chance of a half, so that not both do. Returns
   * the new position, or {@link #STAYS}. A node that finds no room may be {@link Phase#FULL}
   * afterwards.
   */
  int resolve(ConflictSurvey survey, int position, long slot) {
    boolean troubled = survey.hasClash() || (survey.seemsUnheard && !isJoined());
    if (!troubled || random.nextBoolean()) {
      return STAYS;
    }
    int next =
        survey.after > 1
            ? (position + 1 + random.nextInt(Math.max(1, survey.after / 2))) % slots
            : placement.choose();
    boolean keepsCell =
        next == Placement.NO_ROOM
            && (!survey.hasClash()
                || (isJoined()
                    && !survey.isUnnamed
                    && id < survey.clashId
                    && clashFrames < MAX_CLASH_FRAMES));
    if (keepsCell) {
      return STAYS;
    }
    if (survey.hasClash()) {
      reporter.count(Counter.COLLISIONS);
      reporter.event(EventKind.COLLISION, survey.clashId);
    }
    if (next == Placement.NO_ROOM) {
      becomeFull(slot);
      return position;
    }
    if (survey.after == 1) {
      claim();
    }
    return next;
  }
}
