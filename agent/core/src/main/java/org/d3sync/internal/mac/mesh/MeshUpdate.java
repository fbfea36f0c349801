package org.d3sync.internal.mac.mesh;

/** Decides, at each turn of a joined node, how far its next firing moves. */
interface MeshUpdate {
  /**
   * Returns by how many slots to move: 0 or more, and less than the gap after.
   *
   * @param survey of the position in which the node fires at this turn
   */
  int slots(ConflictSurvey survey, int weight, long unchangedFrames);
}
