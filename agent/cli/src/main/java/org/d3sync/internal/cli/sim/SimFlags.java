package org.d3sync.internal.cli.sim;

import org.d3sync.internal.cli.options.PluginFlag;
import org.d3sync.internal.cli.options.TopologyFlags;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.config.network.WeightKey;
import org.d3sync.internal.config.region.BandRules;
import org.d3sync.internal.config.region.HopList;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.lab.network.SimTable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that describe a simulated network. Each overrides the scenario's key of its name. */
final class SimFlags {
  @Option(names = "--nodes", paramLabel = "N", description = "How many nodes (default: 6).")
  private @Nullable String nodes;

  @Option(names = "--slots", paramLabel = "L", description = "Slots in a frame (default: 60).")
  private @Nullable String slots;

  @Option(
      names = "--slot",
      paramLabel = "DURATION",
      description = "Length of a slot, such as 10ms (default: one that suits the radio).")
  private @Nullable String slot;

  @Option(
      names = "--alpha",
      paramLabel = "A",
      description =
          "How much of its place a node keeps in an update, between 0 and 1 (default: 0.2).")
  private @Nullable String alpha;

  @Option(
      names = "--rule",
      paramLabel = "RULE",
      description =
          "The rule: d3sync (default), sweep, mesh, a plug-in's NAME or mesh:NAME, or a baseline: desync, aloha, csma, flooding.")
  private @Nullable String rule;

  @Option(
      names = "--radio",
      paramLabel = "RADIO",
      description = "ideal, nrf24 (default), sx127x, sx126x, rylr, e22 or e32.")
  private @Nullable String radio;

  @Option(
      names = "--region",
      paramLabel = "REGION",
      description =
          "Keep to the band rules of EU868, EU433, US915, AU915, AS923, IN865 or 2.4GHz (default: no limit).")
  private @Nullable String region;

  @Option(
      names = "--hop",
      description = "Hop over the radio's usual channels. It needs --rule mesh.")
  private boolean hop;

  @Option(names = "--frames", paramLabel = "F", description = "Frames in a trial (default: 200).")
  private @Nullable String frames;

  @Option(
      names = "--seed",
      paramLabel = "S",
      description = "Seed of the first trial; the next has S+1, and so on (default: 1).")
  private @Nullable String seed;

  @Option(names = "--trials", paramLabel = "T", description = "How many trials (default: 1).")
  private @Nullable String trials;

  @Option(
      names = "--loss",
      paramLabel = "P",
      description = "Chance that a packet is lost, for each receiver, from 0 to 1.")
  private @Nullable String loss;

  @Option(
      names = "--drift-ppm",
      paramLabel = "PPM",
      description = "Each node's crystal is off by up to this much, either way.")
  private @Nullable String driftPpm;

  @Option(
      names = "--jitter",
      paramLabel = "DURATION",
      description = "Standard deviation of arrival stamps, such as 100us.")
  private @Nullable String jitter;

  @Option(
      names = "--phases",
      paramLabel = "LIST",
      description =
          "Start joined and aligned in these slots (0,7,9), or in distinct ones (random)."
              + " Without it all nodes power on at time 0.")
  private @Nullable String phases;

  @Option(
      names = "--traffic",
      paramLabel = "KIND",
      description = "none (default), or saturated: every node always has a broadcast to send.")
  private @Nullable String traffic;

  @Option(
      names = "--weights",
      paramLabel = "LIST",
      description = "In a mesh, each node's claim from 1 to 16 (4,1,1), or auto (default: 1).")
  private @Nullable String weights;

  @Option(names = "--secure", description = "Give all nodes one key, drawn from the seed.")
  private boolean secure;

  @Mixin private TopologyFlags topology;
  @Mixin private PluginFlag plugins;

  Section overrideNetwork(Section table) {
    return table
        .withFlag(NetworkTable.SLOTS, slots)
        .withFlag(NetworkTable.SLOT, slot)
        .withFlag(NetworkTable.ALPHA, alpha)
        .withFlag(NetworkTable.RULE, rule);
  }

  Section overrideSim(Section table) {
    return topology
        .override(plugins.override(table))
        .withFlag(SimTable.NODES, nodes)
        .withFlag(SimTable.RADIO, radio)
        .withFlag(BandRules.REGION, region)
        .withFlag(HopList.HOP, hop ? "true" : null)
        .withFlag(SimTable.FRAMES, frames)
        .withFlag(SimTable.SEED, seed)
        .withFlag(SimTable.TRIALS, trials)
        .withFlag(SimTable.LOSS, loss)
        .withFlag(SimTable.DRIFT_PPM, driftPpm)
        .withFlag(SimTable.JITTER, jitter)
        .withFlag(SimTable.PHASES, phases)
        .withFlag(SimTable.TRAFFIC, traffic)
        .withFlag(SimTable.SECURE, secure ? "true" : null)
        .withFlag(WeightKey.WEIGHTS, weights);
  }
}
