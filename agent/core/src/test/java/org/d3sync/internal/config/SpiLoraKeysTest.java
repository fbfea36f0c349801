package org.d3sync.internal.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.d3sync.internal.config.board.BoardPreset;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.hal.Emission;
import org.d3sync.internal.hal.sx126x.Sx126xSettings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SpiLoraKeysTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "adafruit-rfm9x | frequency_mhz | 700 | from 410 to 525 or from 862 to 1020",
        "adafruit-rfm9x | frequency_mhz | 868100000 | from 410 to 525",
        "adafruit-rfm9x | power_dbm | 20 | from 2 to 17",
        "adafruit-rfm9x | spreading_factor | 6 | from 7 to 12",
        "adafruit-rfm9x | bandwidth_khz | 100 | one of 62.5, 125, 250, 500",
        "adafruit-rfm9x | cs_pin | 7 | and spi_cs = 1",
        "adafruit-rfm9x | busy_pin | 5 | does not apply",
        "adafruit-rfm9x | spi_hz | 16000000 | to 10000000",
        "dragino-lora-gps | irq_pin | 25 | and so is cs_pin",
        "meshadv-pi | cs_pin | 8 | and spi_cs = 0",
        "meshadv-pi | power_dbm | 0 | from 1 to 32",
        "nebrahat-2w | power_dbm | 35 | from 17 to 34",
        "zebrahat-1w | power_dbm | 31 | from 3 to 30",
        "zebrahat-2w | max_chip_dbm | 23 | from -9 to 22",
        "meshadv-pi | tcxo_volts | 2 | one of 1.6, 1.7, 1.8",
        "rak6421 | enable_pins | 12, 24 | and so is busy_pin",
        "rak6421 | enable_pins | 12, 40 | from 0 to 27",
        "rak6421 | rx_enable_pin | 10 | MOSI"
      })
  void refusesWithTheCure(String board, String key, String value, String words) {
    assertThatThrownBy(() -> BoardPreset.radioOf(board, Map.of(key, value)))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(key, words);
  }

  @ParameterizedTest
  @CsvSource({"25, 16", "10, 14", "0, 8"})
  void aPowerThatIsLeftOutFitsAnotherAmplifier(String amplifierDb, int powerDbm) {
    Map<String, String> keys = Map.of("amplifier_db", amplifierDb, "max_chip_dbm", "8");
    assertThat(BoardPreset.radioOf("meshadv-pi", keys).emission().powerDbm()).isEqualTo(powerDbm);
  }

  @Test
  void noneTakesAPresetsPartAway() {
    Map<String, String> keys =
        Map.of("enable_pins", "None", "tcxo_volts", "NONE", "bandwidth_khz", "62.5");
    Sx126xSettings radio = (Sx126xSettings) BoardPreset.radioOf("rak6421", keys);
    assertThat(radio.module().enablePins()).isEmpty();
    assertThat(radio.module().hasTcxo()).isFalse();
    assertThat(radio.describe()).containsEntry("bandwidth_khz", 62.5);
  }

  @ParameterizedTest
  @CsvSource({
    "nebrahat-1w, 22",
    "nebrahat-2w, 8",
    "zebrahat-1w, 18",
    "zebrahat-2w, 8",
    "pitastic-1w, 18",
    "pimesh-1w-v1, 22",
    "pimesh-1w-v2, 18",
    "rak6421-slot2, 22",
    "rak6421-13302, 18",
    "rak6421-13302-slot2, 18"
  })
  void noRetuningOverdrivesAnAmplifier(String board, int maxChipDbm) {
    Sx126xSettings preset = (Sx126xSettings) BoardPreset.radioOf(board, Map.of());
    Sx126xSettings loudest = preset.nearest(new Emission(915_000_000, 500_000, 60));
    assertThat(loudest.powerDbm() - loudest.module().amplifierDb()).isEqualTo(maxChipDbm);
  }
}
