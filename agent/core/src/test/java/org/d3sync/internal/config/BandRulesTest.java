package org.d3sync.internal.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.hal.Emission;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BandRulesTest {
  @TempDir Path folder;

  private NodeConfig load(String board, String lines) throws IOException {
    String text =
        "[node]\nname = 'a'\n[radio]\nboard = '" + board + "'\n" + lines.replace(';', '\n');
    return NodeFile.load(Files.writeString(folder.resolve("node.toml"), text));
  }

  @ParameterizedTest
  @CsvSource({
    "adafruit-rfm9x,EU868,869525,125,14,0.1",
    "adafruit-rfm9x,eu433,434000,125,10,0.1",
    "adafruit-rfm9x,US915,915000,500,14,1",
    "e22-900t22,EU868,866125,500,13,0.01",
    "e32-868t20,EU868,866000,500,14,0.01",
    "e32-433t20,EU433,434000,500,10,0.1",
  })
  void aRegionFillsInALegalTuningAndFrame(
      String board, String region, long kilohertz, int widthKhz, int dbm, double duty)
      throws IOException {
    NodeConfig config = load(board, "region = '" + region + "'");
    assertThat(config.radio().emission())
        .isEqualTo(new Emission(kilohertz * 1000, widthKhz * 1000, dbm));
    assertThat(config.airtime().dutyShare()).isEqualTo(duty);
    assertThat((double) config.budget().beacon().airtimeNanos())
        .isLessThan(duty * (double) config.network().frameNanos());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      value = {
        "adafruit-rfm9x | region = 'EU868' | frequency_mhz = 868.0 | frequency_mhz = 867.937",
        "adafruit-rfm9x | region = 'EU868' | frequency_mhz = 915 | frequency_mhz = 869.937",
        "e32-433t20 | region = 'EU433' | frequency_mhz = 433 | frequency_mhz = 434",
        "adafruit-rfm9x | region = 'EU868';frequency_mhz = 868.1 | power_dbm = 17 | power_dbm = 14",
        "adafruit-rfm9x | region = 'EU868';frequency_mhz = 868.1;antenna_gain_dbi = 6 | power_dbm = 14 | power_dbm = 10",
        "adafruit-rfm9x | region = 'US915' | bandwidth_khz = 125 | bandwidth_khz = 500",
        "nrf24 | antenna_gain_dbi = 20 | power_dbm = 0 | power_dbm = -12",
        "adafruit-rfm9x | region = 'EU868';frequency_mhz = 868.1;[network] | slot = '70ms' | slot = \"173ms\"",
        "adafruit-rfm9x | region = 'EU868';frequency_mhz = 868.1;[network];slot = '70ms' | slots = 30 | slots = 75",
      })
  void aRefusalNamesAValueThatIsThenAccepted(String board, String others, String bad, String cure) {
    assertThatThrownBy(() -> load(board, others + ";" + bad))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cure);
    assertThatCode(() -> load(board, others + ";" + cure)).doesNotThrowAnyException();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      value = {
        "adafruit-rfm9x | ; | until you name its region",
        "e32-433t20 | region = 'EU868' | no frequency that this radio",
        "nrf24 | region = 'US915' | no frequency that this radio",
        "e32-915t20 | region = 'US915';rate_kbps = 4.8 | choose a rate_kbps whose signal is 500 kHz",
        "e22-900t30 | region = 'EU868' | cannot go so low",
        "adafruit-rfm9x | region = 'EU868';frequency_mhz = 864;spreading_factor = 12 | no frame is long enough",
      })
  void whatCannotBeMadeLegalSaysWhy(String board, String lines, String cause) {
    assertThatThrownBy(() -> load(board, lines))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void aLicensedSetUpIsLeftAsItIs() throws IOException {
    NodeConfig config =
        load("adafruit-rfm9x", "region = 'licensed';frequency_mhz = 868.0;power_dbm = 17");
    assertThat(config.radio().emission()).isEqualTo(new Emission(868_000_000, 125_000, 17));
    assertThat(config.airtime().isLimited()).isFalse();
  }
}
