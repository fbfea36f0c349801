package org.d3sync.internal.lab.experiment;

import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.d3sync.internal.lab.experiment.Experiment.Combination;
import org.d3sync.internal.lab.network.Tally;
import org.d3sync.internal.lab.scenario.Figure;
import org.d3sync.internal.lab.scenario.ScenarioRun;
import org.d3sync.internal.lab.scenario.Testbed;
import org.d3sync.internal.lab.scenario.TrialRunner;
import org.d3sync.internal.lab.scenario.Verdict;

/** Runs the trials of an experiment that its log lacks. */
public final class ExperimentRun {
  private record Job(Combination combination, long seed) {}

  private final TrialLog log;
  private final TrialRunner runner;
  private final BooleanSupplier stopRequested;
  private final List<Job> jobs;

  public ExperimentRun(
      Experiment experiment, TrialLog log, TrialRunner runner, BooleanSupplier stopRequested) {
    this.log = log;
    this.runner = runner;
    this.stopRequested = stopRequested;
    // Seed by seed, so that a run that is cut short has some trials of every combination.
    jobs =
        experiment.combinations().stream()
            .flatMap(each -> each.seeds().stream().map(seed -> new Job(each, seed)))
            .filter(job -> log.find(job.combination(), job.seed()).isEmpty())
            .sorted(Comparator.comparingLong(Job::seed))
            .toList();
  }

  public int missingTrials() {
    return jobs.size();
  }

  /**
   * Runs until all are logged or a stop is requested. A trial that a stop cuts short is dropped.
   */
  public void run(int threads, Runnable onTrial) {
    Queue<Job> queue = new ConcurrentLinkedQueue<>(jobs);
    IntStream.range(0, threads)
        .parallel()
        .forEach(
            worker -> {
              try {
                for (Job job = queue.poll(); job != null; job = queue.poll()) {
                  run(job);
                  onTrial.run();
                }
              } catch (CancellationException stopped) {
                // The rest waits for the next run.
              } finally {
                queue.clear();
              }
            });
  }

  private void run(Job job) {
    checkStop();
    Verdict.Trial trial;
    try {
      trial = runner.run(job.combination().scenario(), job.seed(), bed -> play(job, bed));
    } finally {
      // Ctrl-C reaches child processes too, and what becomes of them is no result.
      checkStop();
    }
    log.add(job.combination(), trial);
  }

  private Verdict.Trial play(Job job, Testbed bed) {
    Combination combination = job.combination();
    Verdict.Trial trial =
        ScenarioRun.measure(
            combination.scenario(),
            job.seed(),
            bed,
            run -> {
              checkStop();
              return combination.endsEarly() && hasHeld(combination, run);
            });
    Map<Figure, Double> figures = new EnumMap<>(trial.figures());
    Double settledFrame = figures.get(Figure.SETTLED_FRAME);
    double frames = figures.getOrDefault(Figure.FRAMES_RUN, 0.0);
    if (settledFrame != null && !hasHeld(combination, settledFrame.longValue(), (long) frames)) {
      figures.keySet().removeIf(Figure::isOfSettling);
    }
    return new Verdict.Trial(trial.seed(), trial.checks(), figures);
  }

  private static boolean hasHeld(Combination combination, Tally run) {
    OptionalLong settledFrame = run.settledFrame();
    return settledFrame.isPresent() && hasHeld(combination, settledFrame.getAsLong(), run.frames());
  }

  private static boolean hasHeld(Combination combination, long settledFrame, long frames) {
    return frames - Math.max(settledFrame, combination.firstQuietFrame())
        >= combination.holdFrames();
  }

  private void checkStop() {
    if (stopRequested.getAsBoolean()) {
      throw new CancellationException();
    }
  }
}
