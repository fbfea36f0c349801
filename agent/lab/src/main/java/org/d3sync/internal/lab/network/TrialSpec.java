package org.d3sync.internal.lab.network;

import java.util.List;
import org.d3sync.internal.config.FrameWarnings;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.config.plugin.Plugins;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.node.DataRoom;

/**
 * One network to simulate.
 *
 * @param loss for each packet and receiver
 * @param driftPpm each crystal is off by up to this much, either way
 * @param jitterNanos the standard deviation of arrival stamps
 */
public record TrialSpec(
    NetworkSettings network,
    SimRadio radio,
    int nodes,
    int frames,
    double loss,
    double driftPpm,
    long jitterNanos,
    Start start,
    Traffic traffic,
    TopologyPlan topology,
    Plugins plugins,
    Workload workload) {
  /** Takes the number of nodes from a topology that decides it. */
  public TrialSpec withTopology(TopologyPlan topology) {
    return new TrialSpec(
        network,
        radio,
        topology.nodes().orElse(nodes),
        frames,
        loss,
        driftPpm,
        jitterNanos,
        start,
        traffic,
        topology,
        plugins,
        workload);
  }

  public TrialSpec withTraffic(Traffic traffic) {
    return new TrialSpec(
        network,
        radio,
        nodes,
        frames,
        loss,
        driftPpm,
        jitterNanos,
        start,
        traffic,
        topology,
        plugins,
        workload);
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
    return new TrialSpec(
        network,
        radio,
        nodes,
        frames,
        0,
        0,
        0,
        new Start.PowerOn(),
        Traffic.NONE,
        TopologyPlan.everyone(),
        Plugins.NONE,
        Workload.NONE);
  }

  public TrialSpec withFaults(double loss, double driftPpm, long jitterNanos) {
    return new TrialSpec(
        network,
        radio,
        nodes,
        frames,
        loss,
        driftPpm,
        jitterNanos,
        start,
        traffic,
        topology,
        plugins,
        workload);
  }

  public TrialSpec withPlugins(Plugins plugins) {
    return new TrialSpec(
        network,
        radio,
        nodes,
        frames,
        loss,
        driftPpm,
        jitterNanos,
        start,
        traffic,
        topology,
        plugins,
        workload);
  }

  public TrialSpec withWorkload(Workload workload) {
    return new TrialSpec(
        network,
        radio,
        nodes,
        frames,
        loss,
        driftPpm,
        jitterNanos,
        start,
        traffic,
        topology,
        plugins,
        workload);
  }

  /** Returns whether any node has something to send. */
  public boolean hasTraffic() {
    return traffic != Traffic.NONE || !workload.flows().isEmpty();
  }

  public TrialSpec withStart(Start start) {
    return new TrialSpec(
        network,
        radio,
        nodes,
        frames,
        loss,
        driftPpm,
        jitterNanos,
        start,
        traffic,
        topology,
        plugins,
        workload);
  }

  public TrialSpec withNetwork(NetworkSettings network) {
    return new TrialSpec(
        network,
        radio,
        nodes,
        frames,
        loss,
        driftPpm,
        jitterNanos,
        start,
        traffic,
        topology,
        plugins,
        workload);
  }

  /** Returns sentences about settings that leave no room for data. */
  public List<String> warnings() {
    return FrameWarnings.aboutData(
        network,
        DataRoom.of(radio.linkSettings(), radio.budget().under(network.rule())),
        radio.band().airtime(),
        nodes,
        hasTraffic());
  }
}
