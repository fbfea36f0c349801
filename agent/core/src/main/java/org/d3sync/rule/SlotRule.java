package org.d3sync.rule;

/**
 * Decides how far a node moves its firing. A class needs a public constructor without parameters.
 *
 * <p>Each node has an instance of its own, which it replaces whenever it forgets the ring, so
 * fields may hold state. Calls to one instance never overlap.
 */
public interface SlotRule {
  /**
   * Returns what users write as {@code rule}: up to 32 of {@code a-z}, {@code 0-9}, {@code -} and
   * {@code _}, with a letter first. Nodes compare rules by this name alone.
   */
  String name();

  /**
   * Returns by how many slots the coming firing moves: negative for earlier, 0 to stay.
   *
   * <p>It is called when the node hears its predecessor, if it has heard its successor in the same
   * frame. The node brings the answer into {@link Ring#minMove} to {@link Ring#maxMove}. If the
   * call throws, or returns too late for the firing, the node stays and reports that.
   *
   * <p>In a mesh it is called once a frame, and its answer moves the firing after the next.
   */
  int move(Ring ring);
}
