package org.d3sync.internal.lab.scenario;

import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.lab.traffic.FlowTally;
import org.d3sync.internal.lab.traffic.Latencies;

/**
 * The keys of an {@code [[expect]]} that ask how fresh the nodes' knowledge of each other is.
 * Unlike a delay, the age of the newest message also grows with each one that is lost or replaced.
 */
final class StateAgeWatch {
  private static final long YEAR_NANOS = Duration.ofDays(365).toNanos();
  private static final Setting<Long> MEDIAN = Setting.duration("median_state_age", 1, YEAR_NANOS);
  private static final Setting<Long> MAX = Setting.duration("max_state_age", 1, YEAR_NANOS);
  static final List<Setting<?>> SETTINGS = List.of(MEDIAN, MAX);

  private static final int LOOKS = 2000;

  /** Its multiples spread evenly, and keep step with no frame or period. */
  private static final double GOLDEN_SECTION = 0.6180339887498949;

  private StateAgeWatch() {}

  static List<Step> steps(Expectation stretch, Testbed bed) {
    if (SETTINGS.stream().noneMatch(stretch.keys()::has)) {
      return List.of();
    }
    Latencies ages = new Latencies();
    FlowTally.Audience audience =
        flow -> stretch.nodes().contains(flow.from()) ? bed.goodHearersOf(flow) : new BitSet();
    List<Step> steps = new ArrayList<>();
    for (int look = 1; look <= LOOKS; look++) {
      double frame = stretch.from() + look * GOLDEN_SECTION % 1 * (stretch.to() - stretch.from());
      steps.add(Step.doing(frame, () -> bed.ledger().stateAgesNanos(audience).forEach(ages::add)));
    }
    steps.add(
        new Step(
            stretch.to(),
            () ->
                Stream.concat(
                        judge(stretch, MEDIAN, ages, 0.5, "half").stream(),
                        judge(stretch, MAX, ages, 0.99, "99 %").stream())
                    .toList()));
    return steps;
  }

  private static Optional<Check> judge(
      Expectation stretch, Setting<Long> key, Latencies ages, double share, String words) {
    Long nanos = ages.quantileNanos(share);
    return stretch
        .keys()
        .get(key)
        .map(
            maxNanos -> {
              String expected =
                  "the newest state is under %s old for %s of the time%s"
                      .formatted(Durations.format(maxNanos), words, stretch.describe());
              return nanos == null
                  ? new Check(false, expected, "no flow ran between nodes within good range")
                  : new Check(nanos <= maxNanos, expected, Durations.rounded(nanos))
                      .with(key.key() + "_ns", maxNanos)
                      .with("state_age_ns", nanos);
            });
  }
}
