package org.d3sync.internal.config;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.d3sync.internal.band.BandPlan;
import org.d3sync.internal.band.BandUse;
import org.d3sync.internal.band.Region;
import org.d3sync.internal.band.SubBand;
import org.d3sync.internal.config.chip.Nrf24Table;
import org.d3sync.internal.config.region.BandRules;
import org.d3sync.internal.config.region.LoraKeys;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.hal.Emission;
import org.d3sync.internal.hal.ebyte.EbyteSettings;

/** Finds what is doubtful in a radio's use of its band, although {@link BandRules} lets it pass. */
public final class BandWarnings {
  private static final long SHARED_HZ = 869_525_000;
  private static final long SHARED_WIDTH_HZ = 250_000;

  private BandWarnings() {}

  /** Names other networks that are known to be busy on the node's frequency. */
  public static Optional<String> otherUsers(NodeConfig node) {
    Emission emission = node.radio().emission();
    boolean overlaps =
        2 * Math.abs(emission.frequencyHz() - SHARED_HZ) < SHARED_WIDTH_HZ + emission.bandwidthHz();
    return overlaps
        ? Optional.of("LoRaWAN downlinks and Meshtastic, on 869.525 MHz")
        : Optional.empty();
  }

  /**
   * Returns the warnings for a node and its {@code [radio]} table.
   *
   * @throws InputException for what only a file of an older version may do
   */
  static List<String> of(Section table, NodeConfig node, int version) {
    List<String> faults =
        Stream.of(noFrequency(table, node), tooDense(node)).flatMap(Optional::stream).toList();
    Optional<String> refusal =
        noFrequency(table, node)
            .filter(fault -> version > 1)
            .or(() -> tooDense(node).filter(fault -> version > 2));
    if (refusal.isPresent()) {
      throw table.error(refusal.get());
    }
    Stream<Optional<String>> doubts =
        Stream.of(
            unusedChannel(table, node),
            lowPower(table, node),
            unknownWidth(node),
            nationalRules(node));
    return Stream.concat(faults.stream(), doubts.flatMap(Optional::stream))
        .map(sentence -> sentence + ".")
        .toList();
  }

  private static Optional<String> noFrequency(Section table, NodeConfig node) {
    if (node.band().region() != Region.LICENSED
        || !BandRules.isSubGigahertz(node.radio())
        || node.band().hops().hops()
        || table.has(LoraKeys.FREQUENCY_MHZ)) {
      return Optional.empty();
    }
    return Optional.of(
        "region \"licensed\" needs the frequency that your licence names, or the radio sends without limits on the preset's %s MHz. Set frequency_mhz"
            .formatted(BandRules.megahertz(node.radio().emission())));
  }

  private static Optional<String> unusedChannel(Section table, NodeConfig node) {
    return Stream.of(LoraKeys.FREQUENCY_MHZ, Nrf24Table.CHANNEL)
        .filter(key -> node.band().hops().hops() && table.has(key))
        .findFirst()
        .map(
            key ->
                key.key()
                    + " has no effect, since the node hops. Remove it, or name it in hop's list");
  }

  private static Optional<String> tooDense(NodeConfig node) {
    Emission emission = node.radio().emission();
    BandUse band = node.band();
    int maxDbm = band.subBand().maxPowerDbm(emission.bandwidthHz(), band.antennaGainDbi());
    if (emission.powerDbm() <= maxDbm) {
      return Optional.empty();
    }
    return Optional.of(
        "%s dBm is over the power density that %s allows. Set power_dbm = %s"
            .formatted(emission.powerDbm(), band.region().key(), maxDbm));
  }

  private static Optional<String> lowPower(Section table, NodeConfig node) {
    Emission emission = node.radio().emission();
    List<SubBand> subBands = node.band().region().subBands();
    int usualHz = subBands.isEmpty() ? 0 : new BandPlan(subBands).usualWidthHz();
    if (table.has(LoraKeys.POWER_DBM)
        || emission.bandwidthHz() >= usualHz
        || node.band().subBand().equals(Region.US_HYBRID)) {
      return Optional.empty();
    }
    return Optional.of(
        "the power is only %s dBm: %s allows no more to a signal that is under %s kHz wide and does not hop over eight channels. For range, set hop = true in a mesh, or %s"
            .formatted(
                emission.powerDbm(),
                node.band().region().key(),
                usualHz / 1000,
                BandRules.widening(node.radio(), usualHz)));
  }

  private static Optional<String> unknownWidth(NodeConfig node) {
    int widthHz = node.band().subBand().minWidthHz();
    if (!(node.radio() instanceof EbyteSettings) || widthHz == 0) {
      return Optional.empty();
    }
    return Optional.of(
        "%s allows this power only to a signal %s kHz wide, and Ebyte publishes no width. Measure it, or check the module's own certification"
            .formatted(node.band().region().key(), widthHz / 1000));
  }

  private static Optional<String> nationalRules(NodeConfig node) {
    return switch (node.band().region()) {
      case AS923 ->
          Optional.of(
              "AS923 is a channel plan, not a law. Japan demands listening first, which d3sync does not do; other countries end the band at 923 MHz or a packet at 400 ms. Check yours, and state its limits with region = \"custom\"");
      case IN865 ->
          Optional.of(
              "IN865 applies India's general 25 mW and 1 %, whose rule also speaks of hopping. Check that it covers your fixed channel, and state its limits with region = \"custom\"");
      default -> Optional.empty();
    };
  }
}
