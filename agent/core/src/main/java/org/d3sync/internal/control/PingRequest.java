package org.d3sync.internal.control;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.link.BigEndian;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mailbox.Arrival;
import org.d3sync.internal.mailbox.Fate;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.mailbox.Outgoing;
import org.d3sync.internal.mailbox.Subscription;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.transport.Delivery;

/**
 * A {@code ping} request, checked. Each router on the way there and back adds itself to the
 * message.
 */
record PingRequest(int to, long timeoutMillis) {
  private static final long DEFAULT_TIMEOUT_MILLIS = 60_000;
  private static final long MAX_TIMEOUT_MILLIS = 3_600_000;
  private static final int HOP_BYTES = 4;
  private static final Duration TURN = Duration.ofMillis(100);
  private static final AtomicInteger NUMBERS = new AtomicInteger((int) System.nanoTime());

  /** Throws an {@link InputException} for a wrong request. */
  static PingRequest of(Request request) {
    request.allowOnly("to", "timeout_ms");
    int to = request.nodeId("to");
    if (to == NodeId.NONE) {
      throw new InputException("ping needs a node's ID in to");
    }
    return new PingRequest(
        to, request.positive("timeout_ms", MAX_TIMEOUT_MILLIS, DEFAULT_TIMEOUT_MILLIS));
  }

  /** Waits for the echo, and returns the reply. */
  JsonObject serve(Mailbox mailbox) throws InterruptedException {
    int number = NUMBERS.incrementAndGet();
    Outgoing ping =
        Outgoing.of(
                Delivery.ADDRESSED, to, ByteBuffer.allocate(Integer.BYTES).putInt(number).array())
            .onPort(Port.PING);
    try (Subscription echoes = mailbox.subscribe(Port.PING)) {
      long startNanos = System.nanoTime();
      CompletableFuture<Fate> fate = mailbox.offer(ping).orElse(null);
      if (fate == null) {
        return Requests.error("queue_full", "too many pings wait already. Try again later");
      }
      while (System.nanoTime() - startNanos < TimeUnit.MILLISECONDS.toNanos(timeoutMillis)) {
        if (echoes.poll(TURN) instanceof Arrival.Received echo
            && echo.bytes().length >= Integer.BYTES
            && ByteBuffer.wrap(echo.bytes()).getInt() == number) {
          return reply(echo.bytes(), System.nanoTime() - startNanos);
        }
        if (!fate.getNow(Fate.SENT).isSuccess()) {
          return SendRequest.reply(fate.join());
        }
      }
      return Requests.error(
          "timeout",
          fate.isDone()
              ? "no echo came in time"
              : "it has not left yet, for want of a window or a route");
    }
  }

  private static JsonObject reply(byte[] echo, long roundTripNanos) {
    JsonArray path = new JsonArray();
    for (int at = Integer.BYTES; at + HOP_BYTES <= echo.length; at += HOP_BYTES) {
      JsonObject hop = new JsonObject();
      hop.addProperty("id", BigEndian.get(echo, at, 3));
      hop.addProperty("delivery_ratio", BigEndian.get(echo, at + 3, 1) / 100.0);
      path.add(hop);
    }
    JsonObject reply = Requests.reply(true);
    reply.addProperty("round_trip_ns", roundTripNanos);
    reply.add("path", path);
    return reply;
  }
}
