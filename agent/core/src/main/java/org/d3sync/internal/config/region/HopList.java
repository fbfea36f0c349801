package org.d3sync.internal.config.region;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.d3sync.internal.band.BandPlan;
import org.d3sync.internal.band.BandUse;
import org.d3sync.internal.band.Region;
import org.d3sync.internal.band.SubBand;
import org.d3sync.internal.config.syntax.Echo;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.hal.Emission;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.hal.nrf24.Nrf24Settings;
import org.d3sync.internal.mac.HopPlan;

/** The key {@code hop}: the channels that a radio hops over, and what its region makes of them. */
public final class HopList {
  /** The list is empty unless the user gave one. */
  public record Wish(boolean hops, List<Double> channels) {}

  public static final Setting<Wish> HOP =
      Setting.of(
          "hop",
          "true, false, or a list of 2 to 64 of the nRF24's channels or of frequencies in MHz",
          HopList::wishOf);

  private static final int MAX_CHANNELS = 64;

  /** Nodes take longer to find each other with each further channel. */
  private static final int USUAL_CHANNELS = 4;

  /** Between and above Wi-Fi's channels 1, 6 and 11. */
  private static final List<Integer> NRF24_CHANNELS = List.of(25, 50, 75, 80);

  /** 200 kHz for a signal of 125, as in LoRaWAN. */
  private static final double SPACING_IN_WIDTHS = 1.6;

  /** What one calibration of a LoRa receiver's image covers. */
  private static final long MAX_LORA_SPAN_HZ = 26_000_000;

  private final Section table;
  private final Region region;
  private final BandPlan plan;
  private final RadioSettings radio;
  private final int widthHz;

  HopList(Section table, Region region, BandPlan plan, RadioSettings radio) {
    this.table = table;
    this.region = region;
    this.plan = plan;
    this.radio = radio;
    widthHz = radio.emission().bandwidthHz();
  }

  private static Optional<Wish> wishOf(Object raw) {
    if (!(raw instanceof List<?> list)) {
      return Setting.bool("hop").read(raw).map(hops -> new Wish(hops, List.of()));
    }
    List<Double> channels =
        list.stream()
            .flatMap(each -> Setting.number("hop", 0, 10_000).read(each).stream())
            .toList();
    return channels.size() == list.size() && list.size() >= 2 && list.size() <= MAX_CHANNELS
        ? Optional.of(new Wish(true, channels))
        : Optional.empty();
  }

  static boolean isWanted(Section table) {
    return table.get(HOP).map(Wish::hops).orElse(false);
  }

  /** Returns the radio on one of its channels, and its use of the band with all of them. */
  BandRules.Tuned tune(double antennaGainDbi) {
    long tuneNanos =
        radio
            .tuneNanos()
            .orElseThrow(
                () ->
                    table.error(
                        HOP,
                        "needs an nRF24, SX127x or SX126x. A UART modem changes its channel by a command that takes too long for a slot. Remove hop, or choose a board on SPI"));
    List<Double> given = table.require(HOP).channels();
    List<Long> frequenciesHz =
        (given.isEmpty() ? usualList() : given.stream().map(this::frequencyOf)).sorted().toList();
    checkSpacing(frequenciesHz);
    List<SubBand> subBands = frequenciesHz.stream().map(this::subBandOf).toList();
    boolean isHybrid =
        region == Region.US915
            && widthHz < plan.usualWidthHz()
            && frequenciesHz.size() >= Region.HYBRID_CHANNELS;
    HopPlan hops =
        new HopPlan(
            frequenciesHz, tuneNanos, isHybrid ? Region.HYBRID_DWELL_NANOS : HopPlan.ANY_DWELL);
    // In every region, the sub-band that allows the least airtime also allows the least power.
    SubBand strictest =
        isHybrid
            ? Region.US_HYBRID
            : Collections.min(subBands, Comparator.comparingDouble(SubBand::dutyShare));
    return new BandRules.Tuned(
        tunedTo(frequenciesHz.get(frequenciesHz.size() / 2)),
        new BandUse(region, strictest, antennaGainDbi, hops));
  }

