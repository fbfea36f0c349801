package org.d3sync.internal.lab.scenario;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.Predicate;
import org.d3sync.internal.lab.network.Tally;

/** Plays a scenario on a testbed and judges it. */
public final class ScenarioRun {

  private ScenarioRun() {}

  /** Runs one trial in virtual time. */
  public static List<Check> virtual(Scenario scenario, long seed) {
    return TrialRunner.VIRTUAL.run(scenario, seed, bed -> measure(scenario, seed, bed)).checks();
  }

  /** Runs all frames, and returns the verdicts with the figures of the whole run. */
  public static Verdict.Trial measure(Scenario scenario, long seed, Testbed bed) {
    Tally run = bed.tally(0, scenario.spec().frames());
    List<Check> checks = playUpTo(scenario.spec().frames(), steps(scenario, bed), bed);
    return conclude(scenario, seed, bed, run, checks);
  }

  /**
   * Runs until {@code isDone}, or to the last frame. It is asked after every frame, but cannot end
   * the run before the last event or expectation.
   */
  public static Verdict.Trial measure(
      Scenario scenario, long seed, Testbed bed, Predicate<Tally> isDone) {
    Tally run = bed.tally(0, scenario.spec().frames());
    List<Check> checks = new ArrayList<>();
    Queue<Step> steps = steps(scenario, bed);
    for (int frame = 1; frame <= scenario.spec().frames(); frame++) {
      checks.addAll(playUpTo(frame, steps, bed));
      if (isDone.test(run) && steps.isEmpty()) {
        break;
      }
    }
    return conclude(scenario, seed, bed, run, checks);
  }

  private static Verdict.Trial conclude(
      Scenario scenario, long seed, Testbed bed, Tally run, List<Check> checks) {
    Map<Figure, Double> figures = Figure.of(scenario, bed, run);
    addViolations(bed, checks);
    return new Verdict.Trial(seed, checks, figures);
  }

  /** Runs all frames, and returns the verdicts in the order in which they fell. */
  public static List<Check> play(Scenario scenario, Testbed bed) {
    List<Check> checks = playUpTo(scenario.spec().frames(), steps(scenario, bed), bed);
    addViolations(bed, checks);
    return checks;
  }

  /** Returns what happens, in order of time. */
  private static Queue<Step> steps(Scenario scenario, Testbed bed) {
    List<Step> steps = new ArrayList<>();
    // Expectations come first, so that a stretch is judged before an event at its end.
    scenario
        .expectations()
        .forEach(expectation -> steps.addAll(expectation.steps(bed, scenario.spec())));
    scenario
        .events()
        .forEach(event -> steps.add(Step.doing(event.frame(), () -> bed.apply(event))));
    steps.sort(Comparator.comparingDouble(Step::frame));
    return new ArrayDeque<>(steps);
  }

  private static List<Check> playUpTo(int frame, Queue<Step> steps, Testbed bed) {
    List<Check> checks = new ArrayList<>();
    while (!steps.isEmpty() && steps.element().frame() <= frame) {
      Step step = steps.remove();
      bed.runTo(step.frame());
      checks.addAll(step.action().get());
    }
    bed.runTo(frame);
    return checks;
  }

  private static void addViolations(Testbed bed, List<Check> checks) {
    bed.violations()
        .forEach(violation -> checks.add(new Check(false, "no invariant broken", violation)));
  }
}
