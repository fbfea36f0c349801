package org.d3sync.internal.lab.network;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.d3sync.internal.band.BandUse;
import org.d3sync.internal.config.board.BoardPreset;
import org.d3sync.internal.config.region.BandRules;
import org.d3sync.internal.config.region.HopList;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.lab.topology.Tuning;
import org.d3sync.internal.link.seal.SealedSettings;
import org.d3sync.internal.node.SlotBudget;
import org.d3sync.internal.sim.HostCosts;
import org.d3sync.internal.sim.IdealSettings;

/** The radio of a simulated node: a board preset, tuned for a band. */
public record SimRadio(
    String board, RadioSettings settings, long defaultSlotNanos, BandUse band, boolean sealed) {
  /** Describes one without a key. */
  public SimRadio(String board, RadioSettings settings, long defaultSlotNanos, BandUse band) {
    this(board, settings, defaultSlotNanos, band, false);
  }

  public static final SimRadio NRF24 = presetsOf("nrf24").get(0);
  public static final SimRadio IDEAL =
      new SimRadio("ideal", new IdealSettings(), NRF24.defaultSlotNanos, BandUse.UNLIMITED);

  /** No LoRa packet is this short, whatever its length and whatever a driver guesses of it. */
  private static final long SHORT_PACKET_NANOS = 1_000_000;

  /** Returns the ideal radio, and each chip as its first board preset has it, without limits. */
  public static List<SimRadio> all() {
    Stream<String> chips =
        BoardPreset.all().stream().map(preset -> preset.radio().chip()).distinct();
    return Stream.concat(Stream.of(IDEAL), chips.map(chip -> presetsOf(chip).get(0))).toList();
  }

  private static List<SimRadio> presetsOf(String chip) {
    return BoardPreset.all().stream()
        .map(
            preset ->
                new SimRadio(preset.name(), preset.radio(), preset.slotNanos(), BandUse.UNLIMITED))
        .filter(radio -> radio.key().equals(chip))
        .toList();
  }

  /** Returns the first board with this chip that can work in the table's region. */
  SimRadio inRegionOf(Section table) {
    if (!table.has(BandRules.REGION)
        && !table.has(HopList.HOP)
        && BandRules.LIMITS.stream().noneMatch(table::has)) {
      return this;
    }
    List<InputException> refusals = new ArrayList<>();
    for (SimRadio radio : isIdeal() ? List.of(this) : presetsOf(key())) {
      try {
        BandRules.Tuned tuned = BandRules.tune(table, radio.settings);
        return new SimRadio(radio.board, tuned.radio(), radio.defaultSlotNanos, tuned.band());
      } catch (InputException refusal) {
        refusals.add(refusal);
      }
    }
    throw refusals.get(0);
  }

  /** Returns the name that users type. */
  public String key() {
    return settings.chip();
  }

  public boolean isIdeal() {
    return settings instanceof IdealSettings;
  }

  public SlotBudget budget() {
    long hostLatencyNanos = isIdeal() ? 0 : SlotBudget.DEFAULT_HOST_LATENCY_NANOS;
    return sealed
        ? SlotBudget.sealed(new SealedSettings(settings), hostLatencyNanos)
        : SlotBudget.of(settings, hostLatencyNanos);
  }

  public Tuning tuning() {
    Tuning fixed = Tuning.of(settings, band.antennaGainDbi());
    return band.hops().hops() ? new Tuning(fixed.budget(), band.hops().frequenciesHz()) : fixed;
  }

  /** Returns a {@code [radio]} table that gives these settings. The ideal radio's is empty. */
  public Section table() {
    if (isIdeal()) {
      return Section.empty();
    }
    Map<String, Object> keys = new LinkedHashMap<>();
    Map<String, ?> ofPreset = BoardPreset.radioOf(board, Map.of()).describe();
    settings
        .describe()
        .forEach(
            (key, value) ->
                keys.put(key, value.equals(ofPreset.get(key)) ? "" : String.valueOf(value)));
    keys.values().removeIf(""::equals);
    if (band.hops().hops()) {
      keys.keySet().removeAll(List.of("channel", "frequency_mhz"));
      keys.put("hop", true);
    }
    keys.putAll(
        Map.of(
            "board",
            board,
            "region",
            band.region().key(),
            "antenna_gain_dbi",
            band.antennaGainDbi()));
    Section table = Section.empty();
    for (Map.Entry<String, Object> each : keys.entrySet()) {
      table =
          table.with(each.getKey(), new Section.Entry(each.getValue(), "radio." + each.getKey()));
    }
    return table;
  }

  public SimRadio withSeal(boolean withKey) {
    return new SimRadio(board, settings, defaultSlotNanos, band, withKey);
  }

  /** Returns the radio as the layers above it see it. */
  public RadioSettings linkSettings() {
    return sealed ? new SealedSettings(settings) : settings;
  }

  /** Returns a time that every packet lasts at least. */
  public long shortestPacketNanos() {
    return Math.min(SHORT_PACKET_NANOS, settings.timing(1).airtimeNanos());
  }

  HostCosts hostCosts() {
    return isIdeal() ? HostCosts.FREE : HostCosts.PI;
  }

  @Override
  public String toString() {
    return key();
  }
}
