package org.d3sync.internal.doctor;

import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.config.board.BoardPreset;
import org.d3sync.internal.hal.Board;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.hal.SpiPort;

/**
 * Looks for a radio that no node file names yet. It reads registers on the two chip selects of SPI
 * bus 0. It drives no GPIO, since an unknown HAT may drive that pin itself, and asks no UART, since
 * a modem would transmit the question.
 */
public final class RadioSearch {
  private static final int CHIP_SELECTS = 2;

  /**
   * A chip and the presets that it may belong to.
   *
   * @param presets those with this chip on this port or, if there is none, on any chip select
   */
  public record Hit(SpiChip chip, SpiPort port, List<BoardPreset> presets) {}

  private RadioSearch() {}

  /**
   * Returns the chips that answer.
   *
   * @throws HardwareException if not even the first chip select can be opened
   */
  public static List<Hit> on(Board board) {
    List<Hit> hits = new ArrayList<>();
    for (int chipSelect = 0; chipSelect < CHIP_SELECTS; chipSelect++) {
      SpiPort port = new SpiPort(0, chipSelect, SpiChip.PROBE_HZ);
      try {
        SpiChip.on(board.openSpi(port), board.timer())
            .ifPresent(chip -> hits.add(new Hit(chip, port, presetsFor(chip, port))));
      } catch (HardwareException e) {
        // An overlay may take the second chip select away.
        if (chipSelect == 0) {
          throw e;
        }
      }
    }
    return hits;
  }

  /** Returns the presets that a search cannot see: UART modems, and chips selected by a GPIO. */
  public static List<BoardPreset> unseen() {
    return BoardPreset.all().stream().filter(preset -> !isVisible(preset)).toList();
  }

  private static boolean isVisible(BoardPreset preset) {
    RadioWiring wiring = RadioWiring.of(preset.radio());
    return wiring.spi() != null && wiring.selectPin() == null;
  }

  private static List<BoardPreset> presetsFor(SpiChip chip, SpiPort port) {
    List<BoardPreset> withChip =
        BoardPreset.all().stream()
            .filter(preset -> isVisible(preset) && preset.radio().chip().equals(chip.kind()))
            .toList();
    List<BoardPreset> onPort =
        withChip.stream()
            .filter(preset -> RadioWiring.of(preset.radio()).device().equals(port.device()))
            .toList();
    return onPort.isEmpty() ? withChip : onPort;
  }
}
