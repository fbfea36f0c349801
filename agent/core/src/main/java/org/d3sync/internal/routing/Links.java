package org.d3sync.internal.routing;

import org.d3sync.internal.mac.MacView;
import org.d3sync.internal.mac.MeshView;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Transport;
import org.jspecify.annotations.Nullable;

/** The neighbours as of the last frame, and what it costs to send to each. */
final class Links {
  /** A way need not be the shortest, so it may be longer than a mesh is across. */
  private static final int MAX_WAY_HOPS = 2 * Message.MAX_HOPS;

  static final int MAX_LINKS = 64;

  /** One transmission. Costs are expected transmissions, in eighths. */
  static final int UNIT = 8;

  static final int UNUSABLE = 0x7F00;

  /** A link this cheap is used without asking for a better way. */
  static final int GOOD = 2 * UNIT;

  /** A link this cheap is worth telling of all routes as soon as it comes up. */
  private static final int FAIR = 4 * GOOD;

  /** The least chance that a packet and its answer both arrive. */
  private static final double MIN_ROUND_TRIP = 0.04;

  /** A silence counts once loss would explain it this rarely, and after at least so many tries. */
  private static final double SILENCE_BY_CHANCE = 1e-3;

  private static final int LEAST_SILENT_TRIES = 3;

  /** A neighbour whose beacons still come may only lack the airtime to answer. */
  private static final int SILENT_FRAMES_WITH_BEACONS = 12;

  private static final int SILENT_FACTOR = 8;

  private final int ownId;
  private final Transport transport;
  private final int[] ids = new int[MAX_LINKS];
  private final int[] costs = new int[MAX_LINKS];
  private final int[] conflictIndexes = new int[MAX_LINKS];
  private final double[] deliveries = new double[MAX_LINKS];
  private final int[] fairIdsBefore = new int[MAX_LINKS];
  private int size;
  private boolean hasNew;

  /** Only in a ring, which may have more neighbours than are listed here. */
  private @Nullable MacView ring;

  /** A bit for each link that floods take. */
  private long floodLinks;

  /** A bit for each link of a mesh whose far end has stopped answering. */
  private long silentLinks;

  Links(int ownId, Transport transport) {
    this.ownId = ownId;
    this.transport = transport;
  }

  void update(MacView view) {
    int fairBefore = 0;
    for (int i = 0; i < size; i++) {
      if (costs[i] <= FAIR) {
        fairIdsBefore[fairBefore++] = ids[i];
      }
    }
    MeshView mesh = view.mesh();
    ring = mesh == null ? view : null;
    size = 0;
    floodLinks = 0;
    silentLinks = 0;
    if (mesh == null) {
      readRing(view);
    } else {
      readMesh(mesh);
    }
    hasNew = false;
    for (int i = 0; i < size; i++) {
      hasNew |= costs[i] <= FAIR && indexIn(fairIdsBefore, fairBefore, ids[i]) < 0;
    }
  }

  private void readRing(MacView view) {
    for (; size < Math.min(MAX_LINKS, view.neighbours()); size++) {
      ids[size] = view.neighbour(size).id();
      costs[size] = UNIT;
      floodLinks |= 1L << size;
    }
  }

  private void readMesh(MeshView view) {
    for (int i = 0; i < view.conflicts() && size < MAX_LINKS; i++) {
      double roundTrip = view.deliveryFrom(i) * view.deliveryTo(i);
      if (roundTrip >= MIN_ROUND_TRIP && !view.seemsDead(i)) {
        ids[size] = view.conflictId(i);
        costs[size] = (int) Math.round(UNIT / roundTrip);
        deliveries[size] = view.deliveryFrom(i);
        silentLinks |= hasFallenSilent(ids[size], roundTrip, view.missedFrames(i)) ? 1L << size : 0;
        conflictIndexes[size++] = i;
      }
    }
    for (int i = 0; i < size; i++) {
      floodLinks |= hasDetour(view, i) ? 0 : 1L << i;
    }
  }

  private boolean hasFallenSilent(int id, double roundTrip, int missedBeacons) {
    int tries = transport.unansweredTries(id);
    return tries >= LEAST_SILENT_TRIES
        && Math.pow(1 - roundTrip, tries) <= SILENCE_BY_CHANCE
        && (missedBeacons > 0 || transport.unansweredFrames(id) >= SILENT_FRAMES_WITH_BEACONS);
  }

  private static int indexIn(int[] values, int count, int value) {
    for (int i = 0; i < count; i++) {
      if (values[i] == value) {
        return i;
      }
    }
    return -1;
  }

  /** Returns the most hops that an envelope takes. In a ring every node is a neighbour. */
  int maxHops() {
    return ring == null ? MAX_WAY_HOPS : 1;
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
      return indexInRing(ring, id) < 0 ? UNUSABLE : UNIT;
    }
    int index = indexIn(ids, size, id);
    if (index < 0) {
      return UNUSABLE;
    }
    return ((silentLinks >> index) & 1) == 0 ? costs[index] : SILENT_FACTOR * costs[index];
  }

  private static int indexInRing(MacView view, int id) {
    for (int i = 0; i < view.neighbours(); i++) {
      if (view.neighbour(i).id() == id) {
        return i;
      }
    }
    return -1;
  }

  /** Returns whether a node has not answered for longer than loss explains. */
  boolean isSilent(int id) {
    if (ring != null) {
      return transport.unansweredTries(id) >= SILENT_FRAMES_WITH_BEACONS;
    }
    int index = silentLinks == 0 ? -1 : indexIn(ids, size, id);
    return index >= 0 && ((silentLinks >> index) & 1) != 0;
  }

  /** Returns whether a node is a neighbour, and has not fallen silent. */
  boolean works(int id) {
    return costOf(id) < UNUSABLE && !isSilent(id);
  }

  /** Returns the share of a neighbour's beacons that arrive, in percent; 0 if it is none. */
  int deliveryPercentOf(int id) {
    int index = ring == null ? indexIn(ids, size, id) : indexInRing(ring, id);
    if (index < 0) {
      return 0;
    }
    return (int)
        Math.round(
            100 * (ring == null ? deliveries[index] : 1 - ring.neighbour(index).lossShare()));
  }

  /**
   * Returns whether a flood needs this link. It does not if a third node has good links to both
   * ends, and either this link is poor or the third has the lowest ID. That keeps the mesh
   * connected.
   */
  boolean carriesFloods(int index) {
    return ((floodLinks >> index) & 1) != 0;
  }

  private boolean hasDetour(MeshView view, int index) {
    boolean poor = !view.isGoodLink(conflictIndexes[index]);
    for (int third = 0; third < size; third++) {
      boolean ranksFirst = poor || ids[third] < Math.min(ownId, ids[index]);
      if (third != index
          && ranksFirst
          && ((silentLinks >> third) & 1) == 0
          && view.isGoodLink(conflictIndexes[third])
          && view.hearsWell(conflictIndexes[third], conflictIndexes[index])
          && (poor || view.hearsWell(conflictIndexes[index], conflictIndexes[third]))) {
        return true;
      }
    }
    return false;
  }
}
