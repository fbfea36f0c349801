package org.d3sync.internal.lab.network;

import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import org.d3sync.internal.config.syntax.InputException;

/** Runs one experiment for each of a row of seeds, on all cores. */
public final class Seeds {
  private Seeds() {}

  /** Returns the results in order of seed. A failure names its seed. */
  public static <T> List<T> map(long firstSeed, int count, LongFunction<T> experiment) {
    return LongStream.range(0, count)
        .parallel()
        .mapToObj(index -> run(firstSeed + index, experiment))
        .toList();
  }

  private static <T> T run(long seed, LongFunction<T> experiment) {
    try {
      return experiment.apply(seed);
    } catch (AssertionError e) {
      throw new AssertionError("seed " + seed + ": " + e.getMessage(), e);
    } catch (InputException e) {
      throw e;
    } catch (RuntimeException e) {
      throw new IllegalStateException("seed " + seed + ": " + e.getMessage(), e);
    }
  }
}
