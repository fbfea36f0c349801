package org.d3sync.internal.routing;

import org.d3sync.internal.mac.MacView;
import org.d3sync.internal.mac.MeshView;
import org.jspecify.annotations.Nullable;

/** The neighbours as of the last turn, and what it costs to send to each. */
final class Links {
  static final int MAX_LINKS = 64;

  /** One transmission. Costs are expected transmissions, in eighths. */
  static final int UNIT = 8;

  static final int UNUSABLE = 0x7F00;

  /** A link this cheap is used without asking for a better way. */
  static final int GOOD = 2 * UNIT;

  /** The least chance that a packet and its answer both arrive. */
  private static final double MIN_ROUND_TRIP = 0.04;

  private static final int FAILED_FRAMES = 32;
  private static final int FAILED_FACTOR = 8;

  private final int ownId;
  private final int[] ids = new int[MAX_LINKS];
  private final int[] costs = new int[MAX_LINKS];
  private final int[] conflictIndexes = new int[MAX_LINKS];
  private final double[] deliveries = new double[MAX_LINKS];
  private final int[] idsBefore = new int[MAX_LINKS];
  private final int[] failedIds = new int[MAX_LINKS];
  private final long[] failedUntilFrames = new long[MAX_LINKS];
  private int size;
  private int failures;
  private long frame;
  private boolean hasNew;
  private @Nullable MeshView mesh;
  private @Nullable MacView ring;

  /** A bit for each link that floods take. */
  private long floodLinks;

  Links(int ownId) {
    this.ownId = ownId;
  }

  void update(MacView view, long newFrame) {
    int sizeBefore = size;
    System.arraycopy(ids, 0, idsBefore, 0, size);
    frame = newFrame;
    mesh = view.mesh();
    ring = mesh == null ? view : null;
    size = 0;
    floodLinks = 0;
    if (mesh != null) {
      readMesh(mesh);
      for (int i = 0; i < size; i++) {
        floodLinks |= hasDetour(mesh, i) ? 0 : 1L << i;
      }
    } else {
      for (; size < Math.min(MAX_LINKS, view.neighbours()); size++) {
        ids[size] = view.neighbour(size).id();
        costs[size] = UNIT;
      }
    }
    hasNew = false;
    for (int i = 0; i < size; i++) {
      hasNew |= indexIn(idsBefore, sizeBefore, ids[i]) < 0 && costs[i] <= 4 * GOOD;
    }
  }

  private void readMesh(MeshView view) {
    for (int i = 0; i < view.conflicts() && size < MAX_LINKS; i++) {
      double roundTrip = view.deliveryFrom(i) * view.deliveryTo(i);
      if (roundTrip >= MIN_ROUND_TRIP && !view.seemsDead(i)) {
        ids[size] = view.conflictId(i);
        costs[size] = (int) Math.round(UNIT / roundTrip);
        deliveries[size] = view.deliveryFrom(i);
        conflictIndexes[size++] = i;
      }
    }
  }

  private static int indexIn(int[] values, int count, int value) {
    for (int i = 0; i < count; i++) {
      if (values[i] == value) {
        return i;
      }
    }
    return -1;
  }

  /** Returns whether messages are relayed. In a ring every node is a neighbour. */
  boolean isMesh() {
    return mesh != null;
  }

  /** Returns whether a link has come up that may want this node's routes. */
  boolean hasNew() {
    return hasNew;
  }

  int size() {
    return size;
  }

  int id(int index) {
    return ids[index];
  }

  int costOf(int id) {
    if (ring != null) {
      return isInRing(ring, id) ? UNIT : UNUSABLE;
    }
    int index = indexIn(ids, size, id);
    if (index < 0) {
      return UNUSABLE;
    }
    return hasFailed(id) ? FAILED_FACTOR * costs[index] : costs[index];
  }

  private static boolean isInRing(MacView view, int id) {
    for (int i = 0; i < view.neighbours(); i++) {
      if (view.neighbour(i).id() == id) {
        return true;
      }
    }
    return false;
  }

  /** Returns the share of a neighbour's beacons that arrive, in percent; 0 if it is none. */
  int deliveryPercentOf(int id) {
    for (int i = 0; ring != null && i < ring.neighbours(); i++) {
      if (ring.neighbour(i).id() == id) {
        return (int) Math.round(100 * (1 - ring.neighbour(i).lossShare()));
      }
    }
    int index = ring == null ? indexIn(ids, size, id) : -1;
    return index < 0 ? 0 : (int) Math.round(100 * deliveries[index]);
  }

  /** Makes a link dear for a while, after a neighbour has not answered on it. */
  void onFailure(int id) {
    int index = indexIn(failedIds, MAX_LINKS, id);
    index = index >= 0 ? index : Math.floorMod(failures++, MAX_LINKS);
    failedIds[index] = id;
    failedUntilFrames[index] = frame + FAILED_FRAMES;
  }

  boolean hasFailed(int id) {
    int index = indexIn(failedIds, MAX_LINKS, id);
    return index >= 0 && frame < failedUntilFrames[index];
  }

  /**
   * Returns whether a flood needs this link. It does not if a third node has good links to both
   * ends, and either this link is poor or the third has the lowest ID. That keeps the mesh
   * connected.
   */
  boolean carriesFloods(int index) {

    return (floodLinks >> index & 1) != 0;
  }

  private boolean hasDetour(MeshView view, int index) {
    boolean poor = !view.isGoodLink(conflictIndexes[index]);
    for (int third = 0; third < size; third++) {
      boolean ranksFirst = poor || ids[third] < Math.min(ownId, ids[index]);
      if (third != index
          && ranksFirst
          && view.isGoodLink(conflictIndexes[third])
          && view.hearsWell(conflictIndexes[third], conflictIndexes[index])
          && (poor || view.hearsWell(conflictIndexes[index], conflictIndexes[third]))) {
        return true;
      }
    }
    return false;
  }
}
