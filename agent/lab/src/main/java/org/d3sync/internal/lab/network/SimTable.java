package org.d3sync.internal.lab.network;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.d3sync.internal.config.NodeFile;
import org.d3sync.internal.config.board.RadioPlan;
import org.d3sync.internal.config.network.WeightKey;
import org.d3sync.internal.config.plugin.Plugins;
import org.d3sync.internal.config.region.BandRules;
import org.d3sync.internal.config.region.HopList;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.lab.topology.TopologyKeys;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.mac.NetworkSettings;

/** The {@code [sim]} table of scenarios, and the flags of the same names. */
public final class SimTable {
  public static final String TABLE = "sim";
  public static final int MAX_NODES = TopologyKeys.MAX_NODES;
  public static final int MAX_FRAMES = 100_000_000;
  public static final int DEFAULT_NODES = 6;
  static final int DEFAULT_FRAMES = 200;
  public static final long DEFAULT_SEED = 1;

  /** Ten years, which leaves a 64-bit count of nanoseconds ample room. */
  private static final double MAX_TRIAL_NANOS = 10 * 365 * 86_400e9;

  public static final Setting<Integer> NODES = Setting.integer("nodes", 1, MAX_NODES);
  public static final Setting<SimRadio> RADIO =
      Setting.choice("radio", SimRadio.all(), SimRadio::key);
  public static final Setting<Integer> FRAMES = Setting.integer("frames", 1, MAX_FRAMES);
  public static final Setting<Long> SEED = Setting.longInteger("seed");
  public static final Setting<Integer> TRIALS = Setting.integer("trials", 1, 100_000);
  public static final Setting<Double> LOSS = Setting.number("loss", 0, 1);
  public static final Setting<Double> DRIFT_PPM = Setting.number("drift_ppm", 0, 10_000);
  public static final Setting<Long> JITTER = Setting.duration("jitter", 0, 10_000_000_000L);
  public static final Setting<Start> PHASES =
      Setting.of(
          "phases", "\"random\", or one slot for each node, such as 0,7,9", SimTable::startOf);

  public static final Setting<Boolean> SECURE = Setting.bool("secure");
  public static final Setting<List<Integer>> GATEWAYS =
      Setting.integerList("gateways", 0, MAX_NODES - 1);
  public static final Setting<Traffic> TRAFFIC =
      Setting.choice("traffic", List.of(Traffic.values()), Traffic::key);
  public static final List<Setting<?>> SETTINGS =
      Stream.concat(
              Stream.<Setting<?>>of(
                  NODES,
                  RADIO,
                  BandRules.REGION,
                  HopList.HOP,
                  FRAMES,
                  SEED,
                  TRIALS,
                  LOSS,
                  DRIFT_PPM,
                  JITTER,
                  PHASES,
                  TRAFFIC,
                  SECURE,
                  WeightKey.WEIGHTS,
                  GATEWAYS,
                  TopologyKeys.TOPOLOGY,
                  TopologyKeys.CHANNEL,
                  TopologyKeys.TERRAIN,
                  TopologyKeys.PATH_LOSS_EXPONENT,
                  TopologyKeys.SHADOWING_DB,
                  TopologyKeys.FADING_DB,
                  Plugins.KEY,
                  Plugins.FLAG),
              Stream.concat(BandRules.LIMITS.stream(), BaselineKeys.SETTINGS.stream()))
          .toList();

  private SimTable() {}

  /** Checks the values of both tables, alone and together, and fills in the defaults. */
  public static TrialSpec read(Section networkTable, Section table) {
    return read(
        networkTable,
        table,
        table.get(RADIO).orElse(SimRadio.NRF24).inRegionOf(table),
        NetworkSettings.DEFAULT_SLOTS);
  }

  /** As {@link #read(Section, Section)}, with the radio of a {@code [radio]} table. */
  public static TrialSpec read(Section networkTable, Section table, RadioPlan plan) {
    Stream.concat(Stream.of(RADIO, BandRules.REGION, HopList.HOP), BandRules.LIMITS.stream())
        .filter(table::has)
        .findFirst()
        .ifPresent(
            twice -> {
              throw table.error(
                  twice,
                  "is also decided by the [radio] table. Set it there, and leave it out here");
            });
    return read(
        networkTable,
        table,
        new SimRadio(plan.board(), plan.radio(), plan.slotNanos(), plan.band()),
        plan.slots());
  }

