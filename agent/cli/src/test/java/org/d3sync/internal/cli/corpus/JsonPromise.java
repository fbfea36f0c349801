package org.d3sync.internal.cli.corpus;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Finds what a program that reads a release's JSON would miss in today's. New keys are fine. */
public final class JsonPromise {
  /** Keys at the top of a document, on whose values programs branch. */
  private static final List<String> KEYWORDS =
      List.of(
          "schema",
          "ok",
          "error",
          "outcome",
          "type",
          "delivery",
          "kind",
          "warning",
          "phase",
          "result",
          "ending");

  private enum Type {
    OBJECT,
    ARRAY,
    TEXT,
    BOOLEAN,
    WHOLE_NUMBER,
    FRACTION
  }

  private final List<String> breaks = new ArrayList<>();

  private JsonPromise() {}

  /** Compares keys, types and keywords. Where the release had null, only the key must stay. */
  public static List<String> shapeBreaks(JsonObject released, JsonObject today) {
    JsonPromise promise = new JsonPromise();
    promise.compareShapes("", List.of(released), List.of(today));
    for (String key : KEYWORDS) {
      if (released.has(key) && today.has(key)) {
        promise.compareValues("." + key, released.get(key), today.get(key));
      }
    }
    return promise.breaks;
  }

  /** Compares every value too. An array may have grown at its end. */
  static List<String> valueBreaks(JsonObject released, JsonObject today) {
    JsonPromise promise = new JsonPromise();
    promise.compareShapes("", List.of(released), List.of(today));
    promise.compareValues("", released, today);
    return promise.breaks;
  }

  /** Takes all values at a path together, since arrays differ in length from run to run. */
  private void compareShapes(String path, List<JsonElement> released, List<JsonElement> today) {
    Set<Type> before = types(released);
    if (before.isEmpty()) {
      return;
    }
    Set<Type> now = types(today);
    Set<Type> readable = EnumSet.copyOf(before);
    // A share is a fraction, also where the stored one happens to be 0 or 1.
    if (path.endsWith("_share") && before.contains(Type.WHOLE_NUMBER)) {
      readable.add(Type.FRACTION);
    }
    if (before.contains(Type.FRACTION)) {
      readable.add(Type.WHOLE_NUMBER);
    }
    if (now.isEmpty() || !readable.containsAll(now)) {
      breaks.add("%s was %s, and is %s".formatted(path, before, today));
      return;
    }
    compareKeys(path, objects(released), objects(today));
    compareShapes(path + "[]", elements(released), elements(today));
  }

  private void compareKeys(String path, List<JsonObject> released, List<JsonObject> today) {
    Set<String> keys = new TreeSet<>();
    released.forEach(object -> keys.addAll(object.keySet()));
    for (String key : keys) {
      List<JsonElement> before = values(released, key);
      List<JsonElement> now = values(today, key);
      boolean wasAlwaysThere = before.size() == released.size();
      if (now.isEmpty() || (wasAlwaysThere && now.size() < today.size())) {
        breaks.add(path + "." + key + " is missing");
      } else {
        compareShapes(path + "." + key, before, now);
      }
    }
  }

  private void compareValues(String path, JsonElement released, JsonElement today) {
    if (released.isJsonObject() && today.isJsonObject()) {
      for (var entry : released.getAsJsonObject().entrySet()) {
        JsonElement now = today.getAsJsonObject().get(entry.getKey());
        if (now != null) {
          compareValues(path + "." + entry.getKey(), entry.getValue(), now);
        }
      }
    } else if (released.isJsonArray()
        && today.isJsonArray()
        && released.getAsJsonArray().size() <= today.getAsJsonArray().size()) {
      for (int i = 0; i < released.getAsJsonArray().size(); i++) {
        compareValues(
            path + "[" + i + "]", released.getAsJsonArray().get(i), today.getAsJsonArray().get(i));
      }
    } else if (!released.equals(today)) {
      breaks.add("%s was %s, and is %s".formatted(path, released, today));
    }
  }

  private static Set<Type> types(List<JsonElement> values) {
    Set<Type> types = EnumSet.noneOf(Type.class);
    values.stream().filter(value -> !value.isJsonNull()).forEach(value -> types.add(type(value)));
    return types;
  }

  private static Type type(JsonElement value) {
    if (value.isJsonObject()) {
      return Type.OBJECT;
    }
    if (value.isJsonArray()) {
      return Type.ARRAY;
    }
    if (value.getAsJsonPrimitive().isNumber()) {
      return value.getAsString().matches("-?\\d+") ? Type.WHOLE_NUMBER : Type.FRACTION;
    }
    return value.getAsJsonPrimitive().isBoolean() ? Type.BOOLEAN : Type.TEXT;
  }

  private static List<JsonObject> objects(List<JsonElement> values) {
    return values.stream()
        .filter(JsonElement::isJsonObject)
        .map(JsonElement::getAsJsonObject)
        .toList();
  }

  private static List<JsonElement> elements(List<JsonElement> values) {
    return values.stream()
        .filter(JsonElement::isJsonArray)
        .flatMap(array -> array.getAsJsonArray().asList().stream())
        .toList();
  }

  private static List<JsonElement> values(List<JsonObject> objects, String key) {
    return objects.stream().filter(each -> each.has(key)).map(each -> each.get(key)).toList();
  }
}
