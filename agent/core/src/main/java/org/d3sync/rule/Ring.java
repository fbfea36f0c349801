package org.d3sync.rule;

import java.util.List;
import java.util.random.RandomGenerator;

/**
 * The ring as one node has measured it, in slots from that node's last firing.
 *
 * <p>In a mesh, the ring consists of the nodes within two hops, several of which may share an
 * offset, and {@code minMove} is 0. A node that is only known through others has an age of 1.
 *
 * @param slots L, the slots in a frame
 * @param alpha the network's {@code alpha}, which a rule may use as it likes
 * @param neighbours all other nodes by rising offset, from the successor to the predecessor
 * @param minMove the earliest move that is safe; at most 0
 * @param maxMove the latest move that is safe; at least 0
 * @param lastMove how far the node's last firing did move
 * @param random the node's own stream; with it, one seed gives one simulation
 */
public record Ring(
    int slots,
    double alpha,
    List<Ring.Neighbour> neighbours,
    int minMove,
    int maxMove,
    int lastMove,
    RandomGenerator random) {

  /**
   * Another node.
   *
   * @param id its radio ID
   * @param offset slots from this node's firing to that one's, from 1 to L−1
   * @param ageFrames 0 if it was heard in this frame; otherwise its offset is so many frames old
   */
  public record Neighbour(int id, int offset, int ageFrames) {}

  /** Copies the neighbours, of which there must be at least one. */
  public Ring {
    neighbours = List.copyOf(neighbours);
    if (neighbours.isEmpty()) {
      throw new IllegalArgumentException("a ring needs at least one neighbour");
    }
  }

  /** Returns N, which includes the node itself. */
  public int nodes() {
    return neighbours.size() + 1;
  }

  /** Returns the slots from the predecessor's firing to the node's next, if it does not move. */
  public int gapBefore() {
    return slots - neighbours.get(neighbours.size() - 1).offset();
  }

  /** Returns the slots from the node's last firing to its successor's. */
  public int gapAfter() {
    return neighbours.get(0).offset();
  }

  /** Rounds up or down at random, so that the mean is {@code move}. Refuses NaN. */
  public int dither(double move) {
    if (Double.isNaN(move)) {
      throw new IllegalArgumentException("the move is NaN");
    }
    double floor = Math.floor(move);
    return (int) (random.nextDouble() < move - floor ? floor + 1 : floor);
  }
}
