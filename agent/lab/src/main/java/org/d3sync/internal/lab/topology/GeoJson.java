package org.d3sync.internal.lab.topology;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.lab.table.Table;

/**
 * The points of a GeoJSON file (RFC 7946). Lines and areas, such as a field's outline, are none.
 */
final class GeoJson {
  private static final int MAX_CHARS = 2 << 20;
  private static final Pattern WHERE = Pattern.compile(" at line [0-9]+ column [0-9]+");
  private static final List<String> OTHER_SHAPES =
      List.of("LineString", "MultiLineString", "Polygon", "MultiPolygon");

  private final Places places = new Places();
  private int otherShapes;

  private GeoJson() {}

  static Sites read(Table file, Consumer<String> warn) {
    JsonElement root = parse(file);
    List<JsonElement> features =
        textOf(member(root, "type")).equals("FeatureCollection")
            ? itemsOf(member(root, "features"))
            : List.of(root);
    GeoJson reader = new GeoJson();
    for (int index = 0; index < features.size(); index++) {
      JsonElement feature = features.get(index);
      String subject = "feature " + (index + 1) + ": ";
      reader.add(
          textOf(member(feature, "type")).equals("Feature") ? member(feature, "geometry") : feature,
          nameOf(feature),
          complaint -> file.error(subject + complaint));
    }
    if (reader.places.all().isEmpty()) {
      throw file.error("has no points. Give each node a feature of the type Point");
    }
    if (reader.otherShapes > 0) {
      warn.accept(
          file.warning(
              "only points are nodes, so its lines and areas (%d) are passed over"
                  .formatted(reader.otherShapes)));
    }
    return reader.places.inDegrees();
  }

  private static JsonElement parse(Table file) {
    try {
      return JsonParser.parseString(file.text(MAX_CHARS));
    } catch (JsonParseException e) {
      Matcher where = WHERE.matcher(String.valueOf(e.getMessage()));
      throw file.error(
          "is neither GeoJSON nor a K7 trace: its JSON is broken%s. Check that the file is whole"
              .formatted(where.find() ? where.group() : ""));
    }
  }

  private void add(JsonElement geometry, String name, Function<String, InputException> error) {
    String type = textOf(member(geometry, "type"));
    JsonElement coordinates = member(geometry, "coordinates");
    if (type.equals("Point")) {
      places.add(placeOf(coordinates, name, error));
    } else if (type.equals("MultiPoint")) {
      itemsOf(coordinates).forEach(point -> places.add(placeOf(point, name, error)));
    } else if (OTHER_SHAPES.contains(type)) {
      otherShapes++;
    } else {
      throw error.apply("has no position. In GeoJSON, give it a geometry of the type Point");
    }
  }

  private static Place placeOf(
      JsonElement point, String name, Function<String, InputException> error) {
    double[] numbers =
        itemsOf(point).stream()
            .mapToDouble(
                item ->
                    item.isJsonPrimitive() && item.getAsJsonPrimitive().isNumber()
                        ? item.getAsDouble()
                        : Double.NaN)
            .toArray();
    if (numbers.length < 2
        || !Double.isFinite(numbers[0] + numbers[1])
        || (numbers.length > 2 && !(Math.abs(numbers[2]) <= Places.MAX_HEIGHT_METRES))) {
      throw error.apply(
          "its coordinates must be the numbers [longitude, latitude], and perhaps a height in metres");
    }
    return new Place(
        name,
        numbers[0],
        numbers[1],
        numbers.length > 2 ? OptionalDouble.of(numbers[2]) : OptionalDouble.empty(),
        error);
  }

  private static String nameOf(JsonElement feature) {
    JsonElement properties = member(feature, "properties");
    return Stream.of(
            member(properties, "name"),
            member(properties, "title"),
            member(properties, "id"),
            member(feature, "id"))
        .map(GeoJson::textOf)
        .filter(name -> !name.isEmpty())
        .findFirst()
        .orElse("");
  }

  private static JsonElement member(JsonElement parent, String key) {
    return parent instanceof JsonObject object
        ? object.entrySet().stream()
            .filter(entry -> entry.getKey().equalsIgnoreCase(key))
            .map(Map.Entry::getValue)
            .findFirst()
            .orElse(JsonNull.INSTANCE)
        : JsonNull.INSTANCE;
  }

  private static List<JsonElement> itemsOf(JsonElement element) {
    return element instanceof JsonArray array ? array.asList() : List.of();
  }

  private static String textOf(JsonElement element) {
    return element.isJsonPrimitive() ? element.getAsString().strip() : "";
  }
}
