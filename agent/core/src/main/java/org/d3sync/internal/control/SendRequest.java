package org.d3sync.internal.control;

import com.google.gson.JsonObject;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mailbox.Fate;
import org.d3sync.internal.mailbox.Outgoing;
import org.d3sync.internal.mailbox.Series;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;

/** A {@code send} request, checked. */
record SendRequest(Outgoing message, boolean waitsForRoom) {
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
        "latest");
    byte[] content = content(request);
    int to = request.receiverId("to");
    boolean reliable = request.flag("reliable", false);
    boolean chained = request.flag("chained", false);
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
    return new SendRequest(message.onPort(request.port()), waits);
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

  static JsonObject reply(Fate fate) {
    String outcome = fate.name().toLowerCase(Locale.ROOT);
    JsonObject reply =
        fate.isSuccess() ? Requests.reply(true) : Requests.error(outcome, fate.meaning());
    reply.addProperty("outcome", outcome);
    return reply;
  }
}
