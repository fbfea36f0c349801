package org.d3sync.internal.config;

import java.nio.file.Path;
import java.util.List;
import org.d3sync.internal.band.BandUse;
import org.d3sync.internal.band.Region;
import org.d3sync.internal.config.host.StateFolder;
import org.d3sync.internal.config.key.KeyFile;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.config.plugin.Plugins;
import org.d3sync.internal.config.syntax.Section;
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
 * @param isOpen whether its file allows it to carry data without a key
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
    @Nullable Path dataDir,
    boolean isOpen,
    Steering steering) {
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
        null,
        true,
        new Steering(mqtt != null && mqtt.control(), Section.empty()));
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

  /** Returns the node as a change of the whole network has left it. */
  public NodeConfig inForce() {
    NodeConfig changed = steering.changed();
    return changed == null ? this : withAir(changed.network, changed.radio, changed.band);
  }

  NodeConfig withAir(NetworkSettings newNetwork, RadioSettings newRadio, BandUse newBand) {
    return new NodeConfig(
        name,
        id,
        socket,
        hostLatencyNanos,
        newNetwork,
        board,
        newRadio,
        mqtt,
        air,
        newBand,
        spiDriver,
        plugins,
        role,
        keyFile,
        ip,
        dataDir,
        isOpen,
        steering);
  }

  public NodeConfig withMqtt(MqttSettings broker) {
    return new NodeConfig(
        name,
        id,
        socket,
        hostLatencyNanos,
        network,
        board,
        radio,
        broker,
        air,
        band,
        spiDriver,
        plugins,
        role,
        keyFile,
        ip,
        dataDir,
        isOpen,
        steering);
  }

  /** Returns whether it would send users' data in the clear without having been told to. */
  public boolean refusesData() {
    return keyFile == null && !isOpen;
  }
}