  private static TrialSpec read(
      Section networkTable, Section table, SimRadio open, int defaultSlots) {
    SimRadio radio = open.withSeal(table.get(SECURE).orElse(NodeFile.hasKey(networkTable)));
    Plugins plugins = Plugins.read(table);
    Optional<BaselineRule> baseline = BaselineKeys.ruleOf(networkTable, plugins);
    BaselineKeys.SETTINGS.forEach(table::get);
    NetworkSettings network =
        BandRules.network(
            plugins.checkRule(
                baseline
                    .map(rule -> BaselineKeys.ofRival(networkTable, rule))
                    .orElse(networkTable)),
            defaultSlots,
            radio.defaultSlotNanos(),
            radio.budget(),
            radio.band());
    Start start = table.get(PHASES).orElse(new Start.PowerOn());
    TopologyPlan topology = TopologyKeys.read(table);
    int nodes =
        TopologyKeys.nodes(
            topology,
            table,
            NODES,
            start instanceof Start.Phases given ? given.slots().size() : DEFAULT_NODES);
    checkStart(table, start, nodes, network.slots());
    int frames = table.get(FRAMES).orElse(DEFAULT_FRAMES);
    if ((double) frames * (double) network.frameNanos() > MAX_TRIAL_NANOS) {
      throw table.error(FRAMES, "would take over ten years of simulated time. Use fewer");
    }
    TrialSpec spec =
        TrialSpec.of(radio, nodes, network.slots(), frames)
            .withNetwork(network)
            .withFaults(
                table.get(LOSS).orElse(0.0),
                table.get(DRIFT_PPM).orElse(0.0),
                table.get(JITTER).orElse(0L))
            .withStart(start)
            .withTraffic(table.get(TRAFFIC).orElse(Traffic.NONE))
            .withTopology(topology)
            .withPlugins(plugins)
            .withWorkload(
                Workload.NONE
                    .withWeights(weights(table, network, nodes))
                    .withGateways(gateways(table, nodes, baseline.isPresent())));
    return baseline
        .map(rule -> spec.withBaseline(BaselineKeys.read(rule, table, radio)))
        .orElse(spec);
  }

  private static List<Integer> weights(Section table, NetworkSettings network, int nodes) {
    List<Integer> weights = table.get(WeightKey.WEIGHTS).orElse(Workload.NONE.weights());
    if (table.has(WeightKey.WEIGHTS) && !network.rule().isMesh()) {
      throw table.error(
          WeightKey.WEIGHTS, "needs rule = \"mesh\". A ring gives all nodes the same share");
    }
    if (weights.size() != 1 && weights.size() != nodes) {
      throw table.error(
          WeightKey.WEIGHTS,
          "names %d weights for %d nodes. Give one for each node, or one for all"
              .formatted(weights.size(), nodes));
    }
    return weights;
  }

  private static List<Integer> gateways(Section table, int nodes, boolean hasBaseline) {
    List<Integer> gateways = table.get(GATEWAYS).orElse(List.of());
    if (gateways.stream().anyMatch(node -> node >= nodes)) {
      throw table.error(GATEWAYS, "must name nodes from 0 to " + (nodes - 1));
    }
    if (hasBaseline && !gateways.isEmpty()) {
      throw table.error(GATEWAYS, "needs routes, which a baseline lacks. Choose another rule");
    }
    return gateways;
  }

  private static void checkStart(Section table, Start start, int nodes, int slots) {
    if (start instanceof Start.RandomPhases && nodes > slots) {
      throw table.error(
          PHASES,
          "needs a slot for each of the %d nodes, but there are %d. Raise slots, or leave it out"
              .formatted(nodes, slots));
    }
    if (start instanceof Start.Phases given) {
      if (given.slots().size() != nodes) {
        throw table.error(
            PHASES,
            "names %d slots for %d nodes. Give one for each node"
                .formatted(given.slots().size(), nodes));
      }
      if (Collections.max(given.slots()) >= slots) {
        throw table.error(PHASES, "must name slots from 0 to " + (slots - 1));
      }
    }
  }

  private static Optional<Start> startOf(Object raw) {

    String text = raw.toString().strip();
    if (text.equalsIgnoreCase("random")) {
      return Optional.of(new Start.RandomPhases());
    }
    List<String> items =
        raw instanceof List<?> list
            ? list.stream().map(String::valueOf).toList()
            : Stream.of(text.split(",", -1)).map(String::strip).toList();
    if (items.isEmpty()
        || items.size() > MAX_NODES
        || !items.stream().allMatch(item -> item.matches("[0-9]{1,9}"))) {
      return Optional.empty();
    }
    return Optional.of(new Start.Phases(items.stream().map(Integer::valueOf).toList()));
  }
}
