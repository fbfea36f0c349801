package org.d3sync.junit;

import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.TomlFile;
import org.d3sync.internal.lab.scenario.Scenario;

/** Hands what a test wrote to the scenario reader, and its refusals back. */
final class Input {
  private static final String SOURCE = "arguments";

  private Input() {}

  static <T> T checked(Supplier<T> reader) {
    try {
      return reader.get();
    } catch (InputException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  /**
   * Reads one {@code [[table]]}.
   *
   * @param call stands in messages where a file's name and line would
   * @param implied the keys and TOML values that the call itself decides
   * @param lines the caller's {@code key = value} lines
   */
  static <T> T table(
      String call,
      String table,
      Map<String, Object> implied,
      String[] lines,
      Function<Section, T> reader) {
    String given = String.join("\n", lines);
    if (given.lines().anyMatch(line -> line.strip().startsWith("["))) {
      throw new IllegalArgumentException(call + " takes lines of key = value, with no [heading]");
    }
    StringJoiner text = new StringJoiner("\n").add("[[" + table + "]]");
    implied.forEach(
        (key, value) -> {
          if (Pattern.compile("(?im)^\\s*" + key + "\\s*=").matcher(given).find()) {
            throw new IllegalArgumentException(call + " sets " + key + " itself. Leave it out");
          }
          text.add(key + " = " + value);
        });
    try {
      TomlFile file = TomlFile.parse(SOURCE, text.add(given).toString(), Scenario.SCHEMA);
      return reader.apply(file.tables(table).get(0));
    } catch (InputException e) {
      String complaint = String.valueOf(e.getMessage()).replaceFirst("^" + SOURCE + "[:0-9]* ", "");
      throw new IllegalArgumentException(call + ": " + complaint, e);
    }
  }
}
