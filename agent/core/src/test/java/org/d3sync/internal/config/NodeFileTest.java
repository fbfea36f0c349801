package org.d3sync.internal.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import org.d3sync.internal.config.board.BoardPreset;
import org.d3sync.internal.config.host.HostFacts;
import org.d3sync.internal.config.host.SocketPaths;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.hal.SpiDriver;
import org.d3sync.internal.hal.SpiPort;
import org.d3sync.internal.hal.nrf24.Nrf24Settings;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NodeFileTest {
  private static final Path EXAMPLE = Path.of("../../docs/examples/node.toml");
  private static final Path SOCKET = Path.of("/run/d3sync/agent.sock");
  private static final HostFacts PI = new HostFacts("pi-07", "10000000a1b2c3d4", "feed", SOCKET);
  private static final String RADIO = "[radio]\nboard = 'nrf24'\n";

  @TempDir Path directory;

  @Test
  void aRealBoardRefusesDataUntilItsFileHasAKeyOrSaysOpen() throws IOException {
    assertThat(load(RADIO).refusesData()).isTrue();
    assertThat(NodeFile.check(Path.of("node.toml"), RADIO, PI).warnings())
        .singleElement()
        .asString()
        .contains("key_file", "open = true");
    assertThat(load("[radio]\nboard = 'sim-nrf24'").refusesData()).isFalse();
  }

  @Test
  void aBoardAloneGetsEveryDefault() throws IOException {
    assertThat(load("network.open = true\n" + RADIO))
        .isEqualTo(
            new NodeConfig(
                "pi-07",
                NodeId.derive("10000000a1b2c3d4"),
                SOCKET,
                500_000,
                new NetworkSettings("lab", 60, 10_000_000, 0.2, Rule.D3SYNC),
                "nrf24",
                Nrf24Settings.DEFAULT,
                null));
  }

  @Test
  void everyKeyReachesItsSetting() throws IOException {
    Path password = Files.writeString(directory.resolve("secret"), "hunter2");
    Path authority = Files.writeString(directory.resolve("ca.pem"), "");
    String text =
        """
        version = 1
        node = {name = "küche", id = 0xABCDEF, socket = "a.sock", host_latency = "1.5 ms"}
        network = {name = "Roof", slots = 100, slot = "20ms", alpha = 0.5, rule = "D3Sync", open = true}
        [radio]
        board = "NRF24"
        spi_bus = 1
        spi_cs = 2
        spi_hz = 1_000_000
        ce_pin = 5
        irq_pin = 6
        channel = 83
        rate_kbps = 250
        power_dbm = -12
        [mqtt]
        url = "mqtts://localhost"
        prefix = "site/radio"
        username = "pi"
        password_file = "secret"
        ca_file = "ca.pem"
        state_interval = "2s"
        control = true
        """;
    URI url = URI.create("ssl://localhost:8883");
    assertThat(load(text))
        .isEqualTo(
            new NodeConfig(
                "küche",
                0xABCDEF,
                directory.resolve("a.sock"),
                1_500_000,
                new NetworkSettings("Roof", 100, 20_000_000, 0.5, Rule.D3SYNC),
                "nrf24",
                new Nrf24Settings(new SpiPort(1, 2, 1_000_000), 5, 6, 83, 250, -12),
                new MqttSettings(url, "site/radio", "pi", password, authority, 2_000_000_000)
                    .withControl()));
  }

  @Test
  void pi4jCanBeChosenForSpi() throws IOException {
    assertThat(load("[node]\nspi_driver = \"Pi4J\"\n" + RADIO).spiDriver())
        .isEqualTo(SpiDriver.PI4J);
  }

  @Test
  void theExampleLoadsAndItsCommentsShowTheDefaults() throws IOException {
    NodeConfig example = NodeFile.load(EXAMPLE, PI);
    assertThat(example.name()).isEqualTo("pi-03");
    assertThat(example.mqtt())
        .isEqualTo(MqttSettings.anonymous(URI.create("tcp://127.0.0.1:1883")));
    String withoutDefault =
        "id|hop|socket|data_dir|open|plugins|username|\\w+_file|band_|max_eirp|duty_cycle";
    String uncommented =
        Files.readString(EXAMPLE)
            .replaceFirst("(?s)# \\[ip].*", "")
            .replaceAll("(?m)^# (?!" + withoutDefault + ")(\\w+ = )", "$1");
    assertThat(uncommented).contains("\nchannel = ");
    assertThat(load(uncommented)).isEqualTo(example);
  }

  @Test
  void theExamplesOwnLimitsAndInterfaceAreValid() throws IOException {
    String uncommented =
        Files.readString(EXAMPLE)
            .replace("# region = \"2.4GHz\"", "region = 'custom'")
            .replaceAll("(?m)^# (band_|max_eirp|duty_cycle|\\[ip]|address|name)", "$1");
    assertThat(load(uncommented).ip())
        .isNotNull()
        .isEqualTo(load(RADIO + "[ip]\naddress = '192.0.2.3/24'").ip());
  }

  @ParameterizedTest
  @ValueSource(strings = {"node", "network", "radio", "mqtt", "ip"})
  void theExampleShowsEveryKey(String table) throws IOException {
    String probe = RADIO + (table.equals("radio") ? "" : "[" + table + "]\n") + "unheard_of = 1";
    String advice = catchThrowable(() -> load(probe)).getMessage();
    String[] keys = advice.replaceFirst(".*The keys here are ", "").split(", ", -1);
    String shown =
        Files.readString(EXAMPLE)
            .replaceAll("(?m)^# ", "")
            .replaceFirst("(?s).*\n\\[" + table + "]", "")
            .replaceFirst("(?s)\n\\[.*", "");
    assertThat(keys).allSatisfy(key -> assertThat(shown).contains("\n" + key + " = "));
  }

  @Test
  void everyPresetHasTheKeysOfItsRadioAndASlotThatFits() throws IOException {
    for (BoardPreset board : BoardPreset.all()) {
      StringBuilder text = new StringBuilder("[radio]\nboard = '" + board.name() + "'\n");
      text.append("region = 'licensed'\n");
      board.radio().describe().forEach((key, value) -> text.append(key + " = '" + value + "'\n"));
      assertThat(load(text.toString()).radio()).isEqualTo(board.radio());
    }
  }

  @Test
  void theShortestSlotIsAcceptedAndOneBelowGetsTheBudget() throws IOException {
    long shortestNanos = load(RADIO).budget().shortestSlotNanos();
    String slot = RADIO + "[network]\nslot = '%sns'";
    assertThat(load(slot.formatted(shortestNanos)).network().slotNanos()).isEqualTo(shortestNanos);
    assertThatThrownBy(() -> load(slot.formatted(shortestNanos - 1)))
        .hasMessageContaining("node.toml:4: slot of")
        .hasMessageContaining("Set slot to " + Durations.format(shortestNanos) + " or more")
        .hasMessageFindingMatch("beacon on the air +0.320 ms");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          chanel = 3                       | :3: unknown key "chanel" in [radio]. Did you mean channel?
          rate = 250                       | Did you mean rate_kbps?
          ce-pin = 5                       | Did you mean ce_pin?
          slots = 3                        | :3: unknown key "slots" in [radio]. Move it to [network]
          alhpa = 0.3                      | Did you mean alpha in [network]?
          version = 1                      | Move it to the top of the file
          [netwrok]                        | :3: unknown table "netwrok". Did you mean [network]?
          [[mqtt]]                         | :3: write this table's heading as [mqtt]
          channel = 84                     | :3: channel must be a whole number from 1 to 83
          channel = 0                      | inside the band of 2400 to 2483.5 MHz, not 0
          rate_kbps = 2000;channel = 83    | :4: channel must be a whole number from 1 to 82
          rate_kbps = 500                  | :3: rate_kbps must be one of 250, 1000, 2000, not 500
          power_dbm = 20                   | one of -18, -12, -6, 0, not 20
          ce_pin = 24                      | :3: ce_pin is GPIO 24, and so is irq_pin
          irq_pin = 22                     | :3: irq_pin is GPIO 22, and so is ce_pin
          ce_pin = 8                       | :3: ce_pin is GPIO 8, which is chip select 0 of SPI bus 0
          spi_cs = 1;ce_pin = 7            | :4: ce_pin is GPIO 7, which is chip select 1
          spi_bus = 1;irq_pin = 21         | :4: irq_pin is GPIO 21, which is SCLK of SPI bus 1
          irq_pin = 40                     | a GPIO (BCM) number from 0 to 27
          [network];slots = 4097           | :4: slots must be a whole number from 1 to 4096, not 4097
          [network];slots = 4294967356     | from 1 to 4096, not 4294967356
          [network];alpha = 1              | :4: alpha must be a number above 0 and below 1, not 1
          [network];alpha = nan            | above 0 and below 1, not NaN
          [network];slot = 10              | :4: slot must be a duration with its unit
          [network];rule = 'aloha'         | :4: rule must be
          [network];name = 'a/b'           | :4: name must be a name in quotes
          [node];name = '#'                | :4: name must be a name in quotes
          [node];name = "a\\u001b[2J"      | not "a<U+001B>[2J"
          [node];id = 0xFFFFFF             | :4: id must be a whole number from 1 to 16777214
          [node];host_latency = '20ms';[network];slot = '10ms' | :6: slot of 10ms is too short
          [node];socket = '.'              | :4: socket names a directory
          [node];socket = '~/s'            | :4: socket starts with ~
          [mqtt]                           | :3: [mqtt] needs url
          [mqtt];url = 'localhost:1883'    | :4: url must be tcp://host:port
          [mqtt];url = 'http://localhost'  | :4: url must be tcp://host:port
          [mqtt];url = 'tcp://h:70000'     | :4: url must have a port from 1 to 65535
          [mqtt];url = 'tcp://a b'         | :4: url must have an IP address
          [mqtt];url = 'tcp://h';prefix = 'a/+'        | :5: prefix must be names
          [mqtt];url = 'tcp://h';prefix = '$SYS'       | :5: prefix must be names
          [mqtt];url = 'tcp://h';ca_file = 'ca.pem'    | :5: ca_file is for TLS
          [mqtt];url = 'ssl://h';ca_file = 'ca.pem'    | :5: ca_file names a file that does not exist
          [mqtt];url = 'ssl://h';ca_file = '.'         | :5: ca_file names a directory
          [mqtt];url = 'ssl://h';password_file = 'p'   | :5: password_file needs a username
          """)
  void aFaultGetsItsLineAndCure(String lines, String message) {
    assertThatThrownBy(() -> load(RADIO + lines.replace(';', '\n')))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "password = 'hunter2'",
        "password = hunter2",
        "password = 'hunter2",
        "password 'hunter2'",
        "password = 1 hunter2",
        "password = \"\\hunter2\"",
        "hunter2",
        "url = 'tcp://pi:hunter2@localhost'",
        "url = tcp://pi:hunter2@localhost",
        "url = ['tcp://pi:hunter2@localhost']",
        "url = 'tcp://localhost?key=hunter2'",
        "url = 'tcp://pi:hunter2'",
        "url = 'tcp://localhost'\nprefix = 'tcp://pi:hunter2@localhost'",
        "url = 'tcp://localhost'\nusername = 'pi'\npassword_file = 'hunter2'",
        "url = 'tcp://localhost'\nusername = 'pi'\npassword_file = ['hunter2']"
      })
  void noMessageRepeatsAPassword(String lines) {
    assertThatThrownBy(() -> load(RADIO + "[mqtt]\n" + lines))
        .isInstanceOf(InputException.class)
        .hasMessageNotContaining("unter2")
        .hasNoCause();
  }

  @ParameterizedTest
  @CsvSource({
    "mqtt://Broker.Local/, tcp://broker.local:1883",
    "SSL://localhost, ssl://localhost:8883",
    "tcp://[::1]:1884, tcp://[::1]:1884"
  })
  void aUrlGetsItsSchemeAndPort(String typed, String resolved) throws IOException {
    assertThat(load(RADIO + "[mqtt]\nurl = '" + typed + "'").mqtt().url()).hasToString(resolved);
  }

  @Test
  void aFileWithoutABoardIsToldOfTheBoards() {
    assertThatThrownBy(() -> load(""))
        .hasMessageContainingAll("node.toml: [radio] needs board", "\"nrf24\"", "d3sync boards");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "board = 'Adafruit_RFM95' | . Did you mean \"adafruit-rfm9x\"?",
        "board = 'sim-nrf42' | . Did you mean \"sim-nrf24\"?",
        "board = 'rylr998';region = 'eu886' | . Did you mean \"EU868\"?",
        "board = 'nrf24';[network];rule = 'swep' | . Did you mean \"sweep\"?",
        "board = 'cc1101' | not \"cc1101\"",
        "board = 'rylr898' | rylr896, rylr896-915"
      })
  void aMisspeltChoiceGetsASuggestionOnlyIfOneStandsOut(String lines, String ending) {
    assertThatThrownBy(() -> load("[radio]\n" + lines.replace(';', '\n')))
        .hasMessageEndingWith(ending);
  }

  @Test
  void anAntennaGainIsCheckedEvenWhereNoLimitUsesIt() {
    assertThatThrownBy(() -> load(RADIO + "region = 'licensed'\nantenna_gain_dbi = 'high'"))
        .hasMessageContaining(":4: antenna_gain_dbi must be a number");
  }

  @Test
  void aSocketPathMayBeAsLongAsTheSystemBinds() throws IOException {
    int room = SocketPaths.MAX_BYTES - directory.toString().length() - 1;
    String socket = RADIO + "[node]\nsocket = '%s'";
    Path longest = load(socket.formatted("s".repeat(room))).socket();
    assertThat(longest.toString()).hasSize(SocketPaths.MAX_BYTES);
    assertThatThrownBy(() -> load(socket.formatted("s".repeat(room + 1))))
        .hasMessageContainingAll(":4: socket", "limit of 106 bytes");
  }

  @Test
  void aHostNameThatIsNoTopicLevelAsksForAName() throws IOException {
    Path file = Files.writeString(directory.resolve("node.toml"), RADIO);
    assertThatThrownBy(() -> NodeFile.load(file, new HostFacts("(none)", null, null, SOCKET)))
        .hasMessageContaining("the host name \"(none)\" cannot name a node. In [node], set name");
  }

  private NodeConfig load(String text) throws IOException {
    return NodeFile.load(Files.writeString(directory.resolve("node.toml"), text), PI);
  }
}
