package org.d3sync.internal.lab.traffic;

import org.d3sync.internal.mailbox.Outgoing;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.transport.Message;

/**
 * The options that each message of a flow is sent with.
 *
 * @param hops the most that a broadcast takes, or {@link Message#ANY_HOPS}
 * @param expiryNanos from a message's offer, or {@link Message#FOR_EVER}
 * @param keepNanos for how long its sender keeps it on the disk; 0 if it does not
 */
public record Terms(int port, int hops, long expiryNanos, boolean latest, long keepNanos) {
  public static final Terms PLAIN =
      new Terms(Port.DEFAULT, Message.ANY_HOPS, Message.FOR_EVER, false, 0);

  public boolean keeps() {
    return keepNanos > 0;
  }

  public Outgoing applyTo(Outgoing plain) {
    Outgoing message = plain.onPort(port);
    message = hops == Message.ANY_HOPS ? message : message.withHops(hops);
    message = expiryNanos == Message.FOR_EVER ? message : message.expiringAfter(expiryNanos);
    return latest ? message.asLatest() : message;
  }

  /** Returns whether a message may end in its sender without a number, and so without a gap. */
  boolean mayVanish() {
    return expiryNanos != Message.FOR_EVER || latest;
  }
}
