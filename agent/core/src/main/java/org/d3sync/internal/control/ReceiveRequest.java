package org.d3sync.internal.control;

import java.io.IOException;
import java.time.Duration;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mailbox.Arrival;
import org.d3sync.internal.mailbox.Subscription;
import org.d3sync.internal.transport.Delivery;
import org.jspecify.annotations.Nullable;

/**
 * A {@code receive} request, checked.
 *
 * @param from {@link NodeId#NONE} for all senders
 * @param delivery null for all kinds
 * @param confirms whether the client answers each arrival with a line once it has dealt with it
 */
record ReceiveRequest(
    int from,
    @Nullable Delivery delivery,
    long maxMessages,
    long maxBytes,
    boolean confirms,
    int port) {
  private static final Duration HANG_UP_POLL = Duration.ofMillis(200);

  /** Throws an {@link InputException} for a wrong request. */
  static ReceiveRequest of(Request request) {
    request.allowOnly("from", "delivery", "count", "bytes", "confirm", "port");
    return new ReceiveRequest(
        request.nodeId("from"),
        deliveryOf(request.text("delivery")),
        request.positive("count", Long.MAX_VALUE, Long.MAX_VALUE),
        request.positive("bytes", Long.MAX_VALUE, Long.MAX_VALUE),
        request.flag("confirm", false),
        request.port());
  }

  private static @Nullable Delivery deliveryOf(@Nullable String key) {
    return key == null
        ? null
        : Stream.of(Delivery.values())
            .filter(each -> each.key().equals(key))
            .findAny()
            .orElseThrow(
                () -> new InputException("delivery must be broadcast, addressed or reliable"));
  }

  /** A gap that sums up many senders may hide anything. */
  private boolean wants(Arrival arrival) {
    return arrival.senderId() == NodeId.NONE
        || ((from == NodeId.NONE || arrival.senderId() == from)
            && (delivery == null || arrival.delivery() == delivery));
  }

  /**
   * Writes arrivals until the client has enough or leaves. It takes none that it did not write, or
   * that the client did not confirm.
   */
  void serve(Subscription subscription, LineChannel lines)
      throws IOException, InterruptedException {
    long messages = 0;
    long bytes = 0;
    while (messages < maxMessages && bytes < maxBytes && !subscription.hasEnded()) {
      Arrival arrival = subscription.peek(HANG_UP_POLL);
      if (!lines.skipInput()) {
        return;
      }
      if (arrival == null) {
        continue;
      }
      if (!wants(arrival)) {
        subscription.skip();
        continue;
      }
      lines.write(ArrivalJson.addTo(Requests.header(), arrival), LineChannel.FOREVER_NANOS);
      if (confirms && lines.read(LineChannel.FOREVER_NANOS) == null) {
        return;
      }
      if (arrival instanceof Arrival.Received message) {
        messages++;
        bytes += message.bytes().length;
      }
      subscription.poll(Duration.ZERO);
    }
  }
}
