package org.d3sync.internal.lab.traffic;

import org.d3sync.internal.routing.Port;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;

/**
 * The messages of one sender in one {@code [[traffic]]} table.
 *
 * @param to a node, or {@link #EVERYONE}
 * @param everyNanos the period, or {@link #SATURATED}
 * @param stopFrame the first frame without new messages
 * @param hops the most that a broadcast takes, or {@link Message#ANY_HOPS}
 * @param expiryNanos from a message's offer, or {@link #NEVER}
 */
public record Flow(
    int from,
    int to,
    boolean reliable,
    int bytes,
    long everyNanos,
    long startFrame,
    long stopFrame,
    int port,
    int hops,
    long expiryNanos) {
  public static final int EVERYONE = -1;
  public static final long SATURATED = 0;
  public static final long NEVER = 0;

  /** A message begins with its serial number. */
  public static final int MIN_BYTES = Integer.BYTES;

  /** Describes a flow on the default port whose messages go as far and wait as long as need be. */
  public Flow(
      int from,
      int to,
      boolean reliable,
      int bytes,
      long everyNanos,
      long startFrame,
      long stopFrame) {
    this(
        from,
        to,
        reliable,
        bytes,
        everyNanos,
        startFrame,
        stopFrame,
        Port.DEFAULT,
        Message.ANY_HOPS,
        NEVER);
  }

  public Delivery delivery() {
    if (to == EVERYONE) {
      return Delivery.BROADCAST;
    }
    return reliable ? Delivery.RELIABLE : Delivery.ADDRESSED;
  }

  /** Returns whether it offers messages in any of the frames from the one up to the other. */
  public boolean runsIn(long fromFrame, long toFrame) {
    return startFrame < toFrame && stopFrame > fromFrame;
  }

  /** Returns its ends and any port but the default, in words. */
  public String describe() {
    return "node %d to %s%s"
        .formatted(
            from,
            to == EVERYONE ? "all" : "node " + to,
            port == Port.DEFAULT ? "" : " on port " + port);
  }
}
