package org.d3sync.internal.mac.mesh;

import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.Alarm;
import org.d3sync.internal.mac.ConflictTable;
import org.d3sync.internal.mac.Heard;
import org.d3sync.internal.mac.MacView;
import org.d3sync.internal.mac.MeshView;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.mac.Weight;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.report.Reporter;
import org.jspecify.annotations.Nullable;

/** The mesh as one node saw it when its last frame began. */
final class MeshStatus implements MacView, MeshView {
  private static final int LONELY_FRAMES = 8;

  /** Two rounds of quiet cells, and time for a neighbour with many others to name this node. */
  private static final int UNNAMED_BEACONS = 64;

  /** A node is settled once it and its gaps have moved by no more than the dither for so long. */
  private static final int STILL_FRAMES = 8;

  private static final int MAX_STILL_FRAMES = Integer.MAX_VALUE - 1;

  private final int slots;
  private final TwoHopTable table;
  private final MeshClock clock;
  private final ConflictTable strangers;
  private final ChannelCounts channels;
  private final Reporter reporter;
  private final Alarm alarm;
  private final List<KnownNode> conflicts = new ArrayList<>();
  private final List<KnownNode> neighbours = new ArrayList<>();

  private int position;
  private int frameNumber;
  private long frameStartNanos;
  private int epoch;
  private int before;
  private int after;
  private int weight = Weight.MIN;
  private boolean joined;
  private int stillFrames;
  private int lonelyFrames;
  private long edgeErrorNanos;
  private long risingEdgeErrorNanos;

  MeshStatus(
      int slots,
      TwoHopTable table,
      MeshClock clock,
      ConflictTable strangers,
      ChannelCounts channels,
      Reporter reporter) {
    this.channels = channels;
    this.slots = slots;
    this.table = table;
    this.clock = clock;
    this.strangers = strangers;
    this.reporter = reporter;
    alarm = new Alarm(reporter);
  }

  void onEdgeError(long errorNanos) {
    risingEdgeErrorNanos = Math.max(risingEdgeErrorNanos, Math.abs(errorNanos));
  }

  /**
   * Takes the plan of the frame that begins in this slot, after which the node moves by so many
   * cells.
   */
  void onFrame(
      Phase phase,
      long frameSlot,
      int ownPosition,
      int moveCells,
      int ownWeight,
      ConflictSurvey survey) {
    boolean wasSettled = isSettled();
    boolean still = moveCells <= 1 && !survey.hasClash();
    joined = phase == Phase.JOINED;
    stillFrames = joined && still ? Math.min(stillFrames + 1, MAX_STILL_FRAMES) : 0;
    position = ownPosition;
    frameNumber = clock.frameNumber(frameSlot);
    frameStartNanos = clock.edgeNanos(frameSlot);
    epoch = clock.epoch();
    weight = ownWeight;
    before = phase.fires() ? survey.before : 0;
    after = phase.fires() ? survey.after : 0;
    edgeErrorNanos = risingEdgeErrorNanos;
    risingEdgeErrorNanos = 0;
    list();
    lonelyFrames =
        neighbours.isEmpty() && phase.fires() ? Math.min(lonelyFrames + 1, lonelyLimitFrames()) : 0;
    judgeLinks(phase);
    if (wasSettled != isSettled()) {
      reporter.event(isSettled() ? EventKind.MESH_SETTLED : EventKind.UNSETTLED, NodeId.NONE);
    }
  }

  private void list() {
    conflicts.clear();
    neighbours.clear();
    for (int i = 0; i < table.size(); i++) {
      KnownNode node = table.get(i);
      if (node.conflicts()) {
        conflicts.add(node);
      }
      if (node.isNeighbour()) {
        int at = neighbours.size();
        while (at > 0 && offset(neighbours.get(at - 1)) > offset(node)) {
          at--;
        }
        neighbours.add(at, node);
      }
    }
  }

  private int offset(KnownNode node) {
    return Math.floorMod(node.position - position, slots);
  }

  private void judgeLinks(Phase phase) {
    if (isLonely()) {
      alarm.raise(EventKind.HEARS_NOBODY, NodeId.NONE);
    } else if (table.hasOverflowed()) {
      alarm.raise(EventKind.TOO_MANY_NODES, NodeId.NONE);
    } else if (phase.fires() && isIgnoredFor(UNNAMED_BEACONS)) {
      alarm.raise(EventKind.NOT_NAMED, neighbours.get(0).id);
    } else {
      judgeInterference();
    }
  }

  private void judgeInterference() {
    for (int i = 0; i < neighbours.size(); i++) {
      if (neighbours.get(i).link.staysDrowned()) {
        alarm.raise(EventKind.INTERFERENCE, neighbours.get(i).id);
        return;
      }
    }
    alarm.clear();
  }

