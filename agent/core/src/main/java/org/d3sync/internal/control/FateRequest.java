package org.d3sync.internal.control;

import com.google.gson.JsonObject;
import java.util.concurrent.CompletableFuture;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.mailbox.Fate;
import org.d3sync.internal.mailbox.Keeper;

/** A {@code fate} request, checked. It asks what has become of a kept message. */
record FateRequest(long ticket, boolean waits) {
  /** Throws an {@link InputException} for a wrong request. */
  static FateRequest of(Request request) {
    request.allowOnly("ticket", "wait");
    long ticket = request.positive("ticket", Long.MAX_VALUE, 0);
    if (ticket == 0) {
      throw new InputException("fate needs the ticket that a send with keep_ms was given");
    }
    return new FateRequest(ticket, request.flag("wait", false));
  }

  /** Returns the reply for a message that is on the disk, and has no fate yet. */
  static JsonObject kept(long ticket) {
    return withTicket(SendRequest.success("kept"), ticket);
  }

  CompletableFuture<JsonObject> serve(Keeper keeper) {
    CompletableFuture<Fate> fate = keeper.fateOf(ticket).orElse(null);
    if (fate == null) {
      String message =
          "this node keeps no message with that ticket, and it is not among the last %d fates. Check the number and the node"
              .formatted(Keeper.MAX_FATES);
      return CompletableFuture.completedFuture(
          withTicket(Requests.error("unknown_ticket", message), ticket));
    }
    if (!waits && !fate.isDone()) {
      return CompletableFuture.completedFuture(kept(ticket));
    }
    return fate.thenApply(
        known ->
            known == Fate.STOPPED ? kept(ticket) : withTicket(SendRequest.reply(known), ticket));
  }

  private static JsonObject withTicket(JsonObject reply, long ticket) {
    reply.addProperty("ticket", ticket);
    return reply;
  }
}
