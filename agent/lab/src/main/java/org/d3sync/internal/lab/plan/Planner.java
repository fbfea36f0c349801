package org.d3sync.internal.lab.plan;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.d3sync.internal.config.draft.NodeDraft;
import org.d3sync.internal.lab.network.Seeds;

/**
 * Narrows a board's tunings by calculation, simulates the best few, and then the best of those
 * again.
 */
public final class Planner {
  /** What the search ends in. */
  public sealed interface Answer permits Plan, NoPlan {}

  /** Why no settings will do, and what would help, as sentences. */
  public record NoPlan(List<String> sentences) implements Answer {}

  /** Every node must reach a gateway in this share of the draws, if any tuning allows it. */
  private static final double SURE_SHARE = 0.99;

  private static final double LEAST_SHARE = 0.8;

  /**
   * The ranges are a model's, so a tuning that reaches this many times as far as it must is
   * preferred.
   */
  private static final double RANGE_MARGIN = 1.7;

  private static final int MODULATIONS_TO_TRY = 3;
  private static final int FIRST_DRAWS = 2;
  private static final int ALL_DRAWS = 6;
  private static final int FINALISTS = 2;

  private final Field field;
  private final Demand demand;
  private final Consumer<String> progress;

  /** {@code progress} is told each step, as a sentence. */
  public Planner(Field field, Demand demand, Consumer<String> progress) {
    this.field = field;
    this.demand = demand;
    this.progress = progress;
  }

  /** The draft names the board, the region, the rule, and whatever else is not to be chosen. */
  public Answer plan(NodeDraft draft) {
    progress.accept("Working out the links of " + field.nodes() + " sites.");
    List<Modulation> all = Modulations.of(draft, field, demand);
    Obstacles obstacles = new Obstacles(field, demand);
    Modulation furthest = Collections.max(all, Comparator.comparingDouble(Modulation::rangeMetres));
    if (furthest.wholeShare() < LEAST_SHARE) {
      return obstacles.outOfRange(furthest);
    }
    List<Modulation> reaching =
        all.stream()
            .filter(each -> each.wholeShare() >= SURE_SHARE * furthest.wholeShare())
            .toList();
    double ampleMetres =
        RANGE_MARGIN * reaching.stream().mapToDouble(Modulation::rangeMetres).min().orElseThrow();
    List<Modulation> fitting =
        reaching.stream()
            .filter(each -> each.leastLoad() <= 1)
            .sorted(Comparator.comparingDouble(Modulation::slowness))
            .toList();
    List<Candidate> candidates =
        Stream.of(
                fitting.stream().limit(1),
                fitting.stream().filter(each -> each.rangeMetres() >= ampleMetres).limit(1),
                fitting.stream())
            .flatMap(Function.identity())
            .distinct()
            .limit(MODULATIONS_TO_TRY)
            .flatMap(each -> Candidate.of(each, field).stream())
            .toList();
    if (candidates.isEmpty()) {
      return obstacles.overload(
          Collections.min(reaching, Comparator.comparingDouble(Modulation::leastLoad)));
    }
    Trial best = simulate(candidates, ampleMetres);
    return best.shortfall(demand) == Trial.Shortfall.NONE
        ? new Plan(field, demand, best)
        : obstacles.shortfall(best);
  }

  private Trial simulate(List<Candidate> candidates, double ampleMetres) {
    List<Trial> trials =
        candidates.stream()
            .map(candidate -> extend(new Trial(candidate, List.of()), FIRST_DRAWS))
            .sorted(Trial.bestFirst(demand, ampleMetres))
            .toList();
    Trial best = trials.get(0);
    for (Trial finalist : trials.subList(0, Math.min(FINALISTS, trials.size()))) {
      if (finalist.shortfall(demand) != Trial.Shortfall.NONE) {
        break;
      }
      best = extend(finalist, ALL_DRAWS);
      if (best.shortfall(demand) == Trial.Shortfall.NONE) {
        break;
      }
    }
    return best;
  }

  private Trial extend(Trial trial, int draws) {
    int done = trial.draws().size();
    progress.accept(
        "Simulating %s, draws %d to %d.".formatted(trial.candidate().describe(), done + 1, draws));
    List<Draw> more =
        Seeds.map(
            Modulation.FIRST_SEED + done,
            draws - done,
            seed -> Draw.simulate(trial.candidate(), field, demand, seed));
    return new Trial(
        trial.candidate(), Stream.concat(trial.draws().stream(), more.stream()).toList());
  }
}
