package org.d3sync.internal.mac;

import org.d3sync.internal.report.EventKind;
import org.jspecify.annotations.Nullable;

/** The network as one node heard it in its last frame. */
public interface MacView {
  /** Returns whether the schedule is as it should be. A node that is alone cannot tell. */
  boolean isSettled();

  Alarm alarm();

  /** Returns whether nodes with other settings were heard lately. */
  @Nullable EventKind mismatch();

  /** Returns the worst distance of a beacon from this node's edges. */
  long edgeErrorNanos();

  /** Returns the slots from the predecessor's firing to this node's; 0 if it does not fire. */
  int gapBefore();

  /** Returns the slots from this node's firing to the successor's; 0 if it does not fire. */
  int gapAfter();

  int neighbours();

  /** Returns the neighbours in firing order after this node. */
  Heard neighbour(int index);

  /** Returns the slots from this node's firing to the neighbour's. */
  int offsetSlots(int index);

  int silentFrames(int index);

  /** Returns the rest of a mesh node's view; null under any other rule. */
  default @Nullable MeshView mesh() {
    return null;
  }
}
