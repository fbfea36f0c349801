package org.d3sync.internal.mac.mesh;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.d3sync.internal.mac.neighbour.NeighbourTable;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.report.Reporter;
import org.jspecify.annotations.Nullable;

/** The nodes that this one hears, and those that they hear. */
final class TwoHopTable {
  /** One for each bit of {@link KnownNode#relays}. */
  static final int MAX_NEIGHBOURS = Long.SIZE;

  static final int MAX_KNOWN = 256;

  private static final int FOUND_REPEATS = 4;
  private static final int MOVED_REPEATS = 2;
  private static final int GONE_REPEATS = 3;

  /** A relay has stopped naming a node after so many beacons for each neighbour that it has. */
  private static final int UNNAMED_BEACONS = 12;

  private static final int OVERFLOW_MEMORY_FRAMES = 64;

  /**
   * A dead neighbour's cells stay its own for at least so long. To be wrong costs a route little,
   * but makes windows overlap.
   */
  private static final int MIN_RESERVED_FRAMES = 20;

  private final NeighbourTable heard;
  private final int slots;
  private final Reporter reporter;
  private final List<KnownNode> known = new ArrayList<>();
  private final @Nullable KnownNode[] neighbours = new KnownNode[MAX_NEIGHBOURS];

  private long frame;

  /** The first slot of the frame under way. All its beacons count as heard then. */
  private long frameSlot;

  private long changedFrame;
  private long nodesChangedFrame;
  private long overflowUntilFrame;

  TwoHopTable(int slots, Reporter reporter) {
    this.slots = slots;
    heard = new NeighbourTable(slots);
    this.reporter = reporter;
  }

  /** Returns the number of records, of which some no longer {@link KnownNode#conflicts}. */
  int size() {
    return known.size();
  }

  KnownNode get(int index) {
    return known.get(index);
  }

  int degree() {
    return heard.size();
  }

  /** Returns the frames that the table has been told of. */
  long frame() {
    return frame;
  }

  /** Returns the frames since a node came, or a well heard one went, or a weight changed. */
  long unchangedFrames() {
    return frame - changedFrame;
  }

  /** Returns the frames since a node came, or one went that was well heard or two hops away. */
  long sameNodesFrames() {
    return frame - nodesChangedFrame;
  }

  private void markChanged() {
    changedFrame = frame;
    nodesChangedFrame = frame;
  }

  void markReweighed() {
    changedFrame = frame;
  }

  /** Returns whether a node has lately found no room in the table. */
  boolean hasOverflowed() {
    return frame < overflowUntilFrame;
  }

  @Nullable KnownNode find(int id) {
    for (int i = 0; i < known.size(); i++) {
      if (known.get(i).id == id) {
        return known.get(i);
      }
    }
    return null;
  }

  /** Returns the node's record, made if need be, or null if there is no room. */
  private @Nullable KnownNode record(int id) {
    KnownNode node = find(id);
    if (node != null) {
      return node;
    }
    for (int i = 0; known.size() == MAX_KNOWN && i < MAX_KNOWN; i++) {
      if (!known.get(i).conflicts()) {
        known.remove(i);
      }
    }
    if (known.size() == MAX_KNOWN) {
      overflowUntilFrame = frame + OVERFLOW_MEMORY_FRAMES;
      return null;
    }
    node = new KnownNode(id);
    known.add(node);
    markChanged();
    return node;
  }

  /** Notes a beacon in this frame. Returns its sender, or null if there is no room for it. */
  @Nullable KnownNode hear(int id, boolean joined) {
    KnownNode node = record(id);
    if (node == null || (!node.isNeighbour() && !admit(node))) {
      return null;
    }
    node.missedBefore = missedFrames(node);
    node.link.onBeacon(node.missedBefore);
    heard.heard(node.heard, frameSlot, joined);
    return node;
  }

  /** Returns how many whole frames have passed since a neighbour's last beacon. */
  int missedFrames(KnownNode node) {
    return heard.silentFrames(node.heard, frameSlot - slots);
  }

