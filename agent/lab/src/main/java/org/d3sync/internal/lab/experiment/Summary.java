package org.d3sync.internal.lab.experiment;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.d3sync.internal.lab.experiment.Experiment.Combination;
import org.d3sync.internal.lab.scenario.Figure;

/**
 * The finished trials of one combination.
 *
 * @param trials in order of seed
 */
public record Summary(Combination combination, List<TrialRecord> trials) {
  /** Returns one for each combination, in the experiment's order. */
  public static List<Summary> of(Experiment experiment, TrialLog log) {
    return experiment.combinations().stream()
        .map(
            each ->
                new Summary(
                    each,
                    each.seeds().stream().flatMap(seed -> log.find(each, seed).stream()).toList()))
        .toList();
  }

  public long settled() {
    return trials.stream().filter(TrialRecord::settled).count();
  }

  /** Returns whether there is anything to settle, which a baseline may lack. */
  public boolean hasSchedule() {
    return combination.scenario().spec().hasSchedule();
  }

  public long unsettled() {
    return hasSchedule() ? trials.size() - settled() : 0;
  }

  /** Counts the trials in which an expectation or an invariant did not hold. */
  public long failed() {
    return trials.stream().filter(trial -> !trial.failures().isEmpty()).count();
  }

  /** Takes the trials that have the figure: for the settled frame, those that settled. */
  public Optional<Estimate> estimate(Figure figure) {
    return Estimate.of(
        trials.stream().flatMapToDouble(trial -> trial.get(figure).stream()).toArray());
  }

  /** Counts a trial that did not settle as the slowest, so there is none unless most settled. */
  OptionalDouble medianSettledFrame() {
    double[] frames =
        trials.stream()
            .mapToDouble(trial -> trial.get(Figure.SETTLED_FRAME).orElse(Double.POSITIVE_INFINITY))
            .sorted()
            .toArray();
    int size = frames.length;
    return size == 0 || Double.isInfinite(frames[size / 2])
        ? OptionalDouble.empty()
        : OptionalDouble.of((frames[(size - 1) / 2] + frames[size / 2]) / 2);
  }
}
