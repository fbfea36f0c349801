package org.d3sync.internal.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.d3sync.internal.band.Region;
import org.d3sync.internal.config.board.BoardPreset;
import org.d3sync.internal.config.host.HostFacts;
import org.d3sync.internal.config.mqtt.BrokerUrl;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.hal.Emission;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.node.DataRoom;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Node files as people write them, in the places where they live. */
class UsersFilesTest {
  private static final HostFacts PI = new HostFacts("pi", null, null, Path.of("/run/a.sock"));

  private static NodeFile.Checked check(int version, String board, String lines) {
    String text =
        "version = %s\n[radio]\nboard = '%s'\n%s"
            .formatted(version, board, lines.replace(';', '\n'));
    String open = "[network]\nopen = true\n";
    return NodeFile.check(
        Path.of("node.toml"),
        text.contains("[network]\n") ? text.replace("[network]\n", open) : text + "\n" + open,
        PI);
  }

  private static NodeConfig load(String board, String lines) {
    return check(1, board, lines).config();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          frequency_mhz = '868.1 MHz'      | frequency_mhz = 868.1
          frequency_mhz = '868100000Hz'    | frequency_mhz = 868.1
          spreading_factor = 'SF9'         | spreading_factor = 9
          coding_rate = '4/6'              | coding_rate = 6
          bandwidth_khz = 'BW250'          | bandwidth_khz = 250
          bandwidth_khz = '62.5 kHz'       | bandwidth_khz = 62.5
          power_dbm = '+10 dBm'            | power_dbm = 10
          irq_pin = 'GPIO17'               | irq_pin = 17
          cs_pin = 'bcm 5'                 | cs_pin = 5
          enable_pins = ['GPIO5', 6]       | enable_pins = [5, 6]
          tcxo_volts = '3.3V'              | tcxo_volts = 3.3
          spi_hz = '1.5 MHz'               | spi_hz = 1500000
          spi_bus = '/dev/spidev0.1'       | spi_cs = 1
          spi_bus = 'spidev0.1'            | spi_cs = 1
          device = '/dev/spidev3.1'        | spi_bus = 3;spi_cs = 1
          """)
  void aValueAsPeopleWriteItEqualsThePlainOne(String typed, String plain) {
    assertThat(load("meshadv-mini", "region = 'EU_868';" + typed))
        .isEqualTo(load("meshadv-mini", "region = 'EU868';" + plain))
        .isNotEqualTo(load("meshadv-mini", "region = 'EU868'"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          region = 'EU868';power_dbm = '25 mW'                | not "25 mW"
          region = 'EU868';frequency_mhz = '868.1 kHz'        | not "868.1 kHz"
          region = 'EU868';irq_pin = 'pin 11'                 | not "pin 11"
          region = 'EU868';spi_bus = 'spidev0.1';spi_cs = 0   | spi_cs contradicts spi_bus
          region = 'KR'                                       | listen before each transmission
          region = 'JP'                                       | listen before each transmission
          region = 'AU915';frequency_mhz = 915                | frequency_mhz = 915.063
          region = 'AU915';bandwidth_khz = 62.5;antenna_gain_dbi = 6;power_dbm = 22 | this narrow. Set power_dbm = 21
          region = 'custom'                                   | needs band_low_mhz
          region = 'EU868';duty_cycle_percent = 100           | applies only with region = "custom"
          """)
  void whatIsWrongIsRefusedWithTheReason(String lines, String reason) {
    assertThatThrownBy(() -> load("meshadv-mini", lines)).hasMessageContaining(reason);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          'ANZ'   | 921500 | 14 | 1
          'AS923' | 922500 | 13 | 0.01
          'IN'    | 866100 | 14 | 0.01
          'custom';band_low_mhz = 917;band_high_mhz = 920;max_eirp_dbm = 10;duty_cycle_percent = '2 %' | 918500 | 7 | 0.02
          """)
  void aRegionSetsTheLimits(String region, long kilohertz, int dbm, double duty) {
    NodeConfig node = load("meshadv-mini", "region = " + region);
    assertThat(node.radio().emission()).isEqualTo(new Emission(kilohertz * 1000, 125_000, dbm));
    assertThat(node.airtime().dutyShare()).isEqualTo(duty);
  }

  @Test
  void aNarrowSignalInTheUsGetsTheLowPowerAndTheReason() {
    NodeFile.Checked file = check(2, "meshadv-mini", "region = 'US915';bandwidth_khz = 250");
    assertThat(file.config().radio().emission().powerDbm()).isEqualTo(-4);
    assertThat(file.warnings())
        .singleElement()
        .asString()
        .contains("-4 dBm", "bandwidth_khz = 500");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          region = 'licensed'                                                      | Set frequency_mhz
          region = 'US915';amplifier_db = 10;power_dbm = 31;antenna_gain_dbi = -2  | Set power_dbm = 26
          """)
  void aFirstVersionFileGetsAWarningWhereANewOneIsRefused(String lines, String cure) {
    assertThat(check(1, "meshadv-mini", lines).warnings())
        .singleElement()
        .asString()
        .contains(cure);
    assertThatThrownBy(() -> check(NodeFile.VERSION, "meshadv-mini", lines))
        .hasMessageContaining(cure);
  }

