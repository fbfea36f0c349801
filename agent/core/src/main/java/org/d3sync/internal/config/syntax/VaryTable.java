package org.d3sync.internal.config.syntax;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.d3sync.internal.text.Printable;

/** The {@code [vary]} table: lists of values for keys of other tables. */
public final class VaryTable {
  public static final String TABLE = "vary";
  public static final int MAX_COMBINATIONS = 10_000;

  /**
   * One value of each varied key.
   *
   * @param values as text, in the order of the keys in the file
   * @param file as if those values stood in their own tables
   */
  public record Combination(Map<String, String> values, TomlFile file) {
    private Combination with(String key, Section.Entry entry) {
      Map<String, String> more = new LinkedHashMap<>(values);
      more.put(key, textOf(entry.raw()));
      return new Combination(more, file.with(file.schema().homeOfVaried(file, key), key, entry));
    }
  }

  private VaryTable() {}

  /** Returns all combinations, the last key changing fastest. A file without the table has one. */
  public static List<Combination> combinations(TomlFile file) {
    Section table = file.table(TABLE);
    List<Combination> combinations = List.of(new Combination(Map.of(), file));
    for (Map.Entry<String, Section.Entry> key : table.entries().entrySet()) {
      List<Section.Entry> values = valuesOf(key.getValue());
      if ((long) combinations.size() * values.size() > MAX_COMBINATIONS) {
        throw table.error(
            "[vary] has more than the limit of %d combinations. List fewer values"
                .formatted(MAX_COMBINATIONS));
      }
      combinations =
          combinations.stream()
              .flatMap(before -> values.stream().map(value -> before.with(key.getKey(), value)))
              .toList();
    }
    return combinations;
  }

  private static List<Section.Entry> valuesOf(Section.Entry entry) {
    if (!(entry.raw() instanceof List<?> values) || values.isEmpty()) {
      throw new InputException(
          entry.subject() + " in [vary] must be a list of values in square brackets, like [4, 8]");
    }
    Set<String> seen = new HashSet<>();
    for (Object value : values) {
      if (!seen.add(textOf(value))) {
        throw new InputException(
            entry.subject() + " lists " + Echo.value(value) + " twice. Remove one");
      }
    }
    return values.stream()
        .map(value -> new Section.Entry(value, entry.subject(), entry.directory()))
        .toList();
  }

  private static String textOf(Object raw) {
    if (raw instanceof List<?> items) {
      return items.stream().map(VaryTable::textOf).collect(Collectors.joining(","));
    }
    return raw instanceof Double number && Double.isFinite(number)
        ? Echo.number(number)
        : Printable.masked(raw.toString().strip());
  }
}
