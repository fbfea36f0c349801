package org.d3sync.internal.mac;

import java.util.Optional;

/** The values that a network setting takes, and their plain form in documents and recordings. */
public sealed interface ValueRange<T> {

  boolean contains(T value);

  /**
   * Reads the text of a {@link #plain} value. Empty means that it is out of range.
   *
   * @throws NumberFormatException if a number is needed and this is none
   */
  Optional<T> parse(String text);

  /** Returns the value as a number or a string. */
  default Object plain(T value) {
    return value;
  }

  /** Whole numbers, both ends included. */
  record Whole(int min, int max) implements ValueRange<Integer> {
    @Override
    public boolean contains(Integer value) {
      return value >= min && value <= max;
    }

    @Override
    public Optional<Integer> parse(String text) {
      return Optional.of(Integer.valueOf(text)).filter(this::contains);
    }
  }

  /** Durations in nanoseconds, both ends included. */
  record Nanos(long min, long max) implements ValueRange<Long> {
    @Override
    public boolean contains(Long value) {
      return value >= min && value <= max;
    }

    @Override
    public Optional<Long> parse(String text) {
      return Optional.of(Long.valueOf(text)).filter(this::contains);
    }
  }

  /** Numbers above 0 and below 1. */
  record Fraction() implements ValueRange<Double> {
    @Override
    public boolean contains(Double value) {
      return value > 0 && value < 1;
    }

    @Override
    public Optional<Double> parse(String text) {
      return Optional.of(Double.valueOf(text)).filter(this::contains);
    }
  }

  /** The built-in rules, and any name that a plug-in could have. */
  record Rules() implements ValueRange<RuleName> {
    @Override
    public boolean contains(RuleName value) {
      return true;
    }

    @Override
    public Optional<RuleName> parse(String text) {
      return RuleName.of(text);
    }

    @Override
    public Object plain(RuleName value) {
      return value.key();
    }
  }
}
