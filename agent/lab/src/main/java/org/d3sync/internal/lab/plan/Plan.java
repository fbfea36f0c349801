package org.d3sync.internal.lab.plan;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.config.draft.NodeDraft;
import org.d3sync.internal.lab.plot.RouteMap;
import org.d3sync.internal.sim.Topology;
import org.d3sync.internal.sim.physics.LinkBudget;
import org.d3sync.internal.sim.physics.Position;

/** Settings that have passed their simulations, and what to expect of them. */
public final class Plan implements Planner.Answer {
  /** A link is weak if a packet and its acknowledgement need more transmissions than this. */
  private static final double WEAK_COST = 1.5;

  private static final int MAX_NAMED = 4;

  // A Pi Zero 2 W at rest, and rough figures for the radios from their datasheets.
  private static final double PI_MILLIWATTS = 600;
  private static final double LISTENING_MILLIWATTS = 40;
  private static final double SENDING_MILLIWATTS = 60;
  private static final double AMPLIFIER_EFFICIENCY = 0.45;

  private final Field field;
  private final Demand demand;
  private final Trial trial;
  private final Modulation modulation;
  private final Topology links;
  private final RouteTree routes;

  Plan(Field field, Demand demand, Trial trial) {
    this.field = field;
    this.demand = demand;
    this.trial = trial;
    modulation = trial.candidate().modulation();
    links = modulation.likelyLinks();
    routes = new RouteTree(links, field.gateways(), RouteTree.NONE);
  }

  public NodeDraft draft() {
    return trial.candidate().draft();
  }

  /** Returns the text of its scenario, for a file in that folder. */
  public String scenario(Path folder) {
    return ScenarioText.of(trial.candidate(), field, demand, folder);
  }

  /** Returns the likely routes as SVG. Nodes without positions stand in columns by their hops. */
  public String map() {
    int[] rows = new int[field.nodes()];
    List<RouteMap.Node> nodes = new ArrayList<>();
    for (int node = 0; node < field.nodes(); node++) {
      int hops = routes.hopsOf(node);
      Position at =
          field.isMeasured()
              ? new Position(4.0 * hops, -rows[hops]++, 0)
              : field.positions().get(node);
      nodes.add(
          new RouteMap.Node(
              field.names().get(node),
              at.xMetres(),
              at.yMetres(),
              field.gateways().contains(node),
              routes.parentOf(node),
              isWeak(node)));
    }
    return RouteMap.svg(trial.candidate().describe(), nodes, /* isToScale= */ !field.isMeasured());
  }

  private boolean isWeak(int node) {
    return routes.hopCostOf(node) > WEAK_COST;
  }

  /** Returns what to expect, as sentences under their headings. */
  public Map<String, String> report() {
    Draw busiest = trial.busiest();
    Map<String, String> rows = new LinkedHashMap<>();
    rows.put("Settings", trial.candidate().describe() + ", with a key");
    rows.put("Gateways", field.namesOf(field.gateways()));
    rows.put(
        "Delivery",
        "%s in the worst of %d simulations, with %d readings in all"
            .formatted(
                Words.percent(trial.deliveredShare()),
                trial.draws().size(),
                trial.draws().stream().mapToLong(Draw::offered).sum()));
    rows.put(
        "Delay",
        "half within %s and %d %% within %s, in the worst of them"
            .formatted(
                Words.time((double) trial.delayNanos(50)),
                Demand.PERCENT,
                Words.time((double) trial.delayNanos(Demand.PERCENT))));
    rows.put(
        "Duty cycle",
        "the busiest node sends for up to "
            + Words.percent(busiest.sendingShare())
            + " of the time"
            + (modulation.dutyShare() < 1
                ? ", of " + Words.percent(modulation.dutyShare()) + " allowed"
                : ""));
    rows.put(
        "Start",
        "all have a way to a gateway within "
            + Words.time(
                (double)
                    trial.draws().stream()
                        .flatMapToLong(draw -> draw.startNanos().stream())
                        .max()
                        .orElse(ScenarioText.FRAMES * trial.candidate().frameNanos()))
            + " of power-on");
    rows.put("Relays", relays());
    rows.put("Weak links", weakLinks());
    rows.put("Power", power(busiest.sendingShare()));
    rows.put(
        "Ranges",
        field.isMeasured()
            ? "the links are as measured, and hold only for this modulation"
            : ranges());
    return rows;
  }

  private String relays() {
    int[] dependants = routes.dependants();
    List<String> relays =
        IntStream.range(0, field.nodes())
            .filter(node -> dependants[node] > 0 && !field.gateways().contains(node))
            .boxed()
            .sorted(Comparator.comparingInt(node -> -dependants[node]))
            .map(
                node ->
                    "%s carries %d%s"
                        .formatted(field.names().get(node), dependants[node], cutOffBy(node)))
            .toList();
    return listed(relays, "none; every site reaches a gateway directly");
  }

  private String cutOffBy(int relay) {
    List<Integer> lost =
        new RouteTree(links, field.gateways(), relay)
            .unreached().stream().filter(routes::reaches).toList();
    return lost.isEmpty() ? "" : " and is the only way for " + field.namesOf(lost);
  }

  private String weakLinks() {
    List<String> weak =
        Stream.concat(
                routes.unreached().stream()
                    .map(node -> field.names().get(node) + " has a link only with luck"),
                IntStream.range(0, field.nodes())
                    .filter(this::isWeak)
                    .boxed()
                    .sorted(Comparator.comparingDouble(node -> -routes.hopCostOf(node)))
                    .map(
                        node ->
                            "%s to %s, with %s of round trips"
                                .formatted(
                                    field.names().get(node),
                                    field.names().get(routes.parentOf(node)),
                                    Words.percent(1 / routes.hopCostOf(node)))))
            .toList();
    return listed(weak, "none on the likely routes");
  }

  private static String listed(List<String> items, String none) {
    return items.isEmpty()
        ? none
        : items.stream().limit(MAX_NAMED).collect(Collectors.joining("; "))
            + (items.size() > MAX_NAMED ? "; and " + (items.size() - MAX_NAMED) + " more" : "");
  }

  private String power(double sendingShare) {
    double outMilliwatts =
        LinkBudget.milliwatts(
            Objects.requireNonNull(modulation.spec.radio().tuning().budget()).powerDbm());
    double radioMilliwatts =
        (1 - sendingShare) * LISTENING_MILLIWATTS
            + sendingShare * (SENDING_MILLIWATTS + outMilliwatts / AMPLIFIER_EFFICIENCY);
    double watts = (PI_MILLIWATTS + radioMilliwatts) / 1000;
    return String.format(
        Locale.ROOT,
        "about %.2f W or %.0f Wh a day with a Pi Zero 2 W, of which the radio takes %.2f W",
        watts,
        24 * watts,
        radioMilliwatts / 1000);
  }

  private String ranges() {
    return "about %s, by a model that no site has confirmed; all sites were connected in %s of its draws. Measure on the site"
        .formatted(
            Words.distance(modulation.rangeMetres()), Words.percent(modulation.wholeShare()));
  }
}
