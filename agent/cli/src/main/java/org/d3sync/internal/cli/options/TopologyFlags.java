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
      description = "The channel to take from a K7 trace (default: the mean of all).")
  private @Nullable String channel;

  public Section override(Section table) {
    return table.withFlag(TopologyKeys.TOPOLOGY, topology).withFlag(TopologyKeys.CHANNEL, channel);
  }
}
