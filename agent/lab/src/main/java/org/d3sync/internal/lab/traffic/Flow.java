package org.d3sync.internal.lab.traffic;

import java.util.function.IntUnaryOperator;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.transport.Delivery;

/**
 * The messages of one sender in one {@code [[traffic]]} table.
 *
 * @param to a node, {@link #EVERYONE} or {@link #GATEWAY}
 * @param everyNanos the period, or {@link #SATURATED}
 * @param stopFrame the first frame without new messages
 */
public record Flow(
    int from,
    int to,
    boolean reliable,
    int bytes,
    long everyNanos,
    long startFrame,
    long stopFrame,
    Terms terms) {
  public static final int EVERYONE = -1;
  public static final int GATEWAY = -2;
  public static final long SATURATED = 0;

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
    this(from, to, reliable, bytes, everyNanos, startFrame, stopFrame, Terms.PLAIN);
  }

  public int port() {
    return terms.port();
  }

  public int hops() {
    return terms.hops();
  }

  public Delivery delivery() {
    if (to == EVERYONE) {
      return Delivery.BROADCAST;
    }
    return reliable ? Delivery.RELIABLE : Delivery.ADDRESSED;
  }

  /** Returns whom its messages are addressed to, given each node's ID. */
  int receiverId(IntUnaryOperator ids) {
    return switch (to) {
      case EVERYONE -> NodeId.NONE;
      case GATEWAY -> NodeId.GATEWAY;
      default -> ids.applyAsInt(to);
    };
  }

  /**
   * Returns under which node an arrival at this one is booked. Any gateway will do for a message,
   * so they all count as one, which takes the sender's place.
   */
  public int bookedAt(int node) {
    return to == GATEWAY ? from : node;
  }

  /** Returns whether it offers messages in any of the frames from the one up to the other. */
  public boolean runsIn(long fromFrame, long toFrame) {
    return startFrame < toFrame && stopFrame > fromFrame;
  }

  /** Returns a node that a flow's arrivals are booked at, in words. */
  String nameOf(int receiver) {
    return to == GATEWAY ? "a gateway" : "node " + receiver;
  }

  /** Returns its ends and any port but the default, in words. */
  public String describe() {
    return "node %d to %s%s"
        .formatted(
            from,
            to == EVERYONE ? "all" : nameOf(to),
            port() == Port.DEFAULT ? "" : " on port " + port());
  }
}
