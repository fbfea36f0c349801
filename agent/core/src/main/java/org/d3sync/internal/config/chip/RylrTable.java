package org.d3sync.internal.config.chip;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.d3sync.internal.config.region.LoraKeys;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.hal.lora.LoraModulation;
import org.d3sync.internal.hal.rylr.RylrModel;
import org.d3sync.internal.hal.rylr.RylrSettings;

/** The {@code [radio]} keys of an RYLR896 or RYLR998. */
public final class RylrTable {
  private static final Setting<RylrModel> MODEL =
      Setting.choice("model", List.of(RylrModel.values()), RylrModel::name);
  private static final Setting<Integer> BAUD = Setting.integerAmong("baud", RylrSettings.BAUDS);
  private static final Setting<Integer> RESET_PIN = Wiring.pin("reset_pin");
  private static final Setting<Double> BANDWIDTH = LoraKeys.bandwidthKhz(RylrModel.BANDWIDTHS_HZ);

  public static final List<Setting<?>> SETTINGS =
      Stream.<Setting<?>>concat(
              Stream.of(MODEL, ModemKeys.DEVICE, BAUD, ModemKeys.LAG, RESET_PIN),
              LoraKeys.SETTINGS.stream())
          .toList();

  private RylrTable() {}

  public static RadioSettings read(Section table) {
    RylrModel model = table.require(MODEL);
    Optional<Integer> resetPin = table.get(RESET_PIN);
    if (resetPin.isPresent()) {
      ModemKeys.checkPins(table, List.of(RESET_PIN));
    }
    int bandwidthHz = bandwidthHz(table, model);
    int lowest = model.lowestSpreadingFactor;
    int highest = model.highestSpreadingFactor(bandwidthHz);
    Setting<Integer> spreadingFactor =
        LoraKeys.spreadingFactor(lowest, highest)
            .describedAs(
                "a whole number from %s to %s on an %s at %s kHz"
                    .formatted(lowest, highest, model, bandwidthHz / 1000));
    return new RylrSettings(
        model,
        ModemKeys.link(table, BAUD),
        resetPin.map(OptionalInt::of).orElse(OptionalInt.empty()),
        LoraKeys.frequencyHz(table, LoraKeys.frequencyMhz(model.lowestMhz, model.highestMhz)),
        table.require(LoraKeys.powerDbm(0, model.highestDbm)),
        new LoraModulation(
            table.require(spreadingFactor),
            bandwidthHz,
            table.require(LoraKeys.CODING_RATE),
            table.require(LoraKeys.preamble(model.shortestPreamble, model.longestPreamble))));
  }

  /** A width that is left out is the narrowest, from the preset's up, that takes the factor. */
  private static int bandwidthHz(Section table, RylrModel model) {
    int givenHz = (int) Math.round(table.require(BANDWIDTH) * 1e3);
    if (table.has(BANDWIDTH)) {
      return givenHz;
    }
    int factor = table.require(LoraKeys.SPREADING_FACTOR);
    return RylrModel.BANDWIDTHS_HZ.stream()
        .filter(hz -> hz >= givenHz && model.highestSpreadingFactor(hz) >= factor)
        .findFirst()
        .orElse(Collections.max(RylrModel.BANDWIDTHS_HZ));
  }
}
