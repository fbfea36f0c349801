package org.d3sync.internal.lab.topology;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Collectors;
import org.d3sync.internal.sim.physics.LinkBudget;
import org.d3sync.internal.sim.physics.PathLoss;
import org.d3sync.internal.sim.physics.Position;
import org.d3sync.internal.text.Printable;

/** Finds sites that are too far from the rest. It leaves shadowing out, and so needs no seed. */
final class Coverage {
  private static final int MAX_NAMED = 5;
  private static final String CURE =
      "Add nodes between them, or choose more power, a slower rate or another radio";

  private final Sites sites;
  private final List<Position> positions;
  private final LinkBudget budget;
  private final double rangeMetres;

  Coverage(Sites sites, LinkBudget budget, PathLoss pathLoss) {
    this.sites = sites;
    this.budget = budget;
    rangeMetres = budget.rangeMetres(pathLoss);
    positions = sites.positions();
  }

  Optional<String> warning() {
    BitSet largest = new BitSet();
    BitSet outside = new BitSet();
    outside.set(0, positions.size());
    while (!outside.isEmpty()) {
      BitSet group = takeGroup(outside);
      largest = group.cardinality() > largest.cardinality() ? group : largest;
    }
    outside.set(0, positions.size());
    outside.andNot(largest);
    if (outside.isEmpty()) {
      return Optional.empty();
    }
    boolean allAlone = largest.cardinality() == 1;
    if (allAlone) {
      outside.or(largest);
    }
    return Optional.of(
        "%s: with %d dBm at %d MHz the radio reaches about %s on this terrain, and the shortest gap is %s. %s"
            .formatted(
                allAlone
                    ? "no node is in range of another"
                    : namesOf(outside) + " out of range of the other " + largest.cardinality(),
                Math.round(budget.powerDbm()),
                Math.round((double) budget.frequencyHz() / 1e6),
                distance(rangeMetres),
                distance(gapMetres(outside, allAlone ? outside : largest)),
                CURE));
  }

  /** Removes the first node from the set, with all that hops within the range lead to. */
  private BitSet takeGroup(BitSet rest) {
    BitSet group = new BitSet();
    Deque<Integer> reached = new ArrayDeque<>(List.of(rest.nextSetBit(0)));
    rest.clear(reached.element());
    while (!reached.isEmpty()) {
      int node = reached.remove();
      group.set(node);
      for (int other = rest.nextSetBit(0); other >= 0; other = rest.nextSetBit(other + 1)) {
        if (metresBetween(node, other) <= rangeMetres) {
          rest.clear(other);
          reached.add(other);
        }
      }
    }
    return group;
  }

  private double gapMetres(BitSet some, BitSet others) {
    return some.stream()
        .boxed()
        .flatMapToDouble(
            one ->
                others.stream()
                    .filter(other -> other != one)
                    .mapToDouble(other -> metresBetween(one, other)))
        .min()
        .orElseThrow();
  }

  private double metresBetween(int one, int other) {
    return positions.get(one).metresTo(positions.get(other));
  }

  private String namesOf(BitSet nodes) {
    int count = nodes.cardinality();
    String named =
        nodes.stream().limit(MAX_NAMED).mapToObj(this::nameOf).collect(Collectors.joining(", "));
    String more = count > MAX_NAMED ? " and " + (count - MAX_NAMED) + " more" : "";
    return count == 1 ? "node " + named + " is" : "nodes " + named + more + " are";
  }

  private String nameOf(int node) {
    String name = sites.names().get(node);
    return name.isEmpty() ? node + "" : node + " (" + Printable.revealed(name) + ")";
  }

  private static String distance(double metres) {
    return metres < 10_000
        ? Math.round(metres) + " m"
        : String.format(Locale.ROOT, "%.1f km", metres / 1000);
  }
}
