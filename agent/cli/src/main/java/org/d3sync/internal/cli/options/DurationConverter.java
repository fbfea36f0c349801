package org.d3sync.internal.cli.options;

import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.InputException;
import picocli.CommandLine;

/** Reads a flag such as {@code 10ms} into nanoseconds. */
public final class DurationConverter implements CommandLine.ITypeConverter<Long> {
  @Override
  public Long convert(String text) {
    try {
      return Durations.parseNanos(text);
    } catch (InputException e) {
      throw new CommandLine.TypeConversionException(e.getMessage());
    }
  }
}