  @Test
  void aLicenceOpensTheNrf24sUpperChannels() {
    RadioSettings radio = check(2, "nrf24", "region = 'licensed';channel = 97").config().radio();
    assertThat(radio.emission().frequencyHz()).isEqualTo(2_497_000_000L);
    assertThat(BoardPreset.radioOf("sim-nrf24", Map.of("channel", "97"))).isEqualTo(radio);
  }

  @ParameterizedTest
  @CsvSource({
    "sf,spreading_factor",
    "cr,coding_rate",
    "bw,bandwidth_khz",
    "freq,frequency_mhz",
    "txpower,power_dbm",
    "tx_power,power_dbm",
    "TXen,tx_enable_pin",
    "CS,cs_pin",
    "Busy,busy_pin",
    "sync_word,",
    "tx_pin,",
    "pin,",
    "crc,",
    "host,"
  })
  void anotherProgramsKeyGetsOursOrNothing(String typed, @Nullable String meant) {
    String guess = meant == null ? "" : "Did you mean " + meant + "? ";
    assertThatThrownBy(() -> load("meshadv-mini", typed + " = 9"))
        .hasMessageContaining("[radio]. " + guess + "The keys here are board, region")
        .hasMessageNotContainingAny("ce_pin", "baud", " air");
  }

  @Test
  void aBrokersHostBelongsInTheUrl() {
    assertThatThrownBy(() -> load("nrf24", "[mqtt];host = 'a'"))
        .hasMessageContaining("Did you mean url?");
  }

  @ParameterizedTest
  @CsvSource({
    "sx1262,meshadv-mini",
    "RFM95,adafruit-rfm9x",
    "nRF24L01+,nrf24",
    "waveshare-sx1262,waveshare-sx1262-lorawan"
  })
  void aChipGetsItsPresets(String chip, String preset) {
    assertThatThrownBy(() -> load(chip, ""))
        .hasMessageContaining(preset)
        .hasMessageFindingMatch("Did you mean|The presets with that chip");
  }

  @Test
  void aBrokerMayHaveAnUnderscore() {
    URI url = load("nrf24", "[mqtt];url = 'mqtt://lab_broker'").mqtt().url();
    assertThat(BrokerUrl.host(url)).isEqualTo("lab_broker");
    assertThat(BrokerUrl.port(url)).isEqualTo(1883);
  }

  @Test
  void everyPresetTakesEveryFactorInEveryRegionThatItReaches() {
    int valid = 0;
    for (BoardPreset board : BoardPreset.all()) {
      assertThat(tunings(board, "region = 'licensed'")).as(board.name()).isNotEmpty();
      for (Region region : Region.values()) {
        for (String lines : tunings(board, "region = '" + region.key() + "'")) {
          NodeConfig node = load(board.name(), lines);
          long slotNanos = node.network().slotNanos();
          long needed = DataRoom.of(node.radio(), node.budget()).slotsNeeded(slotNanos);
          assertThat(needed)
              .as("slots for data: %s, %s", board.name(), lines)
              .isLessThanOrEqualTo(2);
          valid++;
        }
      }
    }
    assertThat(valid).isGreaterThan(500);
  }

  /** Returns nothing if the board's band or least power keeps it out of the region. */
  private static List<String> tunings(BoardPreset board, String region) {
    try {
      load(board.name(), region);
    } catch (InputException e) {
      assertThat(e)
          .hasMessageFindingMatch(
              "no frequency that|cannot go so low|listen before|needs band_low");
      return List.of();
    }
    RadioSettings radio = board.radio();
    if (!radio.describe().containsKey("spreading_factor")) {
      return List.of(region);
    }
    Object model = radio.describe().get("model");
    int lowest = radio.chip().equals("sx127x") || "RYLR896".equals(model) ? 7 : 5;
    int highest = "RYLR998".equals(model) ? 11 : 12;
    return IntStream.rangeClosed(lowest, highest)
        .mapToObj(sf -> region + ";spreading_factor = " + sf)
        .toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          nrf24          | [network];slots = 4096                                          | drift by 41 % of a slot
          adafruit-rfm9x | region = 'EU868';[network];slot = '62ms'                        | no room for data with more than 10 nodes
          adafruit-rfm9x | region = 'EU868';frequency_mhz = 868.1;[network];slot = '173ms' | nearly all of the duty cycle
          """)
  void aFrameThatCannotDoItsJobGetsAWarning(String board, String lines, String warning) {
    assertThat(check(1, board, lines).warnings()).singleElement().asString().contains(warning);
  }

  @Test
  void aMeshFrameThatDriftWouldBreakIsRefusedInANewFile() {
    String lines = "[network];rule = 'mesh';slots = 2000";

    assertThat(check(2, "nrf24", lines).warnings())
        .singleElement()
        .asString()
        .contains("Set slots to 1200");
    assertThatThrownBy(() -> check(3, "nrf24", lines)).hasMessageContaining("Set slots to 1200");
  }
}
