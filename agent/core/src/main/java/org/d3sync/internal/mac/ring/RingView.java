package org.d3sync.internal.mac.ring;

import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.Alarm;
import org.d3sync.internal.mac.ConflictTable;
import org.d3sync.internal.mac.MacView;
import org.d3sync.internal.mac.neighbour.Neighbour;
import org.d3sync.internal.mac.neighbour.NeighbourTable;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.report.Reporter;
import org.jspecify.annotations.Nullable;

/** The ring as one node heard it in its last frame. */
final class RingView implements MacView {
  private static final int LONELY_FRAMES = 8;

  private final int slots;
  private final NeighbourTable neighbours;
  private final ConflictTable conflicts;
  private final Reporter reporter;
  private final Alarm alarm;
  private long ownSlot;
  private int lastNeighbours;
  private boolean firing;
  private boolean settled;
  private long lonelyFrames;
  private long edgeErrorNanos;
  private long risingEdgeErrorNanos;

  RingView(int slots, NeighbourTable neighbours, ConflictTable conflicts, Reporter reporter) {
    this.conflicts = conflicts;
    this.slots = slots;
    this.neighbours = neighbours;
    this.reporter = reporter;
    alarm = new Alarm(reporter);
  }

  void onEdgeError(long errorNanos) {
    risingEdgeErrorNanos = Math.max(risingEdgeErrorNanos, Math.abs(errorNanos));
  }

  /** Closes a frame. The table must be sorted from {@code slot}. */
  void endFrame(long lastSlot, long slot, boolean firing) {
    this.firing = firing;
    ownSlot = slot;
    edgeErrorNanos = risingEdgeErrorNanos;
    risingEdgeErrorNanos = 0;
    boolean wasSettled = settled && lastNeighbours == neighbours.size();
    lastNeighbours = neighbours.size();
    setSettled(firing && Fairness.isSettled(neighbours, slots, lastSlot, slot, wasSettled));
    lonelyFrames = lastNeighbours > 0 ? 0 : firing ? lonelyFrames + 1 : lonelyFrames;
  }

  /**
   * Raises or clears the alarm, after {@link #endFrame}.
   *
   * @param unheardId a node that others hear and this one does not, or {@link NodeId#NONE}
   * @param ignored whether others have long been ignoring this node's beacons
   */
  void judgeLinks(int unheardId, boolean ignored) {
    if (lonelyFrames >= LONELY_FRAMES) {
      alarm.raise(EventKind.HEARS_NOBODY, NodeId.NONE);
    } else if (unheardId != NodeId.NONE) {
      alarm.raise(EventKind.HIDDEN_NODE, unheardId);
    } else if (ignored && neighbours.size() > 0) {
      alarm.raise(EventKind.NOT_HEARD, neighbours.get(0).id);
    } else {
      alarm.clear();
    }
  }

  void vacate() {
    firing = false;
    setSettled(false);
  }

  private void setSettled(boolean now) {
    if (settled != now) {
      settled = now;
      reporter.event(now ? EventKind.SETTLED : EventKind.UNSETTLED, NodeId.NONE);
    }
  }

  @Override
  public boolean isSettled() {
    return settled;
  }

  @Override
  public Alarm alarm() {
    return alarm;
  }

  @Override
  public @Nullable EventKind mismatch() {
    return conflicts.mismatch();
  }

  @Override
  public long edgeErrorNanos() {
    return edgeErrorNanos;
  }

  @Override
  public int gapBefore() {
    return !firing ? 0 : neighbours() == 0 ? slots : slots - offsetSlots(neighbours() - 1);
  }

  @Override
  public int gapAfter() {
    return !firing ? 0 : neighbours() == 0 ? slots : offsetSlots(0);
  }

  @Override
  public int neighbours() {
    return neighbours.size();
  }

  @Override
  public Neighbour neighbour(int index) {
    return neighbours.get(index);
  }

  @Override
  public int offsetSlots(int index) {
    return neighbours.offset(neighbour(index), ownSlot);
  }

  @Override
  public int silentFrames(int index) {
    return neighbours.silentFrames(neighbour(index), ownSlot);
  }
}
