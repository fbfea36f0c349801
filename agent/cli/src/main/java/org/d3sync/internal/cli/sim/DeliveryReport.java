package org.d3sync.internal.cli.sim;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.lab.network.TrialResult;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.node.AirtimeLimit;
import org.jspecify.annotations.Nullable;

/** Says how much arrived, how late, and at what cost in airtime. */
final class DeliveryReport {
  private DeliveryReport() {}

  /** Describes one trial, or the means of several. */
  static String describe(TrialSpec spec, List<TrialResult> trials) {
    String text =
        "%d deliveries, %s of those due"
            .formatted(
                Math.round(mean(trials, TrialResult::deliveries)),
                // Rounded down, so that 100 % means all.
                percent(mean(trials, TrialResult::deliveredShare), RoundingMode.DOWN));
    OptionalDouble median = meanNanos(trials, TrialResult::latencyP50Nanos);
    OptionalDouble tail = meanNanos(trials, TrialResult::latencyP99Nanos);
    if (median.isPresent() && tail.isPresent()) {
      text +=
          ", half within %s, 99 %% within %s"
              .formatted(
                  Durations.rounded(Math.round(median.getAsDouble())),
                  Durations.rounded(Math.round(tail.getAsDouble())));
    }
    return text + "; " + airtime(spec, mean(trials, TrialResult::busiestDutyCycle));
  }

  static String airtime(TrialSpec spec, double busiestShare) {
    AirtimeLimit limit = spec.radio().band().airtime();
    String text =
        "the busiest node sent " + percent(busiestShare, RoundingMode.HALF_UP) + " of the time";
    return limit.isLimited()
        ? text
            + ", "
            + percent(busiestShare / limit.dutyShare(), RoundingMode.HALF_UP)
            + " of its duty cycle"
        : text;
  }

  private static double mean(List<TrialResult> trials, ToDoubleFunction<TrialResult> figure) {
    return trials.stream().mapToDouble(figure).average().orElseThrow();
  }

  private static OptionalDouble meanNanos(
      List<TrialResult> trials, Function<TrialResult, @Nullable Long> figure) {
    return trials.stream()
        .map(figure)
        .filter(Objects::nonNull)
        .mapToLong(Long::longValue)
        .average();
  }

  private static String percent(double share, RoundingMode rounding) {
    return BigDecimal.valueOf(share)
            .movePointRight(2)
            .round(new MathContext(3, rounding))
            .stripTrailingZeros()
            .toPlainString()
        + " %";
  }
}
