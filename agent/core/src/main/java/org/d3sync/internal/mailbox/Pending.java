package org.d3sync.internal.mailbox;

import java.util.concurrent.CompletableFuture;
import org.d3sync.internal.transport.Message;
import org.jspecify.annotations.Nullable;

/** A message that the mailbox has accepted, until its fate has been told. */
final class Pending {
  final Outgoing message;
  final Outbox outbox;

  /** That of all reliable messages for its port and receiver, until one of them fails. */
  final @Nullable Series shared;

  final CompletableFuture<Fate> future = new CompletableFuture<>();
  final long offeredNanos;

  /** The next in the one list that it is in: of those that wait, or that have ended. */
  @Nullable Pending next;

  Fate fate = Fate.STOPPED;
  boolean hasEnded;

  Pending(Outgoing message, Outbox outbox, @Nullable Series shared, long offeredNanos) {
    this.message = message;
    this.outbox = outbox;
    this.shared = shared;
    this.offeredNanos = offeredNanos;
  }

  boolean hasExpired(long nowNanos) {
    return message.expiryNanos != Message.FOR_EVER && nowNanos - offeredNanos > message.expiryNanos;
  }

  boolean followsFailure() {
    return (shared != null && shared.broken) || (message.series != null && message.series.broken);
  }

  void end(Fate told) {
    fate = told;
    hasEnded = true;
    // Its sender has chosen that it may expire or be replaced.
    if (!told.isSuccess() && shared != null && told != Fate.EXPIRED && told != Fate.REPLACED) {
      shared.broken = true;
    }
    if (!told.isSuccess() && message.series != null) {
      message.series.broken = true;
    }
  }
}
