package org.d3sync.internal.config;

import java.nio.file.Path;
import java.util.List;
import org.d3sync.internal.band.BandUse;
import org.d3sync.internal.band.Region;
import org.d3sync.internal.config.host.StateFolder;
import org.d3sync.internal.config.key.KeyFile;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.config.plugin.Plugins;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.hal.SpiDriver;
import org.d3sync.internal.link.seal.SealedSettings;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.node.AirtimeLimit;
import org.d3sync.internal.node.NodeRole;
import org.d3sync.internal.node.SlotBudget;
import org.jspecify.annotations.Nullable;

/**
 * A node file, checked and with every default filled in.
 *
 * @param socket where the agent listens for {@code d3sync status}
 * @param board the preset's name
 * @param air the socket of the shared air that a simulated board joins; null for a real board
 * @param keyFile null on an open air
 * @param dataDir the folder of its store; null for the usual one
 */
public record NodeConfig(
    String name,
    int id,
    Path socket,
    long hostLatencyNanos,
    NetworkSettings network,
    String board,
    RadioSettings radio,
    @Nullable MqttSettings mqtt,
    @Nullable Path air,
    BandUse band,
    SpiDriver spiDriver,
    Plugins plugins,
    NodeRole role,
    @Nullable KeyFile keyFile,
    @Nullable IpSettings ip,
    @Nullable Path dataDir) {
  /** Describes a node on a real board, in the 2.4 GHz band. */
  public NodeConfig(
      String name,
      int id,
      Path socket,
      long hostLatencyNanos,
      NetworkSettings network,
      String board,
      RadioSettings radio,
      @Nullable MqttSettings mqtt) {
    this(
        name,
        id,
        socket,
        hostLatencyNanos,
        network,
        board,
        radio,
        mqtt,
        null,
        BandUse.wholeOf(Region.ISM_2400, Region.DIPOLE_GAIN_DBI),
        SpiDriver.DEFAULT,
        Plugins.NONE,
        NodeRole.PLAIN,
        null,
        null,
        null);
  }

  /** Returns the longest packet that the layers above the radio can send. */
  public int packetBytes() {
    return linkRadio().maxPayloadBytes();
  }

  /** Returns the radio as the layers above it see it: behind its seal, if the node has a key. */
  public RadioSettings linkRadio() {
    return keyFile == null ? radio : new SealedSettings(radio);
  }

  /** Returns the fingerprints of the keys in force, the sending one first; none on an open air. */
  public List<String> keyFingerprints() {
    return keyFile == null ? List.of() : keyFile.get().fingerprints();
  }

  static SlotBudget budgetOf(RadioSettings radio, long hostLatencyNanos, boolean sealed) {
    return sealed
        ? SlotBudget.sealed(new SealedSettings(radio), hostLatencyNanos)
        : SlotBudget.of(radio, hostLatencyNanos);
  }

  public AirtimeLimit airtime() {
    return band.airtime();
  }

  public SlotBudget budget() {
    return budgetOf(radio, hostLatencyNanos, keyFile != null).under(network.rule());
  }

  public Path storeFolder() {
    return dataDir == null ? StateFolder.ofThisUser().ofNode(id) : dataDir;
  }
}
