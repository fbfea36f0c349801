package org.d3sync.internal.mailbox;

import java.util.Arrays;
import java.util.Objects;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.transport.Delivery;
import org.jspecify.annotations.Nullable;

/** What a subscription or a tap yields. Immutable. */
public sealed interface Arrival {
  int senderId();

  int port();

  Delivery delivery();

  /** Returns null unless it is a message in the store. */
  default @Nullable Claim claim() {
    return null;
  }

  /** Returns this, or a gap in its place if it is a message that has expired by now. */
  default Arrival unlessExpired() {
    return this instanceof Received message && message.age.hasExpired()
        ? new Gap(senderId(), port(), delivery(), message.sequence, 1)
        : this;
  }

  /**
   * A whole message.
   *
   * @param sequence see {@link org.d3sync.internal.transport.Message#sequence}
   * @param claim null unless it is in the store
   */
  @SuppressWarnings(
      "ArrayRecordComponent") // Copied both ways, and compared by content without age.
  record Received(
      int senderId,
      int port,
      Delivery delivery,
      int sequence,
      byte[] bytes,
      Age age,
      @Nullable Claim claim)
      implements Arrival {
    public Received {
      bytes = bytes.clone();
    }

    Received with(Claim stored) {
      return new Received(senderId, port, delivery, sequence, bytes, age, stored);
    }

    int length() {
      return bytes.length;
    }

    /** Returns a copy. */
    @Override
    public byte[] bytes() {
      return bytes.clone();
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Received that
          && senderId == that.senderId
          && port == that.port
          && delivery == that.delivery
          && sequence == that.sequence
          && Arrays.equals(bytes, that.bytes);
    }

    @Override
    public int hashCode() {
      return Objects.hash(senderId, port, delivery, sequence, Arrays.hashCode(bytes));
    }
  }

  /**
   * A run of one sender's messages that will never come. They are best-effort ones, unless they
   * have expired, or a tap took them while there was no subscription.
   *
   * @param senderId {@link NodeId#NONE} for the sum of the gaps of more senders than can be listed
   */
  record Gap(int senderId, int port, Delivery delivery, int firstSequence, int count)
      implements Arrival {}
}
