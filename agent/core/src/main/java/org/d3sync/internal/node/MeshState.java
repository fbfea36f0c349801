package org.d3sync.internal.node;

import java.util.List;
import java.util.Objects;
import org.d3sync.internal.mac.mesh.MeshFormat;
import org.jspecify.annotations.Nullable;

/**
 * A mesh node's place in the frame, and its two-hop table. The names are those of docs/mqtt.md.
 *
 * @param frameNumber that all nodes share, modulo {@link #FRAME_NUMBERS}
 * @param position in the frame that all nodes share
 * @param windowSlots its own, that of the beacon included; 0 until it has joined
 * @param stillFrames since it joined, or last moved by more than the dither
 * @param relayQueue how many of other nodes' messages wait here
 * @param channels those of the hop list; null if the node does not hop, or reports over the air
 */
public record MeshState(
    int frameNumber,
    int position,
    int windowSlots,
    int weight,
    int stillFrames,
    int relayQueue,
    List<Conflict> conflicts,
    @Nullable List<Channel> channels) {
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

  /**
   * A channel of the hop list.
   *
   * @param bad whether it has lately carried under half as many beacons as the others on average
   * @param lossRatio by what share it has lately carried fewer than the best; null at first
   */
  public record Channel(
      long frequencyHz, long beaconsHeard, boolean bad, @Nullable Double lossRatio) {}

  public MeshState {
    conflicts = List.copyOf(Objects.requireNonNullElse(conflicts, List.of()));
  }
}
