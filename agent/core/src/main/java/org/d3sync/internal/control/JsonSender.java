package org.d3sync.internal.control;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.mailbox.Fate;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.mailbox.Series;
import org.jspecify.annotations.Nullable;

/**
 * Does what a text with the keys of the socket's {@code send} or {@code fate} request asks for,
 * without waiting.
 */
public final class JsonSender {
  /** In place of how long a request has waited: nobody knows. */
  public static final long UNKNOWN_NANOS = Long.MAX_VALUE;

  private static final String TRANSACTION = "transaction";
  private static final int MAX_TRANSACTION_CHARS = 128;

  /**
   * What a request comes to. Each reply repeats the request's {@code transaction}, if it has one.
   *
   * @param replies one, or for a kept message two: its ticket, and then its fate
   * @param ifStopped the reply of a reliable message that this run of the node does not see out
   */
  public record Answer(
      List<CompletableFuture<Optional<JsonObject>>> replies, @Nullable JsonObject ifStopped) {}

  private final Mailbox mailbox;

  public JsonSender(Mailbox mailbox) {
    this.mailbox = mailbox;
  }

  /** Returns the answer that refuses a request. */
  public static Answer refusal(String code, String message) {
    return refusal(code, message, UnaryOperator.identity());
  }

  private static Answer refusal(String code, String message, UnaryOperator<JsonObject> label) {
    return only(CompletableFuture.completedFuture(Requests.error(code, message)), label, null);
  }

  private static Answer only(
      CompletableFuture<JsonObject> reply,
      UnaryOperator<JsonObject> label,
      @Nullable JsonObject ifStopped) {
    return new Answer(List.of(reply.thenApply(label).thenApply(Optional::of)), ifStopped);
  }

  /** Takes a request that may have waited so long on its way. */
  public Answer send(String text, long waitedNanos) throws InterruptedException {
    JsonObject json = Requests.parse(text);
    if (json == null) {
      return refusal("bad_request", "publish one JSON object, such as {\"text\":\"hello\"}");
    }
    UnaryOperator<JsonObject> label = labelOf(json.remove(TRANSACTION));
    Request request = new Request(json.has("ticket") ? "fate" : "send", json);
    try {
      if (!Requests.isOfThisSchema(request)) {
        return refusal("unknown_schema", "this agent speaks schema " + Requests.SCHEMA, label);
      }
      return json.has("ticket")
          ? only(FateRequest.of(request).serve(mailbox.keeper()), label, null)
          : offer(request, waitedNanos, label);
    } catch (InputException e) {
      return refusal("bad_request", String.valueOf(e.getMessage()), label);
    }
  }

  private static UnaryOperator<JsonObject> labelOf(@Nullable JsonElement transaction) {
    boolean echoes =
        transaction != null
            && transaction.isJsonPrimitive()
            && transaction.getAsString().length() <= MAX_TRANSACTION_CHARS;
    return reply -> {
      if (echoes) {
        reply.add(TRANSACTION, transaction);
      }
      return reply;
    };
  }

  private Answer offer(Request request, long waitedNanos, UnaryOperator<JsonObject> label)
      throws InterruptedException {
    if (request.flag("chained", false)) {
      throw new InputException("chained needs a connection of its own. Use the agent's socket");
    }
    SendRequest send = SendRequest.of(request, new Series());
    if (waitedNanos > 0) {
      if (!deductWait(request, waitedNanos)) {
        return refusal("too_late", tooLate(waitedNanos), label);
      }
      send = SendRequest.of(request, new Series());
    }
    CompletableFuture<JsonObject> reply = send.offer(mailbox, Duration.ZERO).orElse(null);
    if (reply == null) {
      return only(CompletableFuture.completedFuture(send.queueFull(mailbox)), label, null);
    }
    if (send.keepNanos() == 0) {
      return only(
          reply,
          label,
          request.flag("reliable", false) ? label.apply(SendRequest.reply(Fate.STOPPED)) : null);
    }
    return new Answer(
        List.of(
            reply.thenApply(label).thenApply(Optional::of),
            reply.thenCompose(this::fateAfter).thenApply(fate -> fate.map(label))),
        label.apply(SendRequest.reply(Fate.STOPPED)));
  }

  private CompletableFuture<Optional<JsonObject>> fateAfter(JsonObject kept) {
    if (!kept.has("ticket")) {
      return CompletableFuture.completedFuture(Optional.empty());
    }
    return new FateRequest(kept.get("ticket").getAsLong(), true)
        .serve(mailbox.keeper())
        .thenApply(
            reply ->
                Optional.of(reply)
                    .filter(last -> !last.get("outcome").equals(kept.get("outcome"))));
  }

  /**
   * Shortens the times that the message may wait. Returns whether it names one, and has some left
   * of each.
   */
  private static boolean deductWait(Request request, long waitedNanos) {
    boolean mayWait = false;
    for (String key : List.of("expires_ms", "keep_ms")) {
      long millis = request.positive(key, Long.MAX_VALUE, 0);
      long leftMillis = millis - TimeUnit.NANOSECONDS.toMillis(waitedNanos);
      if (millis > 0 && leftMillis <= 0) {
        return false;
      } else if (millis > 0) {
        request.json().addProperty(key, leftMillis);
        mayWait = true;
      }
    }
    return mayWait;
  }

  private static String tooLate(long waitedNanos) {
    String absence =
        waitedNanos == UNKNOWN_NANOS
            ? "for a time that it cannot know"
            : "for up to " + Durations.rounded(waitedNanos);
    return "it was not sent, because it waited at the broker while this node was away, %s. Publish it again if it still holds. Only one whose expires_ms or keep_ms is longer than the absence is sent"
        .formatted(absence);
  }
}
