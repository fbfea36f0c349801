package org.d3sync.internal.control;

import com.google.gson.JsonObject;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Base64;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mailbox.Fate;
import org.d3sync.internal.mailbox.Keeper;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.mailbox.Outgoing;
import org.d3sync.internal.mailbox.Series;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;

/**
 * A {@code send} request, checked.
 *
 * @param keepNanos 0 unless the message is to be kept
 */
record SendRequest(Outgoing message, long keepNanos, boolean waitsForRoom) {
  /** The chain is the connection's. Throws an {@link InputException} for a wrong request. */
  static SendRequest of(Request request, Series chain) {
    request.allowOnly(
        "text",
        "base64",
        "to",
        "reliable",
        "chained",
        "wait",
        "port",
        "hops",
        "expires_ms",
        "keep_ms",
        "latest");
    byte[] content = content(request);
    int to = request.receiverId("to");
    long keepMillis = request.positive("keep_ms", Keeper.LONGEST.toMillis(), 0);
    boolean reliable = request.flag("reliable", keepMillis > 0);
    boolean chained = request.flag("chained", false);
    if (keepMillis > 0 && (chained || !reliable)) {
      throw new InputException(
          "a kept message is reliable, and needs no chain. Leave out reliable and chained");
    }
    if (reliable && to == NodeId.NONE) {
      throw new InputException("a reliable message needs the receiver's ID in to");
    }
    boolean waits = request.flag("wait", true);
    if (chained && request.flag("latest", false)) {
      throw new InputException("latest would leave a hole in what is chained. Give only one");
    }
    if (chained && !(reliable && waits)) {
      throw new InputException("chained is for reliable messages that wait for room");
    }
    Delivery bestEffort = to == NodeId.NONE ? Delivery.BROADCAST : Delivery.ADDRESSED;
    Outgoing message =
        chained
            ? Outgoing.inSeries(chain, to, content)
            : Outgoing.of(reliable ? Delivery.RELIABLE : bestEffort, to, content);
    int hops = (int) request.positive("hops", Message.MAX_HOPS, Message.ANY_HOPS);
    long expiresMillis = request.positive("expires_ms", Integer.MAX_VALUE, 0);
    message = hops == Message.ANY_HOPS ? message : message.withHops(hops);
    message =
        expiresMillis == 0
            ? message
            : message.expiringAfter(TimeUnit.MILLISECONDS.toNanos(expiresMillis));
    message = request.flag("latest", false) ? message.asLatest() : message;
    return new SendRequest(
        message.onPort(request.port()), TimeUnit.MILLISECONDS.toNanos(keepMillis), waits);
  }

  private static byte[] content(Request request) {
    String text = request.text("text");
    String base64 = request.text("base64");
    if (text != null && base64 == null) {
      if (!StandardCharsets.UTF_8.newEncoder().canEncode(text)) {
        throw new InputException("text has half of a surrogate pair. Send bytes in base64");
      }
      return text.getBytes(StandardCharsets.UTF_8);
    }
    if (text != null || base64 == null) {
      throw new InputException("give the content in either text or base64");
    }
    try {
      return Base64.getDecoder().decode(base64.replaceAll("[\r\n]", ""));
    } catch (IllegalArgumentException e) {
      throw new InputException("base64 must be of the standard alphabet, with + and /", e);
    }
  }

  /** Hands the message over. Returns the reply to come, or nothing if there was no room in time. */
  Optional<CompletableFuture<JsonObject>> offer(Mailbox mailbox, Duration timeout)
      throws InterruptedException {
    if (keepNanos == 0) {
      return mailbox.offer(message, timeout).map(fate -> fate.thenApply(SendRequest::reply));
    }
    String refusal = mailbox.keeper().refusal();
    if (refusal != null) {
      return Optional.of(
          CompletableFuture.completedFuture(failure(mailbox.keeper().refusedFate(), refusal)));
    }
    return mailbox
        .keeper()
        .keep(message, keepNanos, timeout)
        .map(
            kept ->
                kept.handle(
                    (ticket, stopped) ->
                        stopped == null ? FateRequest.kept(ticket) : reply(Fate.STOPPED)));
  }

  JsonObject queueFull(Mailbox mailbox) {
    return Requests.error(
        "queue_full",
        keepNanos == 0 ? "its queue has no room. Try again later" : mailbox.keeper().lackOfRoom());
  }

  static JsonObject reply(Fate fate) {
    return fate.isSuccess() ? success(fate.key()) : failure(fate, fate.meaning());
  }

  static JsonObject success(String outcome) {
    JsonObject reply = Requests.reply(true);
    reply.addProperty("outcome", outcome);
    return reply;
  }

  private static JsonObject failure(Fate fate, String message) {
    JsonObject reply = Requests.error(fate.key(), message);
    reply.addProperty("outcome", fate.key());
    return reply;
  }
}
