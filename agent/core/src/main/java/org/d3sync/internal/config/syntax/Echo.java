package org.d3sync.internal.config.syntax;

import java.math.BigDecimal;
import java.time.temporal.Temporal;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.d3sync.internal.text.Printable;

/** Repeats what a user typed in a message: short, inert in a terminal, and without secrets. */
public final class Echo {
  private static final int MAX_CODE_POINTS = 70;
  private static final Pattern MAY_BE_SECRET =
      Pattern.compile("(?i)@|://|pass\\w{0,12}\\s{0,4}[=:]|[0-9a-f]{32}");

  private Echo() {}

  public static String quoted(String text) {
    if (MAY_BE_SECRET.matcher(text).find()) {
      return "(text not shown: it may hold a password)";
    }
    return '"' + Printable.revealed(Printable.shortened(text, MAX_CODE_POINTS)) + '"';
  }

  /** Writes a number with no exponent and no trailing zeros. */
  public static String number(double number) {
    return BigDecimal.valueOf(number).stripTrailingZeros().toPlainString();
  }

  /** Describes a value of any TOML type. */
  static String value(Object value) {
    if (value instanceof String text) {
      return quoted(text);
    }
    if (value instanceof Number || value instanceof Boolean) {
      return value.toString();
    }
    if (value instanceof List<?> list) {
      return list.size() > 8
          ? "this list of " + list.size()
          : list.stream().map(Echo::value).collect(Collectors.joining(", ", "[", "]"));
    }
    return value instanceof Temporal ? "a date or time" : "a table";
  }
}
