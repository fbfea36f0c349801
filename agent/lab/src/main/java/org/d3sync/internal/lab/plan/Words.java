package org.d3sync.internal.lab.plan;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;
import org.d3sync.internal.config.syntax.Durations;

/** Numbers as a plan writes them. */
final class Words {
  private Words() {}

  static String percent(double share) {
    return BigDecimal.valueOf(share)
            .movePointRight(2)
            .round(new MathContext(share > 0.99 && share < 1 ? 4 : 2, RoundingMode.DOWN))
            .stripTrailingZeros()
            .toPlainString()
        + " %";
  }

  static String distance(double metres) {
    return metres < 1000
        ? Math.round(metres) + " m"
        : String.format(Locale.ROOT, "%.1f km", metres / 1000);
  }

  static String time(double nanos) {
    long minutes = Math.round(nanos / 60e9);
    return minutes < 3 ? Durations.rounded((long) nanos) : minutes + "min";
  }
}