  boolean wasHeardInThisFrame(KnownNode node) {
    return heard.silentFrames(node.heard, frameSlot + slots - 1) == 0;
  }

  /** Has a neighbour named ahead of its turn. */
  void hasNews(KnownNode node) {
    node.news = Math.max(node.news, MOVED_REPEATS);
  }

  private boolean admit(KnownNode node) {
    if (degree() == MAX_NEIGHBOURS) {
      overflowUntilFrame = frame + OVERFLOW_MEMORY_FRAMES;
      return false;
    }
    int index = 0;
    while (neighbours[index] != null) {
      index++;
    }
    neighbours[index] = node;
    heard.readmit(node.heard);
    node.neighbourIndex = index;
    node.news = FOUND_REPEATS;
    node.link.beaconsSinceNamed = 0;
    reporter.event(EventKind.NEIGHBOUR_FOUND, node.id);
    return true;
  }

  /** Takes a node's own word, or the newest that others have of it. */
  void place(KnownNode node, int position, int weight, long changedSlot) {
    if (node.isNeighbour() && (position != node.position || weight != node.weight)) {
      hasNews(node);
    }
    if (weight != node.weight) {
      markReweighed();
    }
    node.position = position;
    node.weight = weight;
    node.changedSlot = changedSlot;
  }

  /** Notes that a neighbour hears a node. Returns that node, or null if there is no room for it. */
  @Nullable KnownNode onNamed(KnownNode relay, int id, int quality) {
    KnownNode node = record(id);
    if (node != null) {
      long bit = 1L << relay.neighbourIndex;
      node.relays |= bit;
      node.goodRelays =
          quality >= Report.GOOD_QUALITY ? node.goodRelays | bit : node.goodRelays & ~bit;
      node.namedAtBeacon[relay.neighbourIndex] = (int) relay.link.beacons();
    }
    return node;
  }

  void onGone(KnownNode relay, int id) {
    KnownNode node = find(id);
    if (node != null) {
      boolean conflicted = node.conflicts();
      node.relays &= ~(1L << relay.neighbourIndex);
      if (conflicted && !node.conflicts()) {
        nodesChangedFrame = frame;
      }
    }
  }

  /** Forgets a neighbour, and all that only it had named. */
  void drop(KnownNode node, EventKind why) {
    for (int i = 0; i < known.size(); i++) {
      known.get(i).relays &= ~(1L << node.neighbourIndex);
    }
    neighbours[node.neighbourIndex] = null;
    heard.remove(node.heard);
    node.neighbourIndex = KnownNode.NOT_HEARD;
    node.link.returnQuality = Report.GONE;
    node.news = GONE_REPEATS;
    if (node.heard.delivery() > 0.5) {
      markChanged();
    }
    reporter.event(why, node.id);
  }

  /** Begins a frame in this slot, and lets go of what has not been heard or named for too long. */
  void onFrame(long slot) {
    frameSlot = slot;
    frame++;
    for (int i = 0; i < known.size(); i++) {
      KnownNode node = known.get(i);
      if (node.isNeighbour()
          && missedFrames(node) >= MIN_RESERVED_FRAMES
          && heard.isGone(node.heard, frameSlot - slots)) {
        drop(node, EventKind.NEIGHBOUR_LOST);
      }
      if (hasStoppedNaming(node.link, node.link.beaconsSinceNamed)) {
        node.link.returnQuality = Report.GONE; // It may have restarted, and so never say "gone".
      }
      forgetSilentRelays(node);
    }
  }

  private void forgetSilentRelays(KnownNode node) {
    for (long left = node.relays; left != 0; left &= left - 1) {
      int index = Long.numberOfTrailingZeros(left);
      HeardLink relay = Objects.requireNonNull(neighbours[index]).link;
      if (hasStoppedNaming(relay, (int) relay.beacons() - node.namedAtBeacon[index])) {
        node.relays &= ~(1L << index);
      }
    }
  }

  private static boolean hasStoppedNaming(HeardLink relay, int beaconsSinceNamed) {
    return beaconsSinceNamed > UNNAMED_BEACONS * Math.max(2, relay.degree);
  }
}
