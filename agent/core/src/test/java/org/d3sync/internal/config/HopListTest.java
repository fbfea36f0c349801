package org.d3sync.internal.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.d3sync.internal.config.syntax.InputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HopListTest {
  @TempDir Path folder;

  private NodeConfig load(String rule, String board, String lines) throws IOException {
    String text =
        "version = 3\n[node]\nname = 'a'\n[network]\nrule = '%s'\n[radio]\nboard = '%s'\n%s"
            .formatted(rule, board, lines.replace(';', '\n'));
    return NodeFile.load(Files.writeString(folder.resolve("node.toml"), text));
  }

  @Test
  void theNrf24HopsBetweenAndAboveWifi() throws IOException {
    assertThat(load("mesh", "nrf24", "hop = true").band().hops().frequenciesHz())
        .containsExactly(2_425_000_000L, 2_450_000_000L, 2_475_000_000L, 2_480_000_000L);
  }

  @Test
  void theOrderOfAListDoesNotMatter() throws IOException {
    assertThat(load("mesh", "nrf24", "hop = [80, 3, 40]").band().hops())
        .isEqualTo(load("mesh", "nrf24", "hop = [3, 40, 80]").band().hops());
  }

  @Test
  void aListOverTwoSubBandsKeepsTheStricterDutyCycle() throws IOException {
    assertThat(
            load("mesh", "adafruit-rfm9x", "region = 'EU868';hop = [868.1, 869.525]")
                .airtime()
                .dutyShare())
        .isEqualTo(0.01);
  }

  @Test
  void eightChannelsAllowANarrowSignalInUs915WithADwellTime() throws IOException {
    NodeConfig config =
        load(
            "mesh",
            "adafruit-rfm9x",
            "region = 'US915';bandwidth_khz = 125;power_dbm = 17;hop = true");

    assertThat(config.band().hops().frequenciesHz()).hasSize(8);
    assertThat(config.band().hops().dwellNanos()).isEqualTo(400_000_000);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      value = {
        "d3sync | nrf24 | hop = true | mesh",
        "mesh | e22-900t22 | region = 'EU868';hop = true | A UART modem",
        "mesh | nrf24 | hop = [25] | a list of 2 to 64",
        "mesh | nrf24 | hop = [25, 25] | would disturb each other",
        "mesh | nrf24 | hop = [2425, 2450] | from 0 to 125",
        "mesh | nrf24 | hop = [25, 100] | does not lie in one sub-band",
        "mesh | adafruit-rfm9x | region = 'EU868';hop = [868.1, 868.65] | does not lie in one sub-band",
        "mesh | adafruit-rfm9x | region = 'US915';bandwidth_khz = 125;power_dbm = 17;hop = [903, 904] | bandwidth_khz = 500",
        "mesh | adafruit-rfm9x | region = 'US915';bandwidth_khz = 125;spreading_factor = 12;hop = true | 400ms",
      })
  void aRefusalSaysWhy(String rule, String board, String lines, String reason) {
    assertThatThrownBy(() -> load(rule, board, lines))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(reason);
  }
}
