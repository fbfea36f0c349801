package org.d3sync.internal.lab.bench.mesh;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.d3sync.internal.lab.bench.Row;
import org.d3sync.internal.lab.network.SimNode;
import org.d3sync.internal.lab.network.Tally;
import org.d3sync.internal.lab.scenario.Action;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.ScenarioBuilder;
import org.d3sync.internal.lab.scenario.ScenarioRun;
import org.d3sync.internal.lab.scenario.VirtualTestbed;
import org.d3sync.internal.lab.topology.Shape;

/** How soon a saturated mesh takes up a change. */
public final class ChangeBench {
  private static final int SETTLED_FRAME = 48;
  private static final int QUIET_PERIOD_FRAMES = 16;
  private static final int MAX_FRAMES = 300;
  private static final int HOLD_FRAMES = 32;
  private static final int CENTRE = 4;
  private static final Map<String, ?> AT_CENTRE = Map.of("nodes", List.of(CENTRE));
  private static final ScenarioBuilder GRID = Meshes.MESH.with("sim.topology", "grid:3x3");

  private ChangeBench() {}

  public static List<Row> measure(long seed, int seeds) {
    return List.of(
        Meshes.frames("a newcomer has a window", seed, seeds, each -> join(Action.START, each)),
        Meshes.frames(
            "a restarted node has a window", seed, seeds, each -> join(Action.RESTART, each)),
        Meshes.frames("two meshes that meet are clean", seed, seeds, ChangeBench::merge),
        Meshes.frames("a dead node's slots are in use", seed, seeds, ChangeBench::death));
  }

  /** Changes come at any point between two quiet frames. */
  private static int changeFrame(long seed) {
    return SETTLED_FRAME + Math.floorMod(seed, QUIET_PERIOD_FRAMES);
  }

  /** The window counts once it is the node's alone, and stays so. */
  private static long join(Action action, long seed) {
    int frame = changeFrame(seed);
    return framesUntilClean(GRID.event(frame, action, AT_CENTRE), frame, seed);
  }

  /** Two lines of four, of which one starts later, are joined at their ends. */
  private static long merge(long seed) {
    int frame = changeFrame(seed) + QUIET_PERIOD_FRAMES;
    double lateFrame = new SplittableRandom(seed).nextDouble(1, 1 + QUIET_PERIOD_FRAMES);
    Map<String, ?> ends = Map.of("nodes", List.of(3), "to", List.of(4));
    return framesUntilClean(
        Meshes.MESH
            .on(Shape.LINE.plan(), 8)
            .event(0, Action.CUT, ends)
            .event(lateFrame, Action.START, Map.of("nodes", List.of(4, 5, 6, 7)))
            .event(frame, Action.LINK, ends),
        frame,
        seed);
  }

  private static long framesUntilClean(ScenarioBuilder mesh, int frame, long seed) {
    Scenario scenario = ending(mesh, frame);
    try (VirtualTestbed bed = new VirtualTestbed(scenario, seed)) {
      Tally after = bed.tally(frame, frame + MAX_FRAMES);
      ScenarioRun.measure(
          scenario,
          seed,
          bed,
          run -> run.frames() - after.cleanFrame().orElse(run.frames()) >= HOLD_FRAMES);
      return after.cleanFrame().orElse(frame + MAX_FRAMES) - frame;
    }
  }

  /** Its slots are free for all once no node counts it among its conflicts. */
  private static long death(long seed) {
    int frame = changeFrame(seed);
    Scenario scenario = ending(GRID.event(frame, Action.KILL, AT_CENTRE), frame);
    try (VirtualTestbed bed = new VirtualTestbed(scenario, seed)) {
      Tally after = bed.tally(frame, frame + MAX_FRAMES);
      ScenarioRun.measure(scenario, seed, bed, run -> run.frames() >= frame && isForgotten(bed));
      return after.frames();
    }
  }

  private static boolean isForgotten(VirtualTestbed bed) {
    return IntStream.range(0, bed.network().nodes().size())
        .filter(node -> node != CENTRE)
        .mapToObj(node -> Meshes.stateOf(bed, node).conflicts())
        .flatMap(List::stream)
        .noneMatch(other -> other.id() == SimNode.idOf(CENTRE));
  }

  private static Scenario ending(ScenarioBuilder mesh, int changeFrame) {
    return Meshes.saturated(mesh).with("sim.frames", changeFrame + MAX_FRAMES).build();
  }
}
