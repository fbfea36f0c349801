package org.d3sync.internal.config.chip;

import java.util.List;
import org.d3sync.internal.config.region.LoraKeys;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.hal.sx127x.Sx127xSettings;

/** The {@code [radio]} keys of an SX1276. */
public final class Sx127xTable {
  private static final Setting<Boolean> TCXO = Setting.bool("tcxo");
  private static final Setting<Double> FREQUENCY =
      LoraKeys.FREQUENCY_MHZ.where(
          mhz -> Sx127xSettings.tunesTo(Math.round(mhz * 1e6)),
          "a number from 410 to 525 or from 862 to 1020");

  public static final List<Setting<?>> SETTINGS = SpiLoraKeys.with(List.of(TCXO));

  private Sx127xTable() {}

  public static RadioSettings read(Section table) {
    table.require(LoraKeys.spreadingFactor(Sx127xSettings.MIN_SPREADING_FACTOR, 12));
    return new Sx127xSettings(
        SpiLoraKeys.read(table, Sx127xSettings.FASTEST_SPI_HZ, List.of()),
        table.require(TCXO),
        LoraKeys.frequencyHz(table, FREQUENCY),
        table.require(
            LoraKeys.powerDbm(Sx127xSettings.MIN_POWER_DBM, Sx127xSettings.MAX_POWER_DBM)),
        LoraKeys.modulation(table));
  }
}
