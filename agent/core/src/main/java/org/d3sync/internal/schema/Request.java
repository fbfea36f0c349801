package org.d3sync.internal.schema;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A remote request, with its values unchecked. The verb travels in the topic.
 *
 * @param fault why it cannot be read, with the cure, or null
 */
public record Request(
    String verb, @Nullable String transaction, Map<String, Object> values, @Nullable String fault) {
  public static final int MAX_BYTES = 1024;
  public static final int MAX_TRANSACTION_LENGTH = 128;

  public static final Request PAUSE = of("pause", Map.of());
  public static final Request RESUME = of("resume", Map.of());
  public static final Request REJOIN = of("rejoin", Map.of());
  public static final Request RESTORE = of("restore", Map.of());

  private static final String NO_OBJECT =
      "the request is not a JSON object. Send {} or, for example, {\"transaction\": \"t1\"}";

  public static Request loss(double ratio) {
    return of("loss", Map.of("loss_ratio", ratio));
  }

  /** Asks whether the node could run with these settings, named by their fields. */
  public static Request check(Map<String, Object> settings) {
    return of("check", settings);
  }

  public static Request set(Map<String, Object> settings) {
    return of("set", settings);
  }

  public static Request of(String verb, Map<String, Object> values) {
    return new Request(verb, null, values, null);
  }

  /** Returns the payload, under a transaction that the response will repeat. */
  public String write(String newTransaction) {
    JsonObject json = new Gson().toJsonTree(values).getAsJsonObject();
    json.addProperty("transaction", newTransaction);
    return json.toString();
  }

  /** Reads any text. The transaction is kept if it can be, so that a refusal finds its asker. */
  public static Request parse(String verb, String text) {
    if (text.getBytes(StandardCharsets.UTF_8).length > MAX_BYTES) {
      return new Request(
          verb, null, Map.of(), "the request is over " + MAX_BYTES + " bytes. Shorten it");
    }
    Map<String, Object> values = new LinkedHashMap<>();
    String fault = read(text, values);
    Object given = values.remove("transaction");
    String transaction =
        given instanceof String name && name.length() <= MAX_TRANSACTION_LENGTH ? name : null;
    Object schema = values.remove("schema");
    if (given != null && transaction == null) {
      fault = "transaction must be text of up to " + MAX_TRANSACTION_LENGTH + " characters";
    } else if (schema != null && !schema.equals((long) Schema.VERSION)) {
      fault = "this node knows schema " + Schema.VERSION + " only. Send that, or update the node";
    }
    return new Request(verb, transaction, values, fault);
  }

  /** Fills in the values as far as they go, and returns the fault if there is one. */
  private static @Nullable String read(String text, Map<String, Object> values) {
    String fault = null;
    try (JsonReader json = new JsonReader(new StringReader(text))) {
      json.beginObject();
      while (json.hasNext()) {
        String key = json.nextName();
        Object value = scalar(json);
        if (value == null && !key.equals("transaction")) {
          fault =
              "a value is null, a list or an object. Give a number or text, or leave the key out";
        } else if (value != null && values.put(key, value) != null) {
          fault = "a key comes twice. Give each once";
        }
      }
      json.endObject();
      return json.peek() == JsonToken.END_DOCUMENT ? fault : NO_OBJECT;
    } catch (IOException | IllegalStateException e) {
      return NO_OBJECT;
    }
  }

  private static @Nullable Object scalar(JsonReader json) throws IOException {
    return switch (json.peek()) {
      case STRING -> json.nextString();
      case BOOLEAN -> json.nextBoolean();
      case NUMBER -> number(Double.parseDouble(json.nextString()));
      default -> {
        json.skipValue();
        yield null;
      }
    };
  }

  /** JSON has one kind of number, so 60.0 and 1e7 are whole ones too. */
  private static Object number(double value) {
    if (value == Math.rint(value) && Math.abs(value) < 1e15) {
      return (long) value;
    }
    return value;
  }
}
