package org.d3sync.internal.mailbox;

import java.util.function.LongSupplier;
import org.d3sync.internal.transport.Message;

/**
 * How old a received message is. It goes on ageing while it waits in this node.
 *
 * @param offeredNanos when its sender's program offered it, on the clock
 * @param lifetimeNanos the age at which it expires, or {@link Message#FOR_EVER}
 * @param isLowerBound whether it has also waited while a node was off, for a time that nobody knows
 */
public record Age(LongSupplier clock, long offeredNanos, long lifetimeNanos, boolean isLowerBound) {
  /** Returns an age that stays as it is. */
  public static Age of(long nanos) {
    return new Age(() -> nanos, 0, Message.FOR_EVER, false);
  }

  public long nanos() {
    return Math.max(0, clock.getAsLong() - offeredNanos);
  }

  boolean hasExpired() {
    return lifetimeNanos != Message.FOR_EVER && (isLowerBound || nanos() > lifetimeNanos);
  }
}
