package org.d3sync.internal.config;

import org.d3sync.internal.band.BandUse;
import org.d3sync.internal.config.board.BoardPreset;
import org.d3sync.internal.config.host.AirAddress;
import org.d3sync.internal.config.host.HostFacts;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.config.plugin.Plugins;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.hal.SpiDriver;
import org.d3sync.internal.node.NodeRole;
import org.d3sync.internal.node.SlotBudget;

/** Makes a node of a preset alone, for testing a board before there is a node file. */
public final class PresetNode {
  private static final String NAME = "doctor";

  private PresetNode() {}

  /**
   * Returns the node, with the preset's own tuning. No region has been applied, so the caller must
   * not let a sub-GHz radio send.
   *
   * @throws InputException if there is no such preset
   */
  public static NodeConfig named(String board, HostFacts host) {
    BoardPreset preset =
        Section.empty().withFlag(BoardPreset.BOARD, board).require(BoardPreset.BOARD);
    return new NodeConfig(
        NAME,
        host.defaultId(NAME),
        host.socket(),
        SlotBudget.DEFAULT_HOST_LATENCY_NANOS,
        NetworkTable.defaults(preset.slots(), preset.slotNanos()),
        preset.name(),
        preset.radio(),
        null,
        preset.isSimulated() ? AirAddress.standard() : null,
        BandUse.UNLIMITED,
        SpiDriver.DEFAULT,
        Plugins.NONE,
        NodeRole.PLAIN,
        null,
        null,
        null,
        true,
        new Steering(false, Section.empty()));
  }
}
