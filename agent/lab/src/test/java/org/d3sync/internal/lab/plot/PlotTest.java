package org.d3sync.internal.lab.plot;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlotTest {
  @ParameterizedTest
  @CsvSource({"0.01, true", "0.1, false", "0, false"})
  void theAxisTurnsLogarithmicOnlyWhereTheLowestPointWouldLieFlat(double lowest, boolean turns) {
    List<Curve.Point> points = List.of(new Curve.Point(1, lowest), new Curve.Point(2, 1));
    Plot plot =
        new Plot(
            "delay",
            Axis.ofValues("load", List.of("1", "2")),
            "seconds",
            Map.of("", List.of(new Curve("mesh", 0, Curve.Style.LINE, points))));

    plot.allowLogarithmicAxis();

    assertThat(plot.svg().contains("seconds (logarithmic)")).isEqualTo(turns);
  }
}
