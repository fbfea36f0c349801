package org.d3sync.internal.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.PresetNode;
import org.d3sync.internal.config.board.BoardPreset;
import org.d3sync.internal.config.host.HostFacts;
import org.d3sync.internal.doctor.Finding.Status;
import org.d3sync.internal.doctor.Finding.Topic;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.SpiPort;
import org.d3sync.internal.hal.linux.HeaderUart;
import org.d3sync.internal.node.AirtimeLimit;
import org.d3sync.internal.sim.HostCosts;
import org.d3sync.internal.sim.Station;
import org.d3sync.internal.sim.Transmission;
import org.d3sync.internal.telemetry.BrokerProbe;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class DoctorTest {
  private Surgery surgery;

  @BeforeEach
  void open(@TempDir Path folder) {
    surgery = new Surgery(folder);
  }

  @AfterEach
  void close() {
    surgery.close();
  }

  static Stream<String> presets() {
    return BoardPreset.all().stream().map(BoardPreset::name);
  }

  static Stream<String> spiPresets() {
    return BoardPreset.all().stream()
        .filter(preset -> RadioWiring.of(preset.radio()).spi() != null)
        .map(BoardPreset::name);
  }

  private static void assertOnlyFailure(
      Map<Topic, Finding> findings, Topic topic, String... words) {
    assertThat(findings.values().stream().filter(Finding::failed).map(Finding::topic))
        .as("%s", findings)
        .containsExactly(topic);
    assertThat(findings.get(topic).detail()).contains(words);
  }

  @ParameterizedTest
  @MethodSource("presets")
  void aHealthyBoardPassesWithOnePacket(String board) {
    NodeConfig node = surgery.node(board);
    Map<Topic, Finding> findings = surgery.examine(surgery.fitted(node), node);
    assertThat(findings.values()).noneMatch(f -> f.failed() || f.status() == Status.WARN);
    assertThat(findings.get(Topic.TRANSMISSION).status()).isEqualTo(Status.OK);
    assertThat(surgery.sent).hasSize(1);
    if (RadioWiring.of(node.radio()).spi() != null) {
      assertThat(surgery.sent.get(0).payload()).startsWith(0x1F);
    }
  }

  /** A packet that comes just before the test holds the IRQ pin, so that the test makes no edge. */
  @Test
  void aHealthyBoardPassesBesideARunningNetwork() {
    NodeConfig node = surgery.node("nrf24");
    AtomicBoolean goOn = new AtomicBoolean(true);
    SplittableRandom pauses = new SplittableRandom(1);
    surgery.start(
        surgery.fitted(node),
        board -> {
          Radio radio = node.radio().open(board);
          radio.start();
          TestTransceiver neighbour =
              new TestTransceiver(
                  radio, node.radio(), board.timer(), TransmitPolicy.within(node.airtime()));
          while (goOn.get()) {
            neighbour.send(new TestPacket(TestPacket.Kind.TEST, 0, 0, 0));
            board.timer().sleepFor(pauses.nextLong(30_000_000, 40_000_000));
          }
        });
    // A program that has only just started is slow.
    surgery.costs = new HostCosts(2_000_000, 18_000, 50_000, 100_000, 10_000);
    Station station = surgery.fitted(node);
    for (int run = 0; run < 100; run++) {
      assertThat(surgery.examine(station, node).values()).noneMatch(Finding::failed);
    }
    goOn.set(false);
  }

  @ParameterizedTest
  @MethodSource("presets")
  void noChip(String board) {
    Map<Topic, Finding> findings =
        surgery.examine(surgery.simulation.addStation(), surgery.node(board));
    assertOnlyFailure(findings, Topic.CHIP, RadioWiring.of(surgery.node(board).radio()).device());
    assertThat(findings.get(Topic.CHIP).detail()).doesNotContain("wrong chip", "does not start");
  }

  @ParameterizedTest
  @MethodSource("spiPresets")
  void irqOnTheWrongPin(String board) {
    Station station = surgery.fitted(surgery.node(board));
    assertOnlyFailure(
        surgery.examine(station, surgery.node(board, "irq_pin = 2")),
        Topic.TRANSMISSION,
        "GPIO 2",
        "irq_pin");
  }

  /** Every preset as configured, with each other SPI chip as fitted. */
  static Stream<Arguments> mixUps() {
    Map<String, String> fitted = new TreeMap<>();
    for (BoardPreset preset : BoardPreset.all()) {
      RadioWiring wiring = RadioWiring.of(preset.radio());
      if (wiring.spi() != null && wiring.selectPin() == null) {
        fitted.putIfAbsent(preset.radio().chip(), preset.name());
      }
    }
    return BoardPreset.all().stream()
        .flatMap(
            preset ->
                fitted.entrySet().stream()
                    .filter(other -> !other.getKey().equals(preset.radio().chip()))
                    .map(other -> Arguments.of(preset.name(), other.getValue())));
  }

  @ParameterizedTest
  @MethodSource("mixUps")
  void theWrongChip(String configured, String fitted) {
    NodeConfig truth = surgery.node(fitted);
    Station station = surgery.fitted(truth);
    station.attachUart("/dev/serial0");
    assertOnlyFailure(
        surgery.examine(station, surgery.node(configured)),
        Topic.CHIP,
        "wrong chip",
        "a preset with chip " + truth.radio().chip());
  }

  @ParameterizedTest
  @MethodSource("spiPresets")
  void aUartHatConfiguredAsSpi(String board) {
    Station station = surgery.fitted(surgery.node("waveshare-sx126x-uart"));
    assertOnlyFailure(
        surgery.examine(station, surgery.node(board)),
        Topic.CHIP,
        "is a UART modem",
        "\"waveshare-sx126x-uart\"");
    assertThat(surgery.sent).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"22, M0 (GPIO 22)", "27, M1 (GPIO 27)"})
  void aModeJumperIsNamedBeforeItsPinIsDriven(int pin, String signal) {
    NodeConfig node = surgery.node("waveshare-sx126x-uart");
    Station station = surgery.fitted(node);
    station.pin(pin).ground();
    assertOnlyFailure(
        surgery.examine(station, node), Topic.CHIP, signal, "pull the M0 and M1 jumpers");
    assertThat(surgery.sent).isEmpty();
  }

  @Test
  void aSilentChipOnThePortsOwnSelectIsToldOfTheOverlay() {
    for (String board : List.of("nrf24", "meshadv-mini", "meshadv-pi")) {
      Finding chip =
          surgery.examine(surgery.simulation.addStation(), surgery.node(board)).get(Topic.CHIP);
      assertThat(chip.detail().contains("spi0-0cs"))
          .as(board)
          .isEqualTo(!board.equals("meshadv-pi"));
    }
  }

  @Test
  void aLevelWithoutAnEdgeIsNoProof() {
    NodeConfig node = surgery.node("nrf24");
    Station station = surgery.fitted(node);
    station.faults().loseEdges(100);
    assertOnlyFailure(surgery.examine(station, node), Topic.TRANSMISSION, "GPIO 24 did not fire");
  }

  @Test
  void aStampFromAnotherClockIsNoProof() {
    NodeConfig node = surgery.node("nrf24");
    Station station = surgery.fitted(node);
    station.faults().setOutliers(1, 3_600_000_000_000L);
    assertOnlyFailure(surgery.examine(station, node), Topic.TRANSMISSION, "in the future");
  }

  @Test
  void theOtherChipSelect() {
    Station station = surgery.fitted(surgery.node("nrf24", "spi_cs = 1"));
    assertOnlyFailure(
        surgery.examine(station, surgery.node("nrf24")), Topic.CHIP, "radio.spi_cs = 1");
  }

  @ParameterizedTest
  @CsvSource({"true,PERMISSIONS", "false,DEVICES"})
  void aDeviceThatCannotBeUsed(boolean forbidden, Topic topic) {
    surgery.gpio = new Host.Device("/dev/gpiochip0", "The cure.", forbidden);
    NodeConfig node = surgery.node("nrf24");
    assertOnlyFailure(surgery.examine(surgery.fitted(node), node), topic, "The cure.");
    assertThat(surgery.sent).isEmpty();
  }

  @Test
  void aRunningAgentKeepsItsRadio() {
    surgery.agent = Path.of("agent.sock");
    surgery.priorityRefusal = "Allow it.";
    Station station = surgery.simulation.addStation();
    station.attach(
        new SpiPort(0, 0, 1),
        (buffer, length, selectedNanos, hz) -> {
          throw new AssertionError("the bus was used");
        });
    Map<Topic, Finding> findings = surgery.examine(station, surgery.node("nrf24"));
    assertThat(findings.get(Topic.AGENT).status()).isEqualTo(Status.WARN);
    assertThat(findings.get(Topic.PRIORITY).status()).isEqualTo(Status.WARN);
    assertThat(findings.get(Topic.CHIP).status()).isEqualTo(Status.SKIPPED);
  }

  @ParameterizedTest
  @CsvSource({"400000,OK,500us", "2000000,WARN,\"2.1ms\"", "12000000,FAIL,network.slot = "})
  void latenessIsHeldAgainstTheBudget(long wakeNanos, Status status, String words) {
    surgery.costs = new HostCosts(4_000, 18_000, wakeNanos, 1_000, 10_000);
    NodeConfig node = surgery.node("nrf24");
    Finding timer = surgery.examine(surgery.fitted(node), node).get(Topic.TIMER);
    assertThat(timer.status()).isEqualTo(status);
    assertThat(timer.detail()).contains(words);
  }

  @ParameterizedTest
  @MethodSource("presets")
  void onlyThe2400MegahertzBandNeedsNoRegion(String board) {
    NodeConfig node = PresetNode.named(board, HostFacts.ofThisMachine());
    Finding finding =
        surgery
            .examine(surgery.fitted(node), node, TransmitPolicy.withoutRegion(node.radio()))
            .get(Topic.TRANSMISSION);
    boolean free = node.radio().chip().equals("nrf24");
    assertThat(surgery.sent).hasSize(free ? 1 : 0);
    assertThat(finding.detail()).contains(free ? "fired" : "until a region is named");
  }

  @Test
  void runAgainAndAgainItKeepsToTheDutyShare() {
    double share = 0.00001;
    NodeConfig node = surgery.node("nrf24");
    Station station = surgery.fitted(node);
    for (int run = 0; run < 4; run++) {
      surgery.examine(station, node, TransmitPolicy.within(new AirtimeLimit(share)));
    }
    assertThat(surgery.sent).hasSize(4);
    long previousNanos = 0;
    for (Transmission packet : surgery.sent) {
      assertThat(share * (double) (packet.endNanos() - previousNanos))
          .isGreaterThan((double) (packet.endNanos() - packet.startNanos()));
      previousNanos = packet.endNanos();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "console=serial0,115200 console=tty1 | bash | / | /dev/ttyAMA0 | FAIL | raspi-config",
        "quiet console=ttyAMA0 | bash | / | /dev/serial0 | FAIL | raspi-config",
        "console=tty1 | /sbin/agetty ttyAMA0 | / | /dev/serial0 | FAIL | getty@ttyAMA0",
        "quiet | /sbin/agetty - | /serial-getty@ttyAMA0.service | /dev/serial0 | FAIL | mask",
        "console=serial0,115200 | /sbin/agetty ttyAMA0 | / | /dev/ttyUSB0 | OK | no console",
        "console=ttyAMA10,115200 console= | less ttyAMA0 | / | /dev/serial0 | OK | no console",
      })
  void consoleOnTheUart(
      String cmdline, String process, String cgroup, String device, Status status, String words)
      throws IOException {
    Path port = surgery.write("dev/ttyAMA0", "");
    Files.createSymbolicLink(port.resolveSibling("serial0"), port.getFileName());
    surgery.write("proc/cmdline", cmdline + "\n");
    surgery.write("proc/7/cmdline", process.replace(' ', '\0') + '\0');
    surgery.write("proc/7/cgroup", "0::" + cgroup + "\n");
    Finding finding = SerialConsole.check(surgery.root(), device, HeaderUart::resolve);
    assertThat(finding.status()).isEqualTo(status);
    assertThat(finding.detail()).contains(words);
  }

  @ParameterizedTest
  @CsvSource({"ttyAMA10, OK", "serial0, OK", "ttyAMA0, FAIL"})
  void aPi5MayKeepItsConsoleOnTheDebugConnector(String console, Status status) throws IOException {
    surgery.write("dev/ttyAMA0", "");
    Path debug = surgery.write("dev/ttyAMA10", "");
    Files.createSymbolicLink(debug.resolveSibling("serial0"), debug.getFileName());
    surgery.write("proc/cmdline", "console=" + console + ",115200\n");
    assertThat(SerialConsole.check(surgery.root(), "/dev/serial0", HeaderUart::resolve).status())
        .isEqualTo(status);
  }

  @ParameterizedTest
  @CsvSource({"true, WARN", "false, FAIL"})
  void anAccessListIsAWarningAndARefusedLoginAFailure(boolean loggedIn, Status status) {
    NodeConfig node = surgery.node("nrf24", "[mqtt]", "url = 'tcp://127.0.0.1'");
    surgery.brokerFault = Optional.of(new BrokerProbe.Fault(loggedIn, "the broker's reason"));
    Finding broker = surgery.examine(surgery.fitted(node), node).get(Topic.BROKER);
    assertThat(broker.status()).isEqualTo(status);
    assertThat(broker.detail()).contains("the broker's reason");
  }
}
