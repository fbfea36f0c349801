package org.d3sync.internal.lab.network;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.d3sync.internal.config.FrameWarnings;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.config.plugin.Plugins;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.node.DataRoom;

/**
 * One network to simulate. It never changes: each {@code with} method returns a copy. A setting is
 * a field with its default, and nothing else lists the fields.
 */
public final class TrialSpec implements Cloneable {
  private final SimRadio radio;
  private final int frames;
  private NetworkSettings network;
  private int nodes;
  private double loss;
  private double driftPpm;
  private long jitterNanos;
  private Start start = new Start.PowerOn();
  private Traffic traffic = Traffic.NONE;
  private TopologyPlan topology = TopologyPlan.everyone();
  private Plugins plugins = Plugins.NONE;
  private Workload workload = Workload.NONE;
  private Optional<Baseline> baseline = Optional.empty();

  private TrialSpec(SimRadio radio, NetworkSettings network, int nodes, int frames) {
    this.radio = radio;
    this.network = network;
    this.nodes = nodes;
    this.frames = frames;
  }

  /** Returns a network that powers on, with the default α, the radio's slot and no faults. */
  public static TrialSpec of(SimRadio radio, int nodes, int slots, int frames) {
    NetworkSettings network =
        new NetworkSettings(
            NetworkTable.DEFAULT_NAME,
            slots,
            radio.defaultSlotNanos(),
            NetworkSettings.DEFAULT_ALPHA,
            Rule.D3SYNC);
    return new TrialSpec(radio, network, nodes, frames);
  }

  public SimRadio radio() {
    return radio;
  }

  public int frames() {
    return frames;
  }

  public int nodes() {
    return nodes;
  }

  public NetworkSettings network() {
    return network;
  }

  public TrialSpec withNetwork(NetworkSettings network) {
    return with(copy -> copy.network = network);
  }

  /** Returns the chance of loss for each packet and receiver. */
  public double loss() {
    return loss;
  }

  /** Returns by how much each crystal may be off, either way. */
  public double driftPpm() {
    return driftPpm;
  }

  /** Returns the standard deviation of arrival stamps. */
  public long jitterNanos() {
    return jitterNanos;
  }

  public TrialSpec withFaults(double loss, double driftPpm, long jitterNanos) {
    return with(
        copy -> {
          copy.loss = loss;
          copy.driftPpm = driftPpm;
          copy.jitterNanos = jitterNanos;
        });
  }

  public Start start() {
    return start;
  }

  public TrialSpec withStart(Start start) {
    return with(copy -> copy.start = start);
  }

  public Traffic traffic() {
    return traffic;
  }

  public TrialSpec withTraffic(Traffic traffic) {
    return with(copy -> copy.traffic = traffic);
  }

  public Plugins plugins() {
    return plugins;
  }

  public TrialSpec withPlugins(Plugins plugins) {
    return with(copy -> copy.plugins = plugins);
  }

  public Workload workload() {
    return workload;
  }

  public TrialSpec withWorkload(Workload workload) {
    return with(copy -> copy.workload = workload);
  }

  /** Returns what the nodes run in place of the network's rule, if anything. */
  public Optional<Baseline> baseline() {
    return baseline;
  }

  /** Returns whether the nodes run agents, which keep a schedule and the data path's promises. */
  public boolean hasSchedule() {
    return baseline.isEmpty() || baseline.get().rule() == BaselineRule.DESYNC;
  }

  /** Returns the rule as the user has named it. */
  public String ruleKey() {
    return baseline.map(each -> each.rule().key()).orElse(network.rule().key());
  }

  /** Returns the network's settings for JSON, with a baseline as their rule. */
  public Map<String, Object> networkFields() {
    Map<String, Object> fields = new LinkedHashMap<>(network.fields());
    fields.put(NetworkTable.RULE.key(), ruleKey());
    return fields;
  }

  public TrialSpec withBaseline(Baseline baseline) {
    return with(copy -> copy.baseline = Optional.of(baseline));
  }

  public TopologyPlan topology() {
    return topology;
  }

  /** Takes the number of nodes from a topology that decides it. */
  public TrialSpec withTopology(TopologyPlan topology) {
    return with(
        copy -> {
          copy.topology = topology.tunedTo(radio.tuning());
          copy.nodes = topology.nodes().orElse(nodes);
        });
  }

  /** Returns whether any node has something to send. */
  public boolean hasTraffic() {
    return traffic != Traffic.NONE || !workload.flows().isEmpty();
  }

  /** Returns sentences about the topology, and about settings that leave no room for data. */
  public List<String> warnings() {
    if (!hasSchedule()) {
      return topology.warnings();
    }
    List<String> aboutData =
        FrameWarnings.aboutData(
            network,
            DataRoom.of(radio.linkSettings(), radio.budget().under(network.rule())),
            radio.band().airtime(),
            nodes,
            hasTraffic());
    return Stream.concat(topology.warnings().stream(), aboutData.stream()).toList();
  }

  private TrialSpec with(Consumer<TrialSpec> change) {
    try {
      TrialSpec copy = (TrialSpec) clone();
      change.accept(copy);
      return copy;
    } catch (CloneNotSupportedException impossible) {
      throw new AssertionError(impossible);
    }
  }
}
