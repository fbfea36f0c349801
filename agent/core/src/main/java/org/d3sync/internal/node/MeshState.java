package org.d3sync.internal.node;

import java.util.List;
import java.util.Objects;
import org.d3sync.internal.mac.mesh.MeshFormat;

/**
 * A mesh node's place in the frame, and its two-hop table. The names are those of docs/mqtt.md.
 *
 * @param frameNumber that all nodes share, modulo {@link #FRAME_NUMBERS}
 * @param position in the frame that all nodes share
 * @param windowSlots its own, that of the beacon included; 0 until it has joined
 * @param stillFrames since it joined, or last moved by more than the dither
 * @param relayQueue how many of other nodes' messages wait here
 */
public record MeshState(
    int frameNumber,
    int position,
    int windowSlots,
    int weight,
    int stillFrames,
    int relayQueue,
    List<Conflict> conflicts) {
  public static final int FRAME_NUMBERS = MeshFormat.FRAME_NUMBERS;

  /**
   * A node within two hops.
   *
   * @param weight 0 if it is not known
   * @param hops 1 if this node hears it, else 2
   * @param inRatio the share of its beacons that this node hears
   * @param outRatio the share of this node's beacons that it hears, by its own word
   */
  public record Conflict(
      int id, int position, int weight, int hops, double inRatio, double outRatio) {}

  public MeshState {
    conflicts = List.copyOf(Objects.requireNonNullElse(conflicts, List.of()));
  }
}
