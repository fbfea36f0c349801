package org.d3sync.internal.lab.bench;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.DoubleStream;
import org.d3sync.internal.lab.scenario.Figure;
import org.jspecify.annotations.Nullable;

/** Figures in order, by their keys in JSON, which carry the unit. */
public final class Row {
  private final JsonObject json = new JsonObject();

  /** Begins the figures of one case. */
  public static Row of(String subject) {
    return new Row().with("case", subject);
  }

  /** Adds a number. One that is not finite stands for no value. */
  public Row with(String key, double value) {
    json.addProperty(key, Double.isFinite(value) ? Figure.plain(value) : null);
    return this;
  }

  public Row with(String key, long value) {
    json.addProperty(key, value);
    return this;
  }

  public Row with(String key, String value) {
    json.addProperty(key, value);
    return this;
  }

  public Row with(String key, boolean value) {
    json.addProperty(key, value);
    return this;
  }

  public Row with(String key, @Nullable Row part) {
    json.add(key, part == null ? null : part.json);
    return this;
  }

  public Row with(String key, List<Row> table) {
    JsonArray rows = new JsonArray();
    table.forEach(row -> rows.add(row.json));
    json.add(key, rows);
    return this;
  }

  /** Adds the mean and the greatest of some values, which are no value if there are none. */
  public Row withMeanAndMax(String meanKey, String maxKey, DoubleStream values) {
    DoubleSummaryStatistics summary = values.summaryStatistics();
    return with(meanKey, summary.getSum() / (double) summary.getCount())
        .with(maxKey, summary.getMax());
  }

  /** Returns a number that the row has, or NaN for no value. */
  public double get(String key) {
    return json.get(key).isJsonNull() ? Double.NaN : json.get(key).getAsDouble();
  }

  public JsonObject json() {
    return json;
  }
}
