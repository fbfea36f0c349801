package org.d3sync.internal.link;

/** The one protocol that this code speaks: its packets on the air, and its decisions. */
public final class Protocol {
  /**
   * A release raises it if it changes a packet or a decision. Nodes of two numbers do not work
   * together, and a recording is compared only under its own.
   */
  public static final int NUMBER = 5;

  /** Where a beacon's flags hold the number's low three bits, so that a node can name the cause. */
  public static final int FLAGS_MASK = 0x70;

  /** What every beacon has under {@link #FLAGS_MASK}. */
  public static final int FLAGS = (NUMBER << 4) & FLAGS_MASK;

  private Protocol() {}
}
