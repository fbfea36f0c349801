package org.d3sync.internal.lab.experiment;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.InputException;

/**
 * The ticks of an axis, and where they stand.
 *
 * @param positions by label, from 0 at the axis's start to 1 at its end
 * @param isNumeric whether points between the ticks mean anything
 */
record Axis(Map<String, Double> positions, boolean isNumeric) {
  private static final double MARGIN = 0.08;
  private static final int MAX_STEPS = 6;

  /** Places a key's values: numbers and durations to scale, and others side by side. */
  static Axis ofValues(List<String> values) {
    double[] numbers = values.stream().flatMapToDouble(value -> numberOf(value).stream()).toArray();
    boolean isNumeric =
        numbers.length == values.size() && Arrays.stream(numbers).distinct().count() > 1;
    Map<String, Double> positions = new LinkedHashMap<>();
    DoubleSummaryStatistics range = Arrays.stream(numbers).summaryStatistics();
    for (int i = 0; i < values.size(); i++) {
      positions.put(
          values.get(i),
          isNumeric
              ? MARGIN
                  + (1 - 2 * MARGIN)
                      * (numbers[i] - range.getMin())
                      / (range.getMax() - range.getMin())
              : (i + 0.5) / values.size());
    }
    return new Axis(positions, isNumeric);
  }

  private static OptionalDouble numberOf(String value) {
    if (value.matches("-?[0-9]+(\\.[0-9]+)?")) {
      return OptionalDouble.of(Double.parseDouble(value));
    }
    try {
      return OptionalDouble.of((double) Durations.parseNanos(value));
    } catch (InputException noDuration) {
      return OptionalDouble.empty();
    }
  }

  /** Returns round ticks from 0 to the first that is not below {@code max}. */
  static List<BigDecimal> ticksUpTo(double max) {
    double top = max > 0 ? max : 1;
    BigDecimal power =
        BigDecimal.ONE.scaleByPowerOfTen((int) Math.floor(Math.log10(top / MAX_STEPS)));
    BigDecimal step =
        Stream.of(1, 2, 5, 10, 20)
            .map(factor -> power.multiply(BigDecimal.valueOf(factor)))
            .filter(each -> each.doubleValue() * MAX_STEPS >= top)
            .findFirst()
            .orElseThrow();
    return IntStream.rangeClosed(0, (int) Math.ceil(top / step.doubleValue()))
        .mapToObj(index -> step.multiply(BigDecimal.valueOf(index)).stripTrailingZeros())
        .toList();
  }

  double position(String value) {
    return Objects.requireNonNull(positions.get(value));
  }
}
