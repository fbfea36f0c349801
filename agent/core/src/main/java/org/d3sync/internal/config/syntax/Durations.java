package org.d3sync.internal.config.syntax;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Durations as users write them: a number and a unit, such as {@code 10ms} or {@code 1.5 s}. */
public final class Durations {
  private static final Pattern FORM =
      Pattern.compile("([0-9]{1,12}(?:\\.[0-9]{1,9})?|\\.[0-9]{1,9})\\h*(\\p{L}*)");
  private static final Map<String, Long> UNIT_NANOS =
      Map.of(
          "ns", 1L,
          "us", 1_000L,
          "µs", 1_000L,
          "μs", 1_000L,
          "ms", 1_000_000L,
          "s", 1_000_000_000L,
          "m", 60_000_000_000L,
          "min", 60_000_000_000L,
          "h", 3_600_000_000_000L);
  private static final BigDecimal MAX_NANOS = BigDecimal.valueOf(10_000 * 3_600_000_000_000L);

  private Durations() {}

  /** Reads a duration. Only zero may go without a unit. */
  public static long parseNanos(String text) {
    Matcher form = FORM.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (form.matches()) {
      BigDecimal number = new BigDecimal(form.group(1));
      Long unitNanos = UNIT_NANOS.get(form.group(2));
      if (unitNanos != null) {
        BigDecimal nanos = number.multiply(BigDecimal.valueOf(unitNanos));
        if (nanos.compareTo(MAX_NANOS) > 0) {
          throw new InputException("'" + text + "' is longer than the limit of 10000h");
        }
        return nanos.setScale(0, RoundingMode.HALF_UP).longValueExact();
      }
      if (number.signum() == 0 && form.group(2).isEmpty()) {
        return 0;
      }
    }
    throw new InputException(
        "'"
            + text
            + "' is not a duration. Write a number and a unit (ns, us, ms, s, min, h),"
            + " such as 10ms or 1.5s");
  }

  /** Writes a duration exactly, so that {@link #parseNanos} reads it back. */
  public static String format(long nanos) {
    int digits = Math.abs(nanos) >= 1_000_000_000 ? 9 : Math.abs(nanos) >= 1_000_000 ? 6 : 3;
    String unit = digits == 9 ? "s" : digits == 6 ? "ms" : "us";
    return BigDecimal.valueOf(nanos, digits).stripTrailingZeros().toPlainString() + unit;
  }

  /** Writes a measured duration with three digits. */
  public static String rounded(long nanos) {
    return format(BigDecimal.valueOf(nanos).round(new MathContext(3)).longValue());
  }
}
