package org.d3sync.internal.lab.plan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.d3sync.internal.config.draft.NodeDraft;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.node.SlotBudget;
import org.d3sync.internal.sim.Topology;
import org.d3sync.internal.sim.physics.PathLoss;

/** One tuning of the board, with what calculation alone says of it over many draws of the links. */
final class Modulation {
  /** Seeds below this are left to the user's own trials. */
  static final long FIRST_SEED = 1001;

  /** The rest of a duty cycle is for the reports that nodes send their gateway. */
  static final double USABLE_DUTY_SHARE = 0.85;

  private static final int PACKET_HEADER_BYTES = 12;
  private static final int ENVELOPE_BYTES = 18;
  private static final int MOST_DRAWS = 100;
  private static final int PAIRS_TO_DRAW = 100_000;

  final NodeDraft draft;
  final TrialSpec spec;
  private final Field field;
  private final Demand demand;
  private final List<RouteTree> trees = new ArrayList<>();
  private int competitors;

  /** Throws an {@link InputException} if the board or the band forbids it. */
  Modulation(NodeDraft draft, Field field, Demand demand) {
    this.draft = draft;
    this.field = field;
    this.demand = demand;
    spec = ScenarioText.idle(draft, field).spec();
    int draws =
        field.isMeasured()
            ? 1
            : Math.max(5, Math.min(MOST_DRAWS, PAIRS_TO_DRAW / (field.nodes() * field.nodes())));
    for (int draw = 0; draw < draws; draw++) {
      Topology links = spec.topology().build(field.nodes(), FIRST_SEED + draw);
      trees.add(new RouteTree(links, field.gateways(), RouteTree.NONE));
      competitors =
          IntStream.range(0, field.nodes())
              .map(node -> 1 + links.conflictsOf(node).size())
              .reduce(competitors, Math::max);
    }
  }

  /** Returns the links without shadowing: what is most likely. */
  Topology likelyLinks() {
    TopologyPlan plan = spec.topology();
    if (plan instanceof TopologyPlan.Placed placed) {
      PathLoss loss = placed.pathLoss();
      plan =
          new TopologyPlan.Placed(
              placed.name(),
              placed.sites(),
              new PathLoss(loss.exponent(), loss.reflectsOffGround(), 0, loss.fadingDb()),
              placed.budget(),
              placed.frequenciesHz(),
              List.of());
    }
    return plan.build(field.nodes(), FIRST_SEED);
  }

  /** Returns the share of the draws in which every node reaches a gateway. */
  double wholeShare() {
    return share(tree -> tree.unreached().isEmpty());
  }

  double reachShare(int node) {
    return share(tree -> tree.reaches(node));
  }

  private double share(Predicate<RouteTree> holds) {
    return (double) trees.stream().filter(holds).count() / trees.size();
  }

  /** Returns the most nodes that any has within two hops, itself included. */
  int competitors() {
    return competitors;
  }

  double rangeMetres() {
    return spec.topology() instanceof TopologyPlan.Placed placed
        ? placed.budget().rangeMetres(placed.pathLoss())
        : 0;
  }

  SlotBudget budget() {
    return spec.radio().budget().under(Rule.MESH);
  }

  double dutyShare() {
    return spec.radio().band().airtime().dutyShare();
  }

  long packetNanos(int envelopes) {
    RadioSettings radio = spec.radio().linkSettings();
    return radio
        .timing(
            Math.min(
                radio.maxPayloadBytes(),
                PACKET_HEADER_BYTES + envelopes * (ENVELOPE_BYTES + demand.bytes())))
        .airtimeNanos();
  }

  /** Returns the airtime of so many bytes in full packets. */
  private double packedNanos(int bytes) {
    RadioSettings radio = spec.radio().linkSettings();
    return (double) radio.timing(radio.maxPayloadBytes()).airtimeNanos()
        * bytes
        / (radio.maxPayloadBytes() - PACKET_HEADER_BYTES);
  }

  /**
   * Returns the share of the time that the busiest node sends readings and confirmations, if all
   * packets are full.
   */
  double leastSendingShare(RouteTree tree) {
    int[] dependants = tree.dependants();
    return IntStream.range(0, field.nodes())
            .mapToDouble(
                node ->
                    (dependants[node] + 1)
                            * tree.hopCostOf(node)
                            * packedNanos(ENVELOPE_BYTES + demand.bytes())
                        + dependants[node] * packedNanos(ENVELOPE_BYTES))
            .max()
            .orElseThrow()
        / (double) demand.everyNanos();
  }

  double leastSendingShare() {
    return median(this::leastSendingShare);
  }

  /** Returns the least share of the time that a gateway is busy receiving and confirming. */
  double leastGatewayShare() {
    return median(tree -> Arrays.stream(tree.dependants()).max().orElseThrow())
        * packedNanos(2 * ENVELOPE_BYTES + demand.bytes())
        / (double) demand.everyNanos();
  }

  /**
   * Returns how much of what the band and the air can carry the readings need at least. Over 1,
   * they cannot fit.
   */
  double leastLoad() {
    return Math.max(leastSendingShare() / (USABLE_DUTY_SHARE * dutyShare()), leastGatewayShare());
  }

  /**
   * Returns a number that grows with the delay: at each hop a reading waits for its competitors'
   * slots.
   */
  double slowness() {
    return median(RouteTree::longestCost)
        * competitors
        * (double) packetNanos(1)
        / Math.max(0.01, 1 - leastLoad());
  }

  private double median(ToDoubleFunction<RouteTree> figure) {
    return trees.stream().mapToDouble(figure).sorted().toArray()[trees.size() / 2];
  }

  String describe() {
    Map<String, Object> radio = spec.radio().settings().describe();
    return radio.containsKey("spreading_factor")
        ? "SF" + radio.get("spreading_factor") + " at " + radio.get("bandwidth_khz") + " kHz"
        : radio.get("rate_kbps") + " kbps";
  }
}
