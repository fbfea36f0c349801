package org.d3sync.internal.config.syntax;

import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.d3sync.internal.band.Region;

/** Reads values as data sheets and other programs write them, such as "868.1 MHz" or "SF9". */
final class Notation {
  private static final Pattern QUANTITY =
      Pattern.compile("([-+]?[0-9]{1,12}(?:\\.[0-9]{1,9})?)\\h*([a-z/%]{1,8})");

  private static final Map<String, Integer> HERTZ = Map.of("hz", 0, "khz", 3, "mhz", 6, "ghz", 9);

  /** By the end of a key: the units that it takes, each with its power of ten. */
  private static final Map<String, Map<String, Integer>> UNITS =
      Map.of(
          "hz", HERTZ,
          "khz", HERTZ,
          "mhz", HERTZ,
          "kbps", Map.of("bps", 0, "kbps", 3, "kbit/s", 3, "mbps", 6, "mbit/s", 6),
          "dbm", Map.of("dbm", 0),
          "dbi", Map.of("dbi", 0),
          "db", Map.of("db", 0),
          "volts", Map.of("volts", 0, "v", 0),
          "percent", Map.of("percent", 0, "%", 0));

  private static final Pattern PIN_LABEL = Pattern.compile("^(gpio|bcm)[\\h_]?");

  /** By the end of a key: what may stand before the number. */
  private static final Map<String, Pattern> LABELS =
      Map.of(
          "pin", PIN_LABEL,
          "pins", PIN_LABEL,
          "spreading_factor", Pattern.compile("^sf[\\h_]?"),
          "bandwidth_khz", Pattern.compile("^bw[\\h_]?"),
          "coding_rate", Pattern.compile("^(cr[\\h_]?)?(4[/_:])?"),
          "spi_bus", Pattern.compile("^spi(?=[0-9])"),
          "spi_cs", Pattern.compile("^c[es]"));

  private Notation() {}

  /** Returns the value without its label and in the key's own unit; any other value as it is. */
  static Object plain(String key, Object raw) {
    if (raw instanceof List<?> items) {
      return items.stream().map(item -> plain(key, item)).toList();
    }
    if (!(raw instanceof String typed)) {
      return raw;
    }
    if (key.equals("region")) {
      return Region.named(typed.strip()).map(Region::key).orElse(typed);
    }
    String ending = key.substring(key.lastIndexOf('_') + 1);
    Pattern label = LABELS.getOrDefault(key, LABELS.get(ending));
    Map<String, Integer> units = UNITS.get(ending);
    if (label == null && units == null) {
      return raw;
    }
    String text = typed.strip().toLowerCase(Locale.ROOT);
    String number = label == null ? text : label.matcher(text).replaceFirst("");
    return units == null ? number : converted(number, units, units.getOrDefault(ending, 0));
  }

  private static String converted(String text, Map<String, Integer> units, int ownExponent) {
    Matcher quantity = QUANTITY.matcher(text);
    Integer exponent = quantity.matches() ? units.get(quantity.group(2)) : null;
    if (exponent == null) {
      return text;
    }
    return new BigDecimal(quantity.group(1))
        .scaleByPowerOfTen(exponent - ownExponent)
        .stripTrailingZeros()
        .toPlainString();
  }
}
