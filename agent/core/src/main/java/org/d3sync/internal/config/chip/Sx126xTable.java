package org.d3sync.internal.config.chip;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.d3sync.internal.config.region.LoraKeys;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.hal.sx126x.Sx126xModule;
import org.d3sync.internal.hal.sx126x.Sx126xSettings;

/** The {@code [radio]} keys of an SX1262. */
public final class Sx126xTable {
  private static final Setting<Integer> BUSY_PIN = Wiring.pin("busy_pin");
  private static final Setting<List<Integer>> ENABLE_PINS =
      Setting.of(
          "enable_pins",
          "\"none\" or a list of GPIO (BCM) numbers from 0 to 27, such as [12, 13]",
          Sx126xTable::pinsOf);
  private static final Setting<Boolean> DIO2_SWITCH = Setting.bool("dio2_switch");
  private static final Setting<Integer> TCXO_MILLIVOLTS =
      Setting.of(
          "tcxo_volts",
          "one of 1.6, 1.7, 1.8, 2.2, 2.4, 2.7, 3.0, 3.3, or \"none\" for a plain crystal",
          Sx126xTable::millivoltsOf);
  private static final Setting<Integer> AMPLIFIER_DB = Setting.integer("amplifier_db", 0, 30);
  private static final Setting<Integer> MAX_CHIP_DBM =
      Setting.integer("max_chip_dbm", Sx126xModule.MIN_CHIP_DBM, Sx126xModule.MAX_CHIP_DBM);
  private static final Setting<Double> FREQUENCY =
      LoraKeys.frequencyMhz(
          Sx126xSettings.MIN_FREQUENCY_HZ / 1e6, Sx126xSettings.MAX_FREQUENCY_HZ / 1e6);

  public static final List<Setting<?>> SETTINGS =
      SpiLoraKeys.with(
          List.of(BUSY_PIN, ENABLE_PINS, DIO2_SWITCH, TCXO_MILLIVOLTS, AMPLIFIER_DB, MAX_CHIP_DBM));

  private Sx126xTable() {}

  public static RadioSettings read(Section table) {
    Sx126xModule module =
        new Sx126xModule(
            table.require(BUSY_PIN),
            table.require(ENABLE_PINS),
            table.require(DIO2_SWITCH),
            table.require(TCXO_MILLIVOLTS),
            table.require(AMPLIFIER_DB),
            table.require(MAX_CHIP_DBM));
    List<Wiring.Use> pins = new ArrayList<>(List.of(new Wiring.Use(BUSY_PIN, module.busyPin())));
    module.enablePins().forEach(gpio -> pins.add(new Wiring.Use(ENABLE_PINS, gpio)));
    return new Sx126xSettings(
        SpiLoraKeys.read(table, Sx126xSettings.FASTEST_SPI_HZ, pins),
        module,
        LoraKeys.frequencyHz(table, FREQUENCY),
        powerDbm(table, module),
        LoraKeys.modulation(table));
  }

  /** The preset's power may be out of reach of another amplifier; then the nearest is taken. */
  private static int powerDbm(Section table, Sx126xModule module) {
    if (table.has(LoraKeys.POWER_DBM)) {
      return table.require(LoraKeys.powerDbm(module.minPowerDbm(), module.maxPowerDbm()));
    }
    int presetDbm = table.require(LoraKeys.POWER_DBM);
    return Math.max(module.minPowerDbm(), Math.min(presetDbm, module.maxPowerDbm()));
  }

  /** Takes a list, one number, or numbers with commas in quotes, as the settings describe them. */
  private static Optional<List<Integer>> pinsOf(Object raw) {
    if (SpiLoraKeys.isNone(raw)) {
      return Optional.of(List.of());
    }
    Object items = raw instanceof List<?> ? raw : List.of(raw.toString().split(",", -1));
    return Setting.integerList("enable_pins", 0, 27)
        .read(items)
        .map(pins -> pins.stream().distinct().toList());
  }

  private static Optional<Integer> millivoltsOf(Object raw) {
    if (SpiLoraKeys.isNone(raw)) {
      return Optional.of(Sx126xModule.CRYSTAL);
    }
    return Setting.number("tcxo_volts", 1, 4)
        .read(raw)
        .map(volts -> (int) Math.round(volts * 1e3))
        .filter(Sx126xModule.TCXO_MILLIVOLTS::contains);
  }
}
