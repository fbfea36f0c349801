package org.d3sync.internal.control;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.util.concurrent.CompletableFuture;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.mailbox.Series;

/**
 * Sends what a text with the keys of the socket's {@code send} request asks for, without waiting.
 */
public final class JsonSender {
  private static final String TRANSACTION = "transaction";
  private static final int MAX_TRANSACTION_CHARS = 128;

  private final Mailbox mailbox;
  private final Series chain = new Series();

  public JsonSender(Mailbox mailbox) {
    this.mailbox = mailbox;
  }

  /** Returns a reply that refuses a request. */
  public static JsonObject refusal(String code, String message) {
    return Requests.error(code, message);
  }

  /** Returns the reply, which repeats the request's {@code transaction} if it has one. */
  public CompletableFuture<JsonObject> send(String text) {
    JsonObject json = Requests.parse(text);
    if (json == null) {
      return CompletableFuture.completedFuture(
          refusal("bad_request", "publish one JSON object, such as {\"text\":\"hello\"}"));
    }
    JsonElement transaction = json.remove(TRANSACTION);
    boolean echoes =
        transaction != null
            && transaction.isJsonPrimitive()
            && transaction.getAsString().length() <= MAX_TRANSACTION_CHARS;
    return offer(new Request("send", json))
        .thenApply(
            reply -> {
              if (echoes) {
                reply.add(TRANSACTION, transaction);
              }
              return reply;
            });
  }

  private CompletableFuture<JsonObject> offer(Request request) {
    try {
      if (!Requests.isOfThisSchema(request)) {
        return CompletableFuture.completedFuture(
            refusal("unknown_schema", "this agent speaks schema " + Requests.SCHEMA));
      }
      if (request.flag("chained", false)) {
        throw new InputException("chained needs a connection of its own. Use the agent's socket");
      }
      return mailbox
          .offer(SendRequest.of(request, chain).message())
          .map(fate -> fate.thenApply(SendRequest::reply))
          .orElseGet(
              () ->
                  CompletableFuture.completedFuture(
                      refusal(
                          "queue_full",
                          Mailbox.OUTBOX_MESSAGES + " messages wait already. Try again later")));
    } catch (InputException e) {
      return CompletableFuture.completedFuture(
          refusal("bad_request", String.valueOf(e.getMessage())));
    }
  }
}
