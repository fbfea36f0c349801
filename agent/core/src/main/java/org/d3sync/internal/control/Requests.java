package org.d3sync.internal.control;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonPrimitive;
import com.google.gson.Strictness;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.mailbox.NetworkClock;
import org.d3sync.internal.node.NodeMonitor;
import org.d3sync.internal.schema.Schema;
import org.d3sync.internal.schema.State;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Transport;
import org.jspecify.annotations.Nullable;

/** Reads requests and words replies. Any thread may call it. */
final class Requests {
  /** The version of the protocol. Added keys and requests do not raise it. */
  static final int SCHEMA = 1;

  private static final Gson STRICT = new GsonBuilder().setStrictness(Strictness.STRICT).create();

  private final NodeConfig config;
  private final NodeMonitor monitor;

  Requests(NodeConfig config, NodeMonitor monitor) {
    this.config = config;
    this.monitor = monitor;
  }

  /** Throws an {@link InputException} unless the line is a request. */
  static Request read(String line) {
    JsonObject request = parse(line);
    if (request == null
        || !(request.get("request") instanceof JsonPrimitive verb)
        || !verb.isString()) {
      throw new InputException("send one JSON object a line, such as {\"request\":\"status\"}");
    }
    return new Request(verb.getAsString(), request);
  }

  static boolean isOfThisSchema(Request request) {
    JsonElement schema = request.json().get("schema");
    return schema == null || schema.equals(new JsonPrimitive(SCHEMA));
  }

  JsonObject limits() {
    int packetBytes = config.packetBytes();
    JsonObject reply = reply(true);
    reply.addProperty("message_bytes", Message.MAX_BYTES);
    reply.addProperty(
        "broadcast_packet_bytes", Transport.onePacketBytes(Delivery.BROADCAST, packetBytes));
    reply.addProperty(
        "addressed_packet_bytes", Transport.onePacketBytes(Delivery.ADDRESSED, packetBytes));
    reply.addProperty("queue_messages", Mailbox.OUTBOX_MESSAGES);
    reply.addProperty("confirm", true);
    return reply;
  }

  JsonObject time(NetworkClock clock) {
    NetworkClock.Reading now = clock.read().orElse(null);
    if (now == null) {
      return error(
          "no_clock",
          config.inForce().budget().isMesh()
              ? "this node is not part of a mesh at the moment. Its status says why"
              : "a ring has no common clock. Set rule = \"mesh\" in [network] on every node");
    }
    JsonObject reply = reply(true);
    reply.addProperty("network_ns", now.networkNanos());
    reply.addProperty("monotonic_ns", now.monotonicNanos());
    reply.addProperty("epoch", now.epoch());
    return reply;
  }

  JsonObject receiving() {
    JsonObject reply = reply(true);
    reply.addProperty("type", "ready");
    reply.addProperty("id", config.id());
    return reply;
  }

  JsonObject status() {
    JsonObject reply = reply(true);
    reply.add("state", Schema.toTree(State.of(config.inForce(), monitor.status())));
    return reply;
  }

  /** Returns null unless the line is one JSON object. */
  static @Nullable JsonObject parse(String line) {
    try {
      return STRICT.fromJson(line, JsonElement.class) instanceof JsonObject json ? json : null;
    } catch (JsonParseException e) {
      return null;
    }
  }

  static JsonObject error(String code, String message) {
    JsonObject reply = reply(false);
    reply.addProperty("error", code);
    reply.addProperty("message", message);
    return reply;
  }

  /** Returns what every line from the agent starts with. */
  static JsonObject header() {
    JsonObject line = new JsonObject();
    line.addProperty("schema", SCHEMA);
    return line;
  }

  static JsonObject reply(boolean ok) {
    JsonObject reply = header();
    reply.addProperty("ok", ok);
    return reply;
  }
}
