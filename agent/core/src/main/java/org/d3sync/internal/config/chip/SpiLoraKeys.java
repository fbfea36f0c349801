package org.d3sync.internal.config.chip;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.d3sync.internal.config.region.LoraKeys;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.hal.SpiPort;
import org.d3sync.internal.hal.lora.SpiLoraWiring;

/** The {@code [radio]} keys for the wires that every SPI LoRa chip has. */
final class SpiLoraKeys {
  private static final Setting<Integer> CS_PIN = optionalPin("cs_pin");
  private static final Setting<Integer> RESET_PIN = Wiring.pin("reset_pin");
  private static final Setting<Integer> IRQ_PIN = Wiring.pin("irq_pin");
  private static final Setting<Integer> TX_ENABLE_PIN = optionalPin("tx_enable_pin");
  private static final Setting<Integer> RX_ENABLE_PIN = optionalPin("rx_enable_pin");
  private static final List<Setting<Integer>> PINS =
      List.of(CS_PIN, RESET_PIN, IRQ_PIN, TX_ENABLE_PIN, RX_ENABLE_PIN);

  private SpiLoraKeys() {}

  /** Returns these keys, then a chip's own, then those of LoRa. */
  static List<Setting<?>> with(List<Setting<?>> own) {
    List<Setting<?>> keys = new ArrayList<>(List.of(Wiring.SPI_BUS, Wiring.SPI_CS));
    keys.add(spiHz(Integer.MAX_VALUE));
    keys.addAll(PINS);
    keys.addAll(own);
    keys.addAll(LoraKeys.SETTINGS);
    return List.copyOf(keys);
  }

  /** Reads the wiring, and refuses clashes within it and with the chip's {@code ownPins}. */
  static SpiLoraWiring read(Section table, int fastestHz, List<Wiring.Use> ownPins) {
    SpiPort spi =
        new SpiPort(
            table.require(Wiring.SPI_BUS),
            table.require(Wiring.SPI_CS),
            table.require(spiHz(fastestHz)));
    int csPin = table.require(CS_PIN);
    if (spi.bus() == 0 && (csPin == 8 || (csPin == 7 && spi.chipSelect() == 1))) {
      throw table.error(
          CS_PIN,
          "is GPIO %s, which the kernel moves itself. Set cs_pin = \"none\" and spi_cs = %s"
              .formatted(csPin, 8 - csPin));
    }
    Stream<Wiring.Use> shared =
        PINS.stream()
            .map(pin -> new Wiring.Use(pin, table.require(pin)))
            .filter(use -> use.gpio() != SpiLoraWiring.NO_PIN);
    Wiring.checkUses(table, spi, Stream.concat(shared, ownPins.stream()).toList());
    return new SpiLoraWiring(
        spi,
        csPin,
        table.require(RESET_PIN),
        table.require(IRQ_PIN),
        table.require(TX_ENABLE_PIN),
        table.require(RX_ENABLE_PIN));
  }

  static boolean isNone(Object raw) {
    return raw instanceof String word && word.strip().equalsIgnoreCase(SpiLoraWiring.NONE);
  }

  private static Setting<Integer> spiHz(int fastestHz) {
    return Setting.integer("spi_hz", 100_000, fastestHz);
  }

  private static Setting<Integer> optionalPin(String key) {
    Setting<Integer> pin = Wiring.pin(key);
    return Setting.of(
        key,
        "\"none\" or " + pin.expected(),
        raw -> isNone(raw) ? Optional.of(SpiLoraWiring.NO_PIN) : pin.read(raw));
  }
}
