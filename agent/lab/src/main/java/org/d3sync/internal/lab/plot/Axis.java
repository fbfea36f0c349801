package org.d3sync.internal.lab.plot;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.InputException;

/**
 * The range of an axis, and its ticks in rising order.
 *
 * @param isNumeric whether points between the ticks mean anything
 * @param isLogarithmic whether equal distances are equal ratios
 */
public record Axis(
    String label,
    double from,
    double to,
    List<Tick> ticks,
    boolean isNumeric,
    boolean isLogarithmic) {
  /** Makes a linear axis. */
  public Axis(String label, double from, double to, List<Tick> ticks, boolean isNumeric) {
    this(label, from, to, ticks, isNumeric, false);
  }

  /** Room before the first value and after the last, as a share of their range. */
  private static final double MARGIN = 0.095;

  private static final int MAX_STEPS = 8;

  /** A labelled place on the axis. */
  public record Tick(String label, double value) {}

  /** Gives each value a tick: numbers and durations to scale, and others side by side. */
  public static Axis ofValues(String label, List<String> values) {
    double[] numbers = values.stream().flatMapToDouble(value -> numberOf(value).stream()).toArray();
    boolean isNumeric =
        numbers.length == values.size() && Arrays.stream(numbers).distinct().count() > 1;
    List<Tick> ticks =
        IntStream.range(0, values.size())
            .mapToObj(i -> new Tick(values.get(i), isNumeric ? numbers[i] : i))
            .sorted(Comparator.comparingDouble(Tick::value))
            .toList();
    double first = ticks.get(0).value();
    double last = ticks.get(ticks.size() - 1).value();
    double margin = isNumeric ? MARGIN * (last - first) : 0.5;
    return new Axis(label, first - margin, last + margin, ticks, isNumeric);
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

  /** Has round ticks from 0 to the first that is not below {@code max}. */
  public static Axis fromZero(String label, double max) {
    double top = max > 0 ? max : 1;
    BigDecimal power =
        BigDecimal.ONE.scaleByPowerOfTen((int) Math.floor(Math.log10(top / MAX_STEPS)));
    BigDecimal step =
        Stream.of(1, 2, 5, 10, 20)
            .map(factor -> power.multiply(BigDecimal.valueOf(factor)))
            .filter(each -> each.doubleValue() * MAX_STEPS >= top)
            .findFirst()
            .orElseThrow();
    List<Tick> ticks =
        IntStream.rangeClosed(0, (int) Math.ceil(top / step.doubleValue()))
            .mapToObj(index -> step.multiply(BigDecimal.valueOf(index)).stripTrailingZeros())
            .map(value -> new Tick(labelOf(value), value.doubleValue()))
            .toList();
    return new Axis(label, 0, ticks.get(ticks.size() - 1).value(), ticks, true);
  }

  /**
   * Has a tick at each power of ten, from below {@code min}, which is positive, to above {@code
   * max}.
   */
  static Axis logarithmic(String label, double min, double max) {
    List<Tick> ticks =
        IntStream.rangeClosed((int) Math.floor(Math.log10(min)), (int) Math.ceil(Math.log10(max)))
            .mapToObj(BigDecimal.ONE::scaleByPowerOfTen)
            .map(value -> new Tick(labelOf(value), value.doubleValue()))
            .toList();
    return new Axis(
        label + " (logarithmic)",
        ticks.get(0).value(),
        ticks.get(ticks.size() - 1).value(),
        ticks,
        true,
        true);
  }

  private static String labelOf(BigDecimal value) {
    return value.toPlainString().length() > 6 ? value.toString() : value.toPlainString();
  }

  /** Returns where the tick with this label stands. */
  public double valueOf(String tickLabel) {
    return ticks.stream()
        .filter(tick -> tick.label().equals(tickLabel))
        .findFirst()
        .orElseThrow()
        .value();
  }

  /** Returns 0 for the axis's start and 1 for its end. */
  double share(double value) {
    return isLogarithmic
        ? Math.log(Math.max(from, value) / from) / Math.log(to / from)
        : (value - from) / (to - from);
  }
}
