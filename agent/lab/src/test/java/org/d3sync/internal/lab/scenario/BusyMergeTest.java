package org.d3sync.internal.lab.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Two meshes with a key meet while all their cells are full of data. */
class BusyMergeTest {
  private static final String HALVES =
      """
      [network]
      rule = "mesh"
      slots = 9
      slot = "7ms"
      [sim]
      topology = "line"
      nodes = 4
      frames = 340
      drift_ppm = 10
      secure = true
      hop = %s
      traffic = "saturated"
      [[event]]
      frame = 0
      action = "partition"
      nodes = [0, 1]
      [[event]]
      frame = 80
      action = "heal"
      [[expect]]
      from = 80
      settled_within = 240
      """;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  @Tag("soak")
  void theyBecomeOne(boolean hops) {
    Played.play(
        8,
        HALVES.formatted(hops),
        bed -> {
          assertThat(Played.status(bed, 1).neighbours()).hasSize(2);
          assertThat(Played.status(bed, 2).neighbours()).hasSize(2);
        });
  }
}
