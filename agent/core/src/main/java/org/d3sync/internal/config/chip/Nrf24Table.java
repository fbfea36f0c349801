package org.d3sync.internal.config.chip;

import java.util.List;
import org.d3sync.internal.band.Region;
import org.d3sync.internal.config.region.BandRules;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.hal.SpiPort;
import org.d3sync.internal.hal.nrf24.Nrf24Settings;

/** The {@code [radio]} keys of an nRF24L01+. */
public final class Nrf24Table {
  private static final Setting<Integer> CE_PIN = Wiring.pin("ce_pin");
  private static final Setting<Integer> IRQ_PIN = Wiring.pin("irq_pin");
  private static final Setting<Integer> SPI_HZ = Setting.integer("spi_hz", 100_000, 10_000_000);
  private static final Setting<Integer> RATE =
      Setting.integerAmong("rate_kbps", Nrf24Settings.RATES_KBPS);
  private static final Setting<Integer> POWER =
      Setting.integerAmong("power_dbm", Nrf24Settings.POWERS_DBM);

  public static final Setting<Integer> CHANNEL = Setting.integer("channel", 0, 125);

  private static final Setting<Integer> BURST =
      Setting.integer("burst", 1, Nrf24Settings.MAX_BURST_PACKETS);

  public static final List<Setting<?>> SETTINGS =
      List.of(
          Wiring.SPI_BUS,
          Wiring.SPI_CS,
          SPI_HZ,
          CE_PIN,
          IRQ_PIN,
          channelAt(1000),
          RATE,
          POWER,
          BURST);

  private Nrf24Table() {}

  private static boolean hasOwnBand(Section table) {
    return table
        .get(BandRules.REGION)
        .filter(region -> region == Region.LICENSED || region == Region.CUSTOM)
        .isPresent();
  }

  public static RadioSettings read(Section table) {
    SpiPort spi =
        new SpiPort(
            table.require(Wiring.SPI_BUS), table.require(Wiring.SPI_CS), table.require(SPI_HZ));
    Wiring.checkPins(table, spi, List.of(CE_PIN, IRQ_PIN));
    int rateKbps = table.require(RATE);
    return new Nrf24Settings(
        spi,
        table.require(CE_PIN),
        table.require(IRQ_PIN),
        table.require(hasOwnBand(table) ? CHANNEL : channelAt(rateKbps)),
        rateKbps,
        table.require(POWER),
        table.get(BURST).orElse(Nrf24Settings.MAX_BURST_PACKETS));
  }

  /**
   * The chip tunes up to channel 125, beyond the band. A signal is 2 MHz wide at 2 Mbps, else 1.
   */
  private static Setting<Integer> channelAt(int rateKbps) {
    int highest = rateKbps == 2000 ? 82 : 83;
    return Setting.integer("channel", 1, highest)
        .describedAs(
            "a whole number from 1 to %s, which keeps %s kbps inside the band of 2400 to 2483.5 MHz"
                .formatted(highest, rateKbps));
  }
}
