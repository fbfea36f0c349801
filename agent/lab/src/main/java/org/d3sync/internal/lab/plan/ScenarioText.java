package org.d3sync.internal.lab.plan;

import java.nio.file.Path;
import org.d3sync.internal.config.draft.NodeDraft;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.lab.scenario.Scenario;

/** Writes the scenario of a plan. The planner simulates the same text that the user keeps. */
final class ScenarioText {
  static final int START_FRAME = 80;
  static final int STOP_FRAME = 220;
  static final int FRAMES = 260;
  static final double MIN_DELIVERY = 0.999;

  /** A slower pace would leave too few readings to judge. */
  private static final int SLOWEST_PACE_FRAMES = 70;

  private static final Path HERE = Path.of("");
  private static final String SOURCE = "the plan";

  private ScenarioText() {}

  static Scenario idle(NodeDraft draft, Field field) {
    return Scenario.parse(SOURCE, network(draft, field, HERE));
  }

  static Scenario busy(Candidate candidate, Field field, Demand demand) {
    return Scenario.parse(SOURCE, of(candidate, field, demand, HERE));
  }

  private static String network(NodeDraft draft, Field field, Path folder) {
    return draft.tableText("network")
        + "\n"
        + draft.tableText("radio")
        + "\n[sim]\n"
        + field.simLines(folder)
        + "secure = true\ndrift_ppm = 20\nframes = "
        + FRAMES
        + "\n";
  }

  /** Returns the text for a file in that folder. */
  static String of(Candidate candidate, Field field, Demand demand, Path folder) {
    long everyNanos = Math.min(demand.everyNanos(), SLOWEST_PACE_FRAMES * candidate.frameNanos());
    String pace =
        everyNanos == demand.everyNanos()
            ? ""
            : "  # quicker than your "
                + Durations.format(demand.everyNanos())
                + ", so that there are readings to judge";
    String deadline =
        demand.withinNanos().stream()
            .mapToObj(
                nanos ->
                    "max_latency = \"%s\"\nlatency_percent = %d\n"
                        .formatted(Durations.format(nanos), Demand.PERCENT))
            .findAny()
            .orElse("");
    return """
        # Written by `d3sync plan`. Run it with `d3sync test`; each trial is another draw of the links.

        %strials = 10

        [[traffic]]
        to = "gateway"
        bytes = %d
        every = "%s"%s
        reliable = true
        start = %d
        stop = %d

        [[expect]]
        min_delivery = %s
        %s"""
        .formatted(
            network(candidate.draft(), field, folder),
            demand.bytes(),
            Durations.format(everyNanos),
            pace,
            START_FRAME,
            STOP_FRAME,
            MIN_DELIVERY,
            deadline);
  }
}
