package org.d3sync.internal.lab.plan;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.sim.Topology;

/** Says why no settings will do, and what would help. */
final class Obstacles {
  /** A relay stands well inside the range at which half of the packets arrive. */
  private static final double RELAY_RANGE_SHARE = 0.6;

  /** Beacons, half-empty packets and repeats take about as much again as full packets would. */
  private static final double PACE_MARGIN = 3;

  private static final int MAX_NAMED = 5;

  private final Field field;
  private final Demand demand;

  Obstacles(Field field, Demand demand) {
    this.field = field;
    this.demand = demand;
  }

  Planner.NoPlan outOfRange(Modulation furthest) {
    double worst =
        IntStream.range(0, field.nodes()).mapToDouble(furthest::reachShare).min().orElseThrow();
    double limit = Math.max(0.9, worst);
    List<Integer> far =
        IntStream.range(0, field.nodes())
            .filter(node -> furthest.reachShare(node) <= limit)
            .boxed()
            .toList();
    if (field.isMeasured()) {
      return new Planner.NoPlan(
          List.of(
              "Out of range: %s. No chain of links that work both ways leads from there to a gateway."
                  .formatted(field.namesOf(far)),
              "Add a relay or a gateway there, or measure again with a slower modulation."));
    }
    List<String> sentences = new ArrayList<>();
    sentences.add(
        "Out of range: %s. Even with %s, which reaches furthest, the radio's range is about %s on this terrain."
            .formatted(
                field.namesOf(far), furthest.describe(), Words.distance(furthest.rangeMetres())));
    far.stream()
        .sorted(Comparator.comparingDouble(node -> metresBetween(node, nearestOutside(far, node))))
        .limit(MAX_NAMED)
        .forEach(node -> sentences.add(bridge(node, nearestOutside(far, node), furthest)));
    return new Planner.NoPlan(sentences);
  }

  private int nearestOutside(List<Integer> far, int node) {
    return IntStream.range(0, field.nodes())
        .filter(other -> !far.contains(other))
        .boxed()
        .min(Comparator.comparingDouble(other -> metresBetween(node, other)))
        .orElseThrow();
  }

  private double metresBetween(int one, int other) {
    return field.positions().get(one).metresTo(field.positions().get(other));
  }

  private String bridge(int node, int nearest, Modulation furthest) {
    double metres = metresBetween(node, nearest);
    int relays =
        (int) Math.max(1, Math.ceil(metres / (RELAY_RANGE_SHARE * furthest.rangeMetres())) - 1);
    return "%s is %s from %s. Put %s between them, or make it a gateway."
        .formatted(
            field.names().get(node),
            Words.distance(metres),
            field.names().get(nearest),
            relays == 1
                ? "a relay halfway"
                : relays + " relays, one every " + Words.distance(metres / (relays + 1)) + ",");
  }

  Planner.NoPlan overload(Modulation lightest) {
    if (lightest.leastLoad() <= 1) {
      return new Planner.NoPlan(
          List.of(
              "The band allows no slot that holds a reading with "
                  + lightest.describe()
                  + ". Send fewer bytes, or add relays so that a quicker modulation reaches."));
    }
    boolean isDutyCycle =
        lightest.leastSendingShare() > Modulation.USABLE_DUTY_SHARE * lightest.dutyShare()
            && lightest.dutyShare() < 1;
    String cause =
        isDutyCycle
            ? "The duty cycle cannot carry this pace. Even with %s and full packets, the busiest node would send for %s of the time, and the band allows %s."
                .formatted(
                    lightest.describe(),
                    Words.percent(lightest.leastSendingShare()),
                    Words.percent(lightest.dutyShare()))
            : "The air cannot carry this pace. Even with %s and full packets, the readings would take %s of the time of the busiest node."
                .formatted(lightest.describe(), Words.percent(lightest.leastLoad()));
    return withCures(
        cause,
        lightest,
        "Try a reading every %s, or fewer bytes."
            .formatted(
                Words.time(PACE_MARGIN * lightest.leastLoad() * (double) demand.everyNanos())));
  }

  Planner.NoPlan shortfall(Trial best) {
    Modulation modulation = best.candidate().modulation();
    String start = "With the best settings (" + best.candidate().describe() + "), ";
    String slower =
        "Try a reading every %s, or fewer bytes."
            .formatted(Words.time(2.0 * (double) demand.everyNanos()));
    if (best.exceedsDutyCycle()) {
      return withCures(
          "The duty cycle cannot carry this pace. "
              + start
              + "%s sends for %s of the time, which leaves too little of the band's %s for its reports, and %s of the readings arrive."
                  .formatted(
                      field.names().get(best.busiest().busiestNode()),
                      Words.percent(best.busiest().sendingShare()),
                      Words.percent(modulation.dutyShare()),
                      Words.percent(best.deliveredShare())),
          modulation,
          slower);
    }
    if (best.shortfall(demand) == Trial.Shortfall.DEADLINE) {
      String delay = Words.time((double) best.delayNanos(Demand.PERCENT));
      return withCures(
          "The deadline is too short. "
              + start
              + "%d %% of the readings take up to %s.".formatted(Demand.PERCENT, delay),
          modulation,
          "Allow more time, or add relays so that a quicker modulation reaches.");
    }
    Draw worst = Collections.min(best.draws(), Comparator.comparingDouble(Draw::deliveredShare));
    return withCures(
        "Not all readings arrive. "
            + start
            + "only %s did in the worst draw".formatted(Words.percent(worst.deliveredShare()))
            + worst.alarm().map(alarm -> ", in which " + alarm).orElse("")
            + ".",
        modulation,
        worst.startNanos().isEmpty()
            ? "Some site had no way to a gateway there, so add a relay near the outermost."
            : slower);
  }

  private Planner.NoPlan withCures(String cause, Modulation modulation, String cure) {
    Topology links = modulation.likelyLinks();
    Optional<String> gateway =
        IntStream.range(0, field.nodes())
            .filter(node -> !field.gateways().contains(node))
            .boxed()
            .map(
                node ->
                    Map.entry(
                        node,
                        new RouteTree(
                            links,
                            Stream.concat(field.gateways().stream(), Stream.of(node)).toList(),
                            RouteTree.NONE)))
            .min(
                Comparator.comparingDouble(
                    each ->
                        modulation.leastSendingShare(each.getValue())
                            * each.getValue().longestCost()))
            .map(
                each ->
                    "Another gateway would help most at %s."
                        .formatted(field.names().get(each.getKey())));
    return new Planner.NoPlan(Stream.concat(Stream.of(cause, cure), gateway.stream()).toList());
  }
}
