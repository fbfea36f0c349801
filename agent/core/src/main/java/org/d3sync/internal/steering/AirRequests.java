package org.d3sync.internal.steering;

import com.google.gson.JsonObject;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.mailbox.Arrival;
import org.d3sync.internal.mailbox.Fate;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.mailbox.Outgoing;
import org.d3sync.internal.mailbox.Subscription;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.schema.Request;
import org.d3sync.internal.schema.Response;
import org.d3sync.internal.schema.Schema;
import org.d3sync.internal.transport.Delivery;
import org.jspecify.annotations.Nullable;

/**
 * Carries requests from a gateway to the nodes behind it, and their responses back. On an open air
 * anybody could send them, so it carries none there. One thread calls it.
 */
public final class AirRequests implements AutoCloseable {
  private static final char REQUEST = '?';
  private static final char RESPONSE = '!';

  /** A request that comes later than this is stale, and its asker has sent it again. */
  private static final int LIFETIME_FRAMES = 60;

  /** A response of a node that this gateway has passed a request to. */
  public record Relayed(int nodeId, String verb, Response response) {}

  private record Passed(int nodeId, String text) {}

  private final NodeConfig config;
  private final Mailbox mailbox;
  private final RemoteControl control;
  private final @Nullable Subscription inbox;
  private final Map<Passed, CompletableFuture<Fate>> underWay = new HashMap<>();
  private Consumer<Relayed> onResponse = relayed -> {};

  public AirRequests(NodeConfig config, Mailbox mailbox, RemoteControl control) {
    this.config = config;
    this.mailbox = mailbox;
    this.control = control;
    inbox = config.keyFile() == null ? null : mailbox.subscribe(Port.REQUESTS);
  }

  public void onResponse(Consumer<Relayed> action) {
    onResponse = action;
  }

  /** Passes a request on, unless the same one is still on its way. */
  public void pass(int nodeId, String verb, String text) {
    if (!RemoteControl.isVerb(verb)) {
      return;
    }
    Request request = Request.parse(verb, text);
    if (inbox == null) {
      refuse(
          nodeId,
          request,
          "open_air",
          "a gateway passes requests on only over an air with a key. Give the network one");
    } else if (request.fault() != null) {
      refuse(nodeId, request, "bad_request", request.fault());
    } else if (!send(nodeId, REQUEST + verb + " " + text)) {
      refuse(
          nodeId,
          request,
          "busy",
          "the gateway has too many requests for this node. Send this again later");
    }
  }

  private void refuse(int nodeId, Request request, String error, String message) {
    onResponse.accept(
        new Relayed(nodeId, request.verb(), Response.refusal(error, message).to(request)));
  }

  private boolean send(int nodeId, String text) {
    underWay.values().removeIf(CompletableFuture::isDone);
    Passed passed = new Passed(nodeId, text);
    if (!underWay.containsKey(passed)) {
      mailbox
          .offer(
              Outgoing.of(Delivery.RELIABLE, nodeId, text.getBytes(StandardCharsets.UTF_8))
                  .onPort(Port.REQUESTS)
                  .expiringAfter(LIFETIME_FRAMES * config.inForce().network().frameNanos()))
          .ifPresent(fate -> underWay.put(passed, fate));
    }
    return underWay.containsKey(passed);
  }

  public void step(long nowNanos) {
    for (Arrival next = inbox == null ? null : inbox.pollNow();
        inbox != null && next != null;
        next = inbox.pollNow()) {
      if (next instanceof Arrival.Received message) {
        take(message.senderId(), new String(message.bytes(), StandardCharsets.UTF_8), nowNanos);
      }
    }
    control.sendOverTheAir(
        (gatewayId, answer) ->
            send(gatewayId, RESPONSE + answer.verb() + " " + shortened(answer.response())));
  }

  /** The gateway puts the names back. */
  private static String shortened(Response response) {
    JsonObject json = Schema.toTree(response);
    json.remove("network");
    json.remove("node");
    return json.toString();
  }

  private void take(int senderId, String text, long nowNanos) {
    int space = text.indexOf(' ');
    String verb = space < 1 ? "" : text.substring(1, space);
    if (!RemoteControl.isVerb(verb)) {
      return;
    }
    if (text.charAt(0) == REQUEST) {
      control.onRequest(verb, text.substring(space + 1), senderId, nowNanos);
    } else {
      Schema.tryRead(text.substring(space + 1), Response.class)
          .ifPresent(response -> onResponse.accept(new Relayed(senderId, verb, response)));
    }
  }

  @Override
  public void close() {
    if (inbox != null) {
      inbox.close();
    }
  }
}