  /**
   * Returns a neighbour that is heard well but does not hear this node, and has sent more than the
   * one number of beacons without naming it and at most the other; or {@link NodeId#NONE}. If
   * nobody names the node, any neighbour with more than the first number will do. Several take
   * turns.
   */
  int ignorerId(int leastBeacons, int mostBeacons) {
    boolean isNamedByNone = isNamedByNone();
    for (int i = 0; i < neighbours.size(); i++) {
      KnownNode node = neighbours.get((int) ((table.frame() + i) % neighbours.size()));
      int beacons = node.link.beaconsSinceNamed;
      if (node.link.returnQuality == Report.GONE
          && beacons > leastBeacons
          && (isNamedByNone || (beacons <= mostBeacons && node.quality() >= Report.GOOD_QUALITY))) {
        return node.id;
      }
    }
    return NodeId.NONE;
  }

  /** Returns whether no neighbour names the node, and one has sent so many beacons meanwhile. */
  private boolean isIgnoredFor(int beacons) {
    return isNamedByNone() && ignorerId(beacons, Integer.MAX_VALUE) != NodeId.NONE;
  }

  /** Returns whether the node has neighbours, and none of them says that it hears this one. */
  boolean isNamedByNone() {
    for (int i = 0; i < neighbours.size(); i++) {
      if (neighbours.get(i).link.returnQuality != Report.GONE) {
        return false;
      }
    }
    return !neighbours.isEmpty();
  }

  boolean isLonely() {
    return lonelyFrames == lonelyLimitFrames();
  }

  /**
   * A node that hops by another numbering is heard on the right channel only, and between two hops.
   */
  private int lonelyLimitFrames() {
    return LONELY_FRAMES * (2 * channels.channels() - 1);
  }

  @Override
  public boolean isSettled() {
    return stillFrames >= STILL_FRAMES;
  }

  @Override
  public Alarm alarm() {
    return alarm;
  }

  @Override
  public @Nullable EventKind mismatch() {
    return strangers.mismatch();
  }

  @Override
  public long edgeErrorNanos() {
    return edgeErrorNanos;
  }

  @Override
  public int gapBefore() {
    return before;
  }

  @Override
  public int gapAfter() {
    return after;
  }

  @Override
  public int neighbours() {
    return neighbours.size();
  }

  @Override
  public Heard neighbour(int index) {
    return neighbours.get(index);
  }

  @Override
  public int offsetSlots(int index) {
    return offset(neighbours.get(index));
  }

  @Override
  public int silentFrames(int index) {
    return table.missedFrames(neighbours.get(index));
  }

  @Override
  public MeshView mesh() {
    return this;
  }

  @Override
  public int frameNumber() {
    return frameNumber;
  }

  @Override
  public int position() {
    return clock.commonPosition(position);
  }

  @Override
  public int windowSlots() {
    return joined ? after : 0;
  }

  @Override
  public int weight() {
    return weight;
  }

  @Override
  public int stillFrames() {
    return stillFrames;
  }

  @Override
  public int conflicts() {
    return conflicts.size();
  }

  @Override
  public int conflictId(int index) {
    return conflicts.get(index).id;
  }

  @Override
  public int conflictPosition(int index) {
    return clock.commonPosition(conflicts.get(index).position);
  }

  @Override
  public int missedFrames(int index) {
    return table.missedFrames(conflicts.get(index));
  }

  @Override
  public boolean seemsDead(int index) {
    KnownNode node = conflicts.get(index);
    return node.heard.seemsDead(table.missedFrames(node));
  }

  @Override
  public long frameStartNanos() {
    return frameStartNanos;
  }

  @Override
  public double stretch() {
    return clock.stretch();
  }

  @Override
  public int epoch() {
    return epoch;
  }

  @Override
  public long beaconsHeardOn(int channel) {
    return channels.total(channel);
  }

  @Override
  public boolean isBad(int channel) {
    return channels.isBad(channel);
  }

  @Override
  public double lossOn(int channel) {
    return channels.lossShare(channel);
  }

  @Override
  public boolean isGoodLink(int index) {
    KnownNode node = conflicts.get(index);
    return Math.min(node.quality(), node.link.returnQuality) >= Report.GOOD_QUALITY;
  }

  @Override
  public boolean hearsWell(int neighbourIndex, int otherIndex) {
    KnownNode relay = conflicts.get(neighbourIndex);
    KnownNode other = conflicts.get(otherIndex);
    return relay.isNeighbour()
        && ((other.relays & other.goodRelays) >> relay.neighbourIndex & 1) != 0;
  }

  @Override
  public int conflictWeight(int index) {
    return conflicts.get(index).weight;
  }

  @Override
  public double deliveryFrom(int index) {
    return conflicts.get(index).isNeighbour() ? conflicts.get(index).heard.delivery() : 0;
  }

  @Override
  public double deliveryTo(int index) {
    return (double) conflicts.get(index).link.returnQuality / Report.BEST_QUALITY;
  }
}
