package org.d3sync.internal.mac.mesh;

import org.d3sync.internal.mac.Phase;

/**
 * Where a node stands with the mesh. Only {@link MeshJoin} moves it from one state to another;
 * docs/protocol.md has the diagram.
 */
sealed interface MeshJoinState {
  Phase phase();

  /** It has no cell, and takes one in the first frame that begins in this slot or later. */
  record Listening(long untilSlot) implements MeshJoinState {
    @Override
    public Phase phase() {
      return Phase.LISTENING;
    }
  }

  /** It found no free cell, and looks again from this slot on. */
  record Full(long untilSlot) implements MeshJoinState {
    @Override
    public Phase phase() {
      return Phase.FULL;
    }
  }

  /** It sends beacons, but has no window yet. The later constants count calm frames in a row. */
  enum Joining implements MeshJoinState {
    UNSURE,
    CALM_ONCE,
    CALM_TWICE;

    @Override
    public Phase phase() {
      return Phase.JOINING;
    }
  }

  /** It has a window. */
  enum Joined implements MeshJoinState {
    JOINED;

    @Override
    public Phase phase() {
      return Phase.JOINED;
    }
  }

  /** It leaves the air to others until the cause is gone. A node that resumes gets a new MAC. */
  enum Silent implements MeshJoinState {
    MISMATCH(Phase.MISMATCH),
    DUPLICATE_ID(Phase.DUPLICATE_ID),
    PAUSED(Phase.PAUSED);

    private final Phase phase;

    Silent(Phase phase) {
      this.phase = phase;
    }

    @Override
    public Phase phase() {
      return phase;
    }
  }
}