  private Stream<Long> usualList() {
    if (radio instanceof Nrf24Settings) {
      return NRF24_CHANNELS.stream().map(Nrf24Settings::frequencyHzOf);
    }
    int channels = region == Region.US915 ? Region.HYBRID_CHANNELS : USUAL_CHANNELS;
    long spacingHz = (long) (SPACING_IN_WIDTHS * widthHz);
    for (SubBand band : region == Region.LICENSED ? List.<SubBand>of() : plan.subBands()) {
      long lowestHz = band.lowHz() + spacingHz / 2;
      long highestHz = band.highHz() - spacingHz / 2 - (channels - 1) * spacingHz;
      long firstHz =
          Math.max(lowestHz, Math.min(highestHz, band.preferredHz() - channels / 2 * spacingHz));
      if (lowestHz <= highestHz && widthHz >= band.minWidthHz()) {
        return LongStream.range(0, channels).mapToObj(index -> firstHz + index * spacingHz);
      }
    }
    throw table.error(
        HOP,
        "has no list of its own for a signal of %s kHz in the region %s. List the frequencies, as in hop = [865.7, 865.9]"
            .formatted(widthHz / 1000, region.key()));
  }

  private long frequencyOf(double channel) {
    if (!(radio instanceof Nrf24Settings)) {
      return Math.round(channel * 1e6);
    }
    long frequencyHz = Nrf24Settings.frequencyHzOf((int) channel);
    if (Nrf24Settings.channelAt(frequencyHz) != channel) {
      throw table.error(
          HOP,
          "names %s, but the nRF24's channels are whole numbers from 0 to 125, each 2400 less than its MHz"
              .formatted(Echo.number(channel)));
    }
    return frequencyHz;
  }

  private void checkSpacing(List<Long> frequenciesHz) {
    // The nRF24's neighbour at one width's distance must be weaker than the wanted signal.
    long leastHz = radio instanceof Nrf24Settings ? widthHz + 1_000_000 : widthHz;
    for (int i = 1; i < frequenciesHz.size(); i++) {
      if (frequenciesHz.get(i) - frequenciesHz.get(i - 1) < leastHz) {
        throw table.error(
            HOP,
            "has channels at %s and %s MHz, which would disturb each other. Keep them %s MHz apart"
                .formatted(
                    BandRules.megahertz(frequenciesHz.get(i - 1)),
                    BandRules.megahertz(frequenciesHz.get(i)),
                    BandRules.megahertz(leastHz)));
      }
    }
    if (BandRules.isSubGigahertz(radio)
        && frequenciesHz.get(frequenciesHz.size() - 1) - frequenciesHz.get(0) > MAX_LORA_SPAN_HZ) {
      throw table.error(
          HOP,
          "spans more than the %s MHz that a receiver is calibrated for. Keep to one band"
              .formatted(BandRules.megahertz(MAX_LORA_SPAN_HZ)));
    }
  }

  private SubBand subBandOf(long frequencyHz) {
    Emission emission = tunedTo(frequencyHz).emission();
    if (emission.frequencyHz() != frequencyHz) {
      throw table.error(
          HOP,
          "has %s MHz, which this radio cannot reach. Give frequencies in MHz that it can"
              .formatted(BandRules.megahertz(frequencyHz)));
    }
    return plan.subBandOf(emission)
        .orElseThrow(
            () ->
                table.error(
                    HOP,
                    "has %s MHz, where a signal %s kHz wide does not lie in one sub-band of %s. Take another channel, or set hop = true"
                        .formatted(
                            BandRules.megahertz(frequencyHz),
                            Echo.number(widthHz / 1e3),
                            region.key())));
  }

  private RadioSettings tunedTo(long frequencyHz) {
    return radio.nearest(new Emission(frequencyHz, widthHz, radio.emission().powerDbm()));
  }
}
