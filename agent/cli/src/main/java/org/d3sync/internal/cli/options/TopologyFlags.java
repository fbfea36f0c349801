package org.d3sync.internal.cli.options;

import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.lab.topology.TopologyKeys;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say who hears whom. Each overrides the scenario's key of its name. */
public final class TopologyFlags {
  @Option(
      names = "--topology",
      paramLabel = "SHAPE|FILE",
      description = "Who hears whom: " + TopologyKeys.CHOICES + " (default: everyone).")
  private @Nullable String topology;

  @Option(
      names = "--channel",
      paramLabel = "C",
      description =
          "The channel to take from a K7 trace (default: the nearest to the radio's frequency, or the mean of all).")
  private @Nullable String channel;

  @Option(
      names = "--terrain",
      paramLabel = "TERRAIN",
      description = "What lies between positions: open, rural (default), town or indoor.")
  private @Nullable String terrain;

  @Option(
      names = "--path-loss-exponent",
      paramLabel = "N",
      description = "Tenfold distance costs 10 N dB (default: the terrain's).")
  private @Nullable String pathLossExponent;

  @Option(
      names = "--shadowing-db",
      paramLabel = "DB",
      description = "Standard deviation of what obstacles add to a link (default: the terrain's).")
  private @Nullable String shadowingDb;

  @Option(
      names = "--fading-db",
      paramLabel = "DB",
      description = "Standard deviation of what echoes add to a packet (default: the terrain's).")
  private @Nullable String fadingDb;

  public Section override(Section table) {
    return table
        .withFlag(TopologyKeys.TOPOLOGY, topology)
        .withFlag(TopologyKeys.CHANNEL, channel)
        .withFlag(TopologyKeys.TERRAIN, terrain)
        .withFlag(TopologyKeys.PATH_LOSS_EXPONENT, pathLossExponent)
        .withFlag(TopologyKeys.SHADOWING_DB, shadowingDb)
        .withFlag(TopologyKeys.FADING_DB, fadingDb);
  }
}
