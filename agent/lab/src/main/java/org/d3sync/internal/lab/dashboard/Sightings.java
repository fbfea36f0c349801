package org.d3sync.internal.lab.dashboard;

import java.util.HashMap;
import java.util.Map;
import org.d3sync.internal.node.MeshState;
import org.d3sync.internal.schema.State;

/** When each ID was last heard on the air, by any node's word. */
final class Sightings {
  private static final int MAX_IDS = 8 * LabModel.MAX_NODES;

  /** A window begins to grow within so many frames of its neighbour's being forgotten. */
  private static final int REACTION_FRAMES = 4;

  private final Map<Integer, Long> heardFrames = new HashMap<>();
  private final Map<Integer, Long> keptUntilFrames = new HashMap<>();

  /** Takes a state of this frame, from a node that reports every so many frames. */
  void take(State state, long frame, long framesPerState) {
    if (heardFrames.size() + keptUntilFrames.size() > 2 * MAX_IDS) {
      heardFrames.clear();
      keptUntilFrames.clear();
    }
    for (State.Neighbour heard : state.neighbours()) {
      heardFrames.merge(heard.id(), heardFrame(state, heard.silentFrames(), frame), Math::max);
    }
    MeshState mesh = state.mesh();
    if (mesh != null) {
      long untilFrame = frame + REACTION_FRAMES + 2 * framesPerState;
      mesh.conflicts().forEach(other -> keptUntilFrames.merge(other.id(), untilFrame, Math::max));
    }
  }

  /** A mesh node calls a neighbour silent only from the second frame without its beacon. */
  static long heardFrame(State listener, int silentFrames, long frame) {
    return frame - Math.max(0, silentFrames) - (listener.mesh() == null ? 0 : 1);
  }

  long heardFrame(int id) {
    return heardFrames.getOrDefault(id, FrameClock.NEVER);
  }

  /**
   * Returns whether a mesh still keeps a window for it, or may not have shown its next move yet.
   */
  boolean isKept(int id, long frame) {
    return frame <= keptUntilFrames.getOrDefault(id, FrameClock.NEVER);
  }
}
