package org.d3sync.internal.control;

import com.google.gson.JsonObject;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.concurrent.TimeUnit;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mailbox.Arrival;
import org.d3sync.internal.mailbox.Claim;
import org.d3sync.internal.routing.Port;
import org.jspecify.annotations.Nullable;

/** A received message or a gap, the same on the {@code rx} topic and on the agent's socket. */
public final class ArrivalJson {
  private ArrivalJson() {}

  /** Adds the arrival's keys to a document, and returns that. */
  public static JsonObject addTo(JsonObject json, Arrival arrival) {
    json.addProperty("type", arrival instanceof Arrival.Gap ? "gap" : "message");
    json.addProperty(
        "from", arrival.senderId() == NodeId.NONE ? null : (Integer) arrival.senderId());
    json.addProperty("delivery", arrival.delivery().key());
    if (arrival.port() != Port.DEFAULT) {
      json.addProperty("port", arrival.port());
    }
    if (arrival instanceof Arrival.Gap gap) {
      json.addProperty("seq", gap.firstSequence());
      json.addProperty("count", gap.count());
    } else if (arrival instanceof Arrival.Received message) {
      byte[] bytes = message.bytes();
      json.addProperty("seq", message.sequence());
      json.addProperty("age_ms", TimeUnit.NANOSECONDS.toMillis(message.age().nanos()));
      if (message.age().isLowerBound()) {
        json.addProperty("age_is_lower_bound", true);
      }
      Claim claim = message.claim();
      if (claim != null) {
        json.addProperty("serial", claim.serial());
      }
      json.addProperty("base64", Base64.getEncoder().encodeToString(bytes));
      json.addProperty("text", textOf(bytes));
    }
    return json;
  }

  private static @Nullable String textOf(byte[] bytes) {
    try {
      return StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException binary) {
      return null;
    }
  }
}
