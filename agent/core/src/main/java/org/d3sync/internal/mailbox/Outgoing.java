package org.d3sync.internal.mailbox;

import java.util.Objects;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.jspecify.annotations.Nullable;

/** A message to send. Immutable: the factories copy the bytes. */
public final class Outgoing {
  final Delivery delivery;
  final int receiverId;
  final byte[] bytes;
  final @Nullable Series series;
  final int port;
  final int hops;

  /** From the offer; 0 for never. */
  final long expiryNanos;

  private Outgoing(Outgoing message, int port, int hops, long expiryNanos) {
    delivery = message.delivery;
    receiverId = message.receiverId;
    bytes = message.bytes;
    series = message.series;
    this.port = port;
    this.hops = hops;
    this.expiryNanos = expiryNanos;
  }

  private Outgoing(Delivery delivery, int receiverId, byte[] bytes, @Nullable Series series) {
    if (bytes.length > Message.MAX_BYTES) {
      throw new InputException(
          "a message of %d bytes is too long. Split it into messages of at most %d"
              .formatted(bytes.length, Message.MAX_BYTES));
    }
    if (delivery != Delivery.BROADCAST && (receiverId < NodeId.MIN || receiverId > NodeId.MAX)) {
      throw new InputException(
          "%d is no node's ID. Give one from %d to %d"
              .formatted(receiverId, NodeId.MIN, NodeId.MAX));
    }
    this.delivery = delivery;
    this.receiverId = receiverId;
    this.bytes = bytes.clone();
    this.series = series;
    port = Port.DEFAULT;
    hops = Message.ANY_HOPS;
    expiryNanos = 0;
  }

  /**
   * Returns a message that travels in this way. A broadcast ignores the receiver.
   *
   * @throws InputException if it is too long, or the receiver is no node's ID
   */
  public static Outgoing of(Delivery delivery, int receiverId, byte[] bytes) {
    return new Outgoing(
        delivery, delivery == Delivery.BROADCAST ? NodeId.NONE : receiverId, bytes, null);
  }

  /** Returns a reliable message that belongs to a series. Throws as {@link #of} does. */
  public static Outgoing inSeries(Series series, int receiverId, byte[] bytes) {
    return new Outgoing(Delivery.RELIABLE, receiverId, bytes, series);
  }

  /** Returns a copy for another {@link Port}. */
  public Outgoing onPort(int other) {
    return new Outgoing(this, Objects.checkIndex(other, Port.COUNT), hops, expiryNanos);
  }

  /**
   * Returns a copy of a broadcast that takes at most so many hops. Throws an {@link InputException}
   * for another message.
   */
  public Outgoing withHops(int limit) {
    if (delivery != Delivery.BROADCAST) {
      throw new InputException("hops limits a broadcast. Leave it out, or name no receiver");
    }
    if (limit < 1 || limit > Message.MAX_HOPS) {
      throw new InputException("hops must be from 1 to " + Message.MAX_HOPS);
    }
    return new Outgoing(this, port, limit, expiryNanos);
  }

  /** Returns a copy that is not sent unless its turn comes within this time. */
  public Outgoing expiringAfter(long nanos) {
    return new Outgoing(this, port, hops, Math.max(1, nanos));
  }
}
