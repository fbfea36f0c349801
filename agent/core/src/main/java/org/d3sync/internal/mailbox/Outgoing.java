package org.d3sync.internal.mailbox;

import java.util.Objects;
import java.util.function.Consumer;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.jspecify.annotations.Nullable;

/** A message to send. Immutable: the factories copy the bytes, and each option returns a copy. */
public final class Outgoing implements Cloneable {
  final Delivery delivery;
  final int receiverId;
  final byte[] bytes;
  @Nullable Series series;
  int port = Port.DEFAULT;
  int hops = Message.ANY_HOPS;

  /** From the offer. */
  long expiryNanos = Message.FOR_EVER;

  boolean isLatest;

  /** Set on each try of a message that the {@link Keeper} has. */
  @Nullable KeptMessage kept;

  private Outgoing(Delivery delivery, int receiverId, byte[] bytes, @Nullable Series series) {
    if (bytes.length > Message.MAX_BYTES) {
      throw new InputException(
          "a message of %d bytes is too long. Split it into messages of at most %d"
              .formatted(bytes.length, Message.MAX_BYTES));
    }
    if (delivery != Delivery.BROADCAST
        && !NodeId.isValid(receiverId)
        && receiverId != NodeId.GATEWAY) {
      throw new InputException(
          "%d is no node's ID. Give one from %d to %d"
              .formatted(receiverId, NodeId.MIN, NodeId.MAX));
    }
    this.delivery = delivery;
    this.receiverId = receiverId;
    this.bytes = bytes.clone();
    this.series = series;
  }

  /**
   * Returns a message that travels in this way. A broadcast ignores the receiver.
   *
   * @throws InputException if it is too long, or the receiver is no node's ID nor {@link
   *     NodeId#GATEWAY}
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
    return with(copy -> copy.port = Objects.checkIndex(other, Port.COUNT));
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
    return with(copy -> copy.hops = limit);
  }

  /** Returns a copy that no program is given later than this after its offer. */
  public Outgoing expiringAfter(long nanos) {
    return with(copy -> copy.expiryNanos = Math.max(1, nanos));
  }

  /** Returns a copy that replaces those of its kind that still wait for its port and receiver. */
  public Outgoing asLatest() {
    return with(copy -> copy.isLatest = true);
  }

  Outgoing asTryOf(KeptMessage message, Series attempt) {
    return with(
        copy -> {
          copy.kept = message;
          copy.series = attempt;
        });
  }

  private Outgoing with(Consumer<Outgoing> change) {
    try {
      Outgoing copy = (Outgoing) clone();
      change.accept(copy);
      return copy;
    } catch (CloneNotSupportedException impossible) {
      throw new AssertionError(impossible);
    }
  }
}
