package org.d3sync.internal.control;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.util.List;
import java.util.function.Predicate;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.routing.Port;
import org.jspecify.annotations.Nullable;

/** The keys of one request. A wrong one throws an {@link InputException}; null is as absent. */
record Request(String verb, JsonObject json) {
  /** A misspelt key must not turn a private or reliable message into a broadcast. */
  void allowOnly(String... keys) {
    List<String> known = List.of(keys);
    for (String key : json.keySet()) {
      if (!known.contains(key) && !key.equals("request") && !key.equals("schema")) {
        throw new InputException(verb + " takes only these keys: " + String.join(", ", known));
      }
    }
  }

  boolean flag(String key, boolean otherwise) {
    JsonPrimitive value = get(key, JsonPrimitive::isBoolean, "true or false");
    return value == null ? otherwise : value.getAsBoolean();
  }

  @Nullable String text(String key) {
    JsonPrimitive value = get(key, JsonPrimitive::isString, "a text in quotes");
    return value == null ? null : value.getAsString();
  }

  /** Returns {@link NodeId#NONE} if the key is absent. */
  int nodeId(String key) {
    return (int) positive(key, NodeId.MAX, NodeId.NONE);
  }

  int port() {
    JsonPrimitive value =
        get(
            "port",
            given ->
                isWithin(given, Port.MAX_USER)
                    || (given.isNumber() && given.getAsString().equals("0")),
            "a whole number from 0 to " + Port.MAX_USER);
    return value == null ? Port.DEFAULT : value.getAsInt();
  }

  long positive(String key, long max, long otherwise) {
    JsonPrimitive value =
        get(key, given -> isWithin(given, max), "a whole number from 1 to " + max);
    return value == null ? otherwise : value.getAsLong();
  }

  private static boolean isWithin(JsonPrimitive value, long max) {
    try {
      long number = Long.parseLong(value.getAsString());
      return value.isNumber() && number >= 1 && number <= max;
    } catch (NumberFormatException e) {
      return false;
    }
  }

  private @Nullable JsonPrimitive get(String key, Predicate<JsonPrimitive> fits, String expected) {
    JsonElement value = json.get(key);
    if (value == null || value.isJsonNull()) {
      return null;
    }
    if (value instanceof JsonPrimitive primitive && fits.test(primitive)) {
      return primitive;
    }
    throw new InputException(key + " must be " + expected);
  }

  /** As {@link #nodeId}, or {@link NodeId#GATEWAY} for the word that stands for that. */
  int receiverId(String key) {
    if (json.get(key) instanceof JsonPrimitive word && word.isString()) {
      if (word.getAsString().equalsIgnoreCase(NodeId.GATEWAY_WORD)) {
        return NodeId.GATEWAY;
      }
      throw new InputException(key + " must be a node's ID as a number, or \"gateway\"");
    }
    return nodeId(key);
  }
}
