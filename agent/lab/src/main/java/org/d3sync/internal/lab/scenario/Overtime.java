package org.d3sync.internal.lab.scenario;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Runs on after a scenario's last frame, for the nodes that meet {@code max_wait} only by saying
 * that they are overloaded. Their flows may be slow, but none may starve.
 */
final class Overtime {
  /** Overtime lasts at most so many times {@code max_wait}. */
  private static final int MAX_WAITS = 10;

  private final Testbed bed;
  private final int endFrame;
  private int frames;

  Overtime(Testbed bed, int endFrame) {
    this.bed = bed;
    this.endFrame = endFrame;
  }

  /** Returns a check for each of the nodes that has such a flow. */
  List<Check> judge(List<Integer> nodes, int maxWaitFrames) {
    Map<Integer, NodeReport> excused = new LinkedHashMap<>();
    for (int node : nodes) {
      NodeReport report = bed.report(node);
      if (report.isOverloaded() && standsStill(report, maxWaitFrames)) {
        excused.put(node, report);
      }
    }
    List<Check> checks = new ArrayList<>();
    excused.forEach((node, before) -> checks.add(awaitProgress(node, before, maxWaitFrames)));
    return checks;
  }

  private Check awaitProgress(int node, NodeReport before, int maxWaitFrames) {
    int maxFrames = MAX_WAITS * maxWaitFrames;
    while (standsStill(bed.report(node), maxWaitFrames) && frames < maxFrames) {
      bed.runTo(endFrame + ++frames);
    }
    String expected =
        "node %d is overloaded, but each flow's next message gets through within %d more frames"
            .formatted(node, maxFrames);
    NodeReport after = bed.report(node);
    if (standsStill(after, maxWaitFrames)) {
      return new Check(false, expected, "one still waits");
    }
    if (after.vainWaitFrames() > Math.max(before.vainWaitFrames(), maxWaitFrames)) {
      return new Check(false, expected, "one failed after " + after.vainWaitFrames() + " frames");
    }
    return new Check(true, expected, "within " + frames);
  }

  /** Returns whether a flow that had waited too long in the last frame has not moved since. */
  private boolean standsStill(NodeReport report, int maxWaitFrames) {
    return report.stalledFrames() > maxWaitFrames + frames;
  }
}
