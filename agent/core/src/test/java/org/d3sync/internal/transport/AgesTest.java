package org.d3sync.internal.transport;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class AgesTest {
  @Test
  void anAgeIsNeverTooYoungAndALifetimeNeverTooLong() {
    for (long nanos = 1_000_000; nanos < Duration.ofDays(3650).toNanos(); nanos += nanos / 97 + 1) {
      long errorNanos = nanos / 2048 + 1_000_000;
      assertThat(Ages.nanos(Ages.atLeast(nanos))).isBetween(nanos, nanos + errorNanos);
      assertThat(Ages.nanos(Ages.atMost(nanos))).isBetween(nanos - errorNanos, nanos);
      assertThat(Ages.coarseNanos(Ages.coarse(nanos)))
          .isBetween(nanos, nanos + nanos / 4 + 1_000_000);
    }
  }
}
