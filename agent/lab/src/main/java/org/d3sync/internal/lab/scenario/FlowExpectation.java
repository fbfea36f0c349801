package org.d3sync.internal.lab.scenario;

import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.lab.network.SimTable;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.traffic.FlowTally;

/**
 * The keys of an {@code [[expect]]} that ask what became of the flows. They are judged from the
 * ledger alone, so no alarm excuses a flow. Only one whose ends are not live and connected is left
 * out, and a check that leaves out all of them fails.
 */
final class FlowExpectation {
  private static final Setting<Integer> FLOWS_WITHIN =
      Setting.integer("flows_within", 1, SimTable.MAX_FRAMES);
  private static final Setting<Integer> DELIVERED_WITHIN =
      Setting.integer("delivered_within", 1, SimTable.MAX_FRAMES);
  private static final Setting<Integer> MAX_WAIT =
      Setting.integer("max_wait", 0, SimTable.MAX_FRAMES);
  private static final Setting<Long> MAX_LATENCY =
      Setting.duration("max_latency", 1, Duration.ofDays(365).toNanos());
  private static final Setting<Integer> LATENCY_PERCENT =
      Setting.integer("latency_percent", 1, 100);
  static final List<Setting<?>> SETTINGS =
      Stream.concat(
              Stream.of(FLOWS_WITHIN, DELIVERED_WITHIN, MAX_WAIT, MAX_LATENCY, LATENCY_PERCENT),
              StateAgeWatch.SETTINGS.stream())
          .toList();

  private final Expectation stretch;
  private final FlowTally tally;
  private final FlowTally.Audience audience;

  private FlowExpectation(Expectation stretch, Testbed bed) {
    this.stretch = stretch;
    tally = bed.ledger().tally(stretch.from(), stretch.to());
    audience = flow -> stretch.nodes().contains(flow.from()) ? bed.receiversOf(flow) : new BitSet();
  }

  /** Refuses keys that the run could not judge. */
  static void check(Section table, TrialSpec spec, int stretchFrames) {
    for (Setting<?> key : SETTINGS) {
      if (table.has(key) && spec.workload().flows().isEmpty()) {
        throw table.error(key, "needs messages to judge. Add [[traffic]]");
      }
    }
    if (table.has(LATENCY_PERCENT) && !table.has(MAX_LATENCY)) {
      throw table.error(LATENCY_PERCENT, "is the share that max_latency judges. Add that");
    }
    if (table.get(DELIVERED_WITHIN).orElse(0) >= stretchFrames) {
      throw table.error(
          DELIVERED_WITHIN,
          "leaves no message to judge, since the stretch has only %d frames. Make the stretch longer"
              .formatted(stretchFrames));
    }
  }

  static List<Step> steps(Expectation stretch, Testbed bed) {
    return SETTINGS.stream().anyMatch(stretch.keys()::has)
        ? new FlowExpectation(stretch, bed).steps(bed)
        : List.of();
  }

  private List<Step> steps(Testbed bed) {
    List<Step> steps = new ArrayList<>(StateAgeWatch.steps(stretch, bed));
    steps.add(Step.doing(stretch.from(), tally::begin));
    Section keys = stretch.keys();
    keys.get(FLOWS_WITHIN)
        .ifPresent(
            frames ->
                steps.add(
                    new Step(
                        Math.min(stretch.to(), stretch.from() + frames),
                        () -> flowsWithin(frames))));
    keys.get(DELIVERED_WITHIN)
        .ifPresent(frames -> steps.add(new Step(stretch.to(), () -> deliveredWithin(frames))));
    keys.get(MAX_WAIT)
        .ifPresent(frames -> steps.add(new Step(stretch.to(), () -> maxWait(frames))));
    keys.get(MAX_LATENCY)
        .ifPresent(nanos -> steps.add(new Step(stretch.to(), () -> List.of(maxLatency(nanos)))));
    return steps;
  }

  private List<Check> flowsWithin(int frames) {
    String expected =
        "each flow delivers a fresh message within %d frames of frame %d"
            .formatted(frames, stretch.from());
    return judge(expected, frames, "took", tally.firstArrivals(audience));
  }

  private List<Check> deliveredWithin(int frames) {
    String expected = "each message is delivered within " + frames + " frames" + stretch.describe();
    return judge(expected, frames, "took", tally.slowestMessages(audience, frames));
  }

  private List<Check> maxWait(int frames) {
    String expected = "no flow stands still for over " + frames + " frames" + stretch.describe();
    return judge(expected, frames, "stood still for", tally.longestWaits(audience));
  }

  private Check maxLatency(long maxNanos) {
    int percent = stretch.keys().get(LATENCY_PERCENT).orElse(99);
    String expected =
        percent + " % of arrivals within " + Durations.format(maxNanos) + stretch.describe();
    long[] delays = tally.delaysNanos(flow -> stretch.nodes().contains(flow.from()));
    if (delays.length == 0) {
      return new Check(false, expected, "no message arrived").with("max_latency_ns", maxNanos);
    }
    long tailNanos = delays[delays.length - 1 - (int) (delays.length * (100L - percent) / 100)];
    String found =
        "%d %% of %d within %s".formatted(percent, delays.length, Durations.rounded(tailNanos));
    return new Check(tailNanos <= maxNanos, expected, found)
        .with("max_latency_ns", maxNanos)
        .with("latency_p" + percent + "_ns", tailNanos);
  }

  /** Names the flow that fared worst, with its fates if it failed. */
  private static List<Check> judge(
      String expected, int maxFrames, String verb, List<FlowTally.Finding> findings) {
    if (findings.isEmpty()) {
      return List.of(
          new Check(
              false, expected, "no flow between live, connected nodes had a message to judge"));
    }
    ToLongFunction<FlowTally.Finding> frames = finding -> finding.frames().orElse(Long.MAX_VALUE);
    FlowTally.Finding worst = Collections.max(findings, Comparator.comparingLong(frames));
    long failed = findings.stream().filter(each -> frames.applyAsLong(each) > maxFrames).count();
    String found = worst.result().flow().describe() + ": " + worst.detail();
    if (worst.frames().isPresent()) {
      found = found.strip() + " " + verb + " " + worst.frames().getAsLong();
    }
    if (failed > 0) {
      found =
          "%d of %d flows failed; %s (fates: %s)"
              .formatted(failed, findings.size(), found, worst.result().describeFates());
    }
    Check check = new Check(failed == 0, expected, found).with("max_took_frames", maxFrames);
    return List.of(
        worst.frames().isPresent() ? check.with("took_frames", worst.frames().getAsLong()) : check);
  }
}
