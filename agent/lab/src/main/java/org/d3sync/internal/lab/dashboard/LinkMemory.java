package org.d3sync.internal.lab.dashboard;

import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.d3sync.internal.node.MeshState;
import org.d3sync.internal.schema.State;

/** The links of one mesh node as it last measured them, those that it has since lost included. */
final class LinkMemory {
  /** The least chance that a packet and its answer both arrive, for a link that routes may take. */
  static final double USABLE_ROUND_TRIP = 0.04;

  private static final int MAX_LINKS = 128;

  /** A link is lost after so long a silence, if its loss leaves that a chance of 1 in 100,000. */
  private static final int LOST_FRAMES = 16;

  private static final double LOST_CHANCE = 1e-5;

  /**
   * @param heardFrame when the other end was last heard
   * @param lostFrame the last frame in which the link counted as lost
   */
  record Link(double inRatio, double outRatio, boolean lost, long heardFrame, long lostFrame) {}

  private final Map<Integer, Link> links = new HashMap<>();

  /** By the other end's ID. */
  Map<Integer, Link> links() {
    return links;
  }

  void take(State state, long frame) {
    MeshState mesh = state.mesh();
    if (mesh == null && links.isEmpty()) {
      return;
    }
    Map<Integer, Integer> silences = new HashMap<>();
    state
        .neighbours()
        .forEach(heard -> silences.put(heard.id(), Math.max(0, heard.silentFrames())));
    Set<Integer> dropped = new HashSet<>(links.keySet());
    if (mesh != null) {
      for (MeshState.Conflict other : mesh.conflicts()) {
        if (other.hops() == 1 && other.id() != state.id()) {
          dropped.remove(other.id());
          measure(state, other, silences.getOrDefault(other.id(), 0), frame);
        }
      }
    }
    boolean listsAll =
        state.relayed() == null || state.neighbours().size() < State.MAX_RELAYED_NEIGHBOURS;
    for (int id : dropped) {
      links.computeIfPresent(
          id,
          (same, old) ->
              old.lost() || (listsAll && old.inRatio() * old.outRatio() >= USABLE_ROUND_TRIP)
                  ? new Link(old.inRatio(), old.outRatio(), true, old.heardFrame(), frame)
                  : null);
    }
    links.entrySet().stream()
        .sorted(Comparator.comparingLong(entry -> entry.getValue().heardFrame()))
        .limit(Math.max(0, links.size() - MAX_LINKS))
        .map(Map.Entry::getKey)
        .toList()
        .forEach(links::remove);
  }

  private void measure(State state, MeshState.Conflict other, int silentFrames, long frame) {
    double inRatio = Math.max(0, Math.min(1, other.inRatio()));
    double outRatio = Math.max(0, Math.min(1, other.outRatio()));
    boolean lost = silentFrames >= LOST_FRAMES && Math.pow(1 - inRatio, silentFrames) < LOST_CHANCE;
    Link old = links.get(other.id());
    long lostFrame = lost ? frame : old == null ? FrameClock.NEVER : old.lostFrame();
    links.put(
        other.id(),
        new Link(
            inRatio, outRatio, lost, Sightings.heardFrame(state, silentFrames, frame), lostFrame));
  }
}
