package org.d3sync.internal.doctor;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.d3sync.internal.config.board.BoardPreset;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.hal.OutputPin;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.hal.SpiBus;
import org.d3sync.internal.hal.SpiPort;
import org.jspecify.annotations.Nullable;

/**
 * Finds out which chip is there, whatever the settings say. It only reads, and drives no pin that
 * the settings do not name. It sends nothing to a UART, since a modem in transparent mode would put
 * that on the air.
 */
final class ChipDiagnosis {
  private final MonitoredBoard board;
  private final RadioSettings radio;
  private final RadioWiring wiring;
  private final Map<SpiPort, SpiChip> seenBeforeStart = new HashMap<>();

  ChipDiagnosis(MonitoredBoard board, RadioSettings radio) {
    this.board = board;
    this.radio = radio;
    wiring = RadioWiring.of(radio);
  }

  /** Returns the fault if another kind of chip is on the port, so that no driver writes to it. */
  Optional<String> otherChip() {
    SpiPort own = wiring.spi();
    if (own == null) {
      return Optional.empty();
    }
    Optional<SpiChip> found = identify(own, wiring.selectPin());
    if (found.isEmpty()) {
      // The driver's pins may be another board's reset, so look around before it drives them.
      for (int chipSelect = 0; chipSelect < 2; chipSelect++) {
        SpiPort port = new SpiPort(own.bus(), chipSelect, SpiChip.PROBE_HZ);
        identify(port, null).ifPresent(chip -> seenBeforeStart.put(port, chip));
      }
    }
    return found
        .filter(chip -> !chip.kind().equals(radio.chip()))
        .map(chip -> wrongChip(chip, own));
  }

  /** Returns the cause and the cure, given the driver's own words. */
  String explain(String driverFault) {
    SpiPort own = wiring.spi();
    if (own != null) {
      Optional<SpiChip> chip = identify(own, wiring.selectPin());
      if (chip.isPresent()) {
        return chip.get().kind().equals(radio.chip())
            ? "an %s answers on %s, but does not start: %s"
                .formatted(chip.get().name(), own.device(), driverFault)
            : wrongChip(chip.get(), own);
      }
    }
    for (int chipSelect = 0; chipSelect < 2; chipSelect++) {
      SpiPort port = new SpiPort(own == null ? 0 : own.bus(), chipSelect, SpiChip.PROBE_HZ);
      Optional<SpiChip> chip =
          identify(port, null).or(() -> Optional.ofNullable(seenBeforeStart.get(port)));
      if (chip.isPresent() && !chip.get().kind().equals(radio.chip())) {
        return wrongChip(chip.get(), port) + " If both are fitted: " + driverFault;
      }
      if (chip.isPresent()) {
        return ("wrong chip select: the %s answers on %s. Set radio.spi_cs = %d with no"
                + " radio.cs_pin, or set radio.board to %s.")
            .formatted(chip.get().name(), port.device(), chipSelect, presetFor(radio.chip()));
      }
    }
    if (own == null) {
      return driverFault;
    }
    return ("%s No other radio answers on SPI bus %d. A HAT with M0 and M1 jumpers, such as"
            + " Waveshare's \"SX1262 868M LoRa HAT\", is a UART modem and has no SPI: for that,"
            + " set radio.board to %s.")
        .formatted(driverFault, own.bus(), presetFor("e22"));
  }

  private String wrongChip(SpiChip chip, SpiPort port) {
    String cure =
        chip.kind().isEmpty()
            ? "There is no driver for it: fit a board that `d3sync boards` lists."
            : "Set radio.board to " + presetFor(chip.kind()) + ".";
    return "wrong chip: an %s answers on %s, and the settings are for %s. %s"
        .formatted(chip.name(), port.device(), radio.chip(), cure);
  }

  private static String presetFor(String kind) {
    return "a preset with chip %s (`d3sync boards`)".formatted(kind)
        + BoardPreset.all().stream()
            .filter(preset -> preset.radio().chip().equals(kind))
            .findFirst()
            .map(preset -> ", such as \"" + preset.name() + '"')
            .orElse("");
  }

  private Optional<SpiChip> identify(SpiPort port, @Nullable Integer selectPin) {
    try {
      SpiBus bus = board.openSpi(port);
      if (selectPin == null) {
        return SpiChip.on(bus, board.timer());
      }
      OutputPin select = board.openOutput(selectPin, true);
      return SpiChip.on(
          (buffer, length) -> {
            select.set(false);
            bus.transfer(buffer, length);
            select.set(true);
          },
          board.timer());
    } catch (HardwareException noSuchPort) {
      return Optional.empty();
    }
  }
}
