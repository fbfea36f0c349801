package org.d3sync.internal.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.d3sync.internal.sim.RadioWorld.SECOND;
import static org.d3sync.internal.sim.SpiLoraBoards.CRYSTAL;
import static org.d3sync.internal.sim.SpiLoraBoards.PLAIN;
import static org.d3sync.internal.sim.SpiLoraBoards.PORT;
import static org.d3sync.internal.sim.SpiLoraBoards.TCXO;
import static org.d3sync.internal.sim.SpiLoraBoards.sx126x;
import static org.d3sync.internal.sim.SpiLoraBoards.sx127x;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.hal.SpiPort;
import org.d3sync.internal.hal.lora.LoraModulation;
import org.d3sync.internal.hal.lora.SpiLoraWiring;
import org.d3sync.internal.hal.sx126x.Sx126xModule;
import org.d3sync.internal.hal.sx126x.Sx126xSettings;
import org.d3sync.internal.sim.semtech.PacketFault;
import org.d3sync.internal.sim.sx126x.Sx126xEmulator;
import org.d3sync.internal.sim.wiring.Emulators;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The SX1262 driver against this chip's own ways. */
class Sx126xDriverTest extends SpiLoraDriverCases {
  @Override
  RadioSettings settings(SpiLoraWiring wiring, LoraModulation modulation) {
    return sx126x(wiring, CRYSTAL, modulation);
  }

  @Override
  void spoilNextPacket(PacketFault fault) {
    chip().spoilNextPacket(fault);
  }

  @Override
  void fallToStandby() {
    chip().fallToStandby();
  }

  private Sx126xEmulator chip() {
    return (Sx126xEmulator) node.station.chip();
  }

  /** Starts with something between the host and the chip. */
  private void startBehind(RadioSettings settings, UnaryOperator<SpiTarget> bus) {
    start(
        settings,
        17,
        station -> {
          Emulators.install(settings, station);
          station.attach(PORT, bus.apply(station.spiTarget(PORT)));
        });
  }

  @ParameterizedTest
  @CsvSource({
    "433175000, 1B12CCCD, -9, 0",
    "868000000, 36400000, 0, 0",
    "868100000, 3641999A, 14, 10",
    "869525000, 36586666, 14, 0",
    "915000000, 39300000, 22, 0",
    "200000000, 0C800000, 5, 10"
  })
  void tunesAndCalibratesAsTold(long frequencyHz, String steps, int powerDbm, int amplifierDb) {
    Sx126xModule module = new Sx126xModule(20, List.of(), true, 1800, amplifierDb, 22);
    List<String> commands = new ArrayList<>();
    startBehind(
        new Sx126xSettings(PLAIN, module, frequencyHz, powerDbm, LoraModulation.DEFAULT),
        chip ->
            (buffer, length, at, hz) -> {
              commands.add(HexFormat.of().withUpperCase().formatHex(buffer, 0, length));
              chip.transfer(buffer, length, at, hz);
            });
    world.assertLinked(peer, node);
    assertThat(commands).contains("86" + steps);
    assertThat(chip().powerDbm()).isEqualTo(powerDbm - amplifierDb);
    assertThat(chip().isImageCalibrated()).isTrue();
    assertThat(chip().droppedCommands()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"5, 500000, 0", "6, 125000, 4"})
  void appliesTheErrataAndWorksBelowSf7(int factor, int widthHz, int modulationBit) {
    start(settings(PLAIN, new LoraModulation(factor, widthHz, 5, 12)), 17);
    world.assertLinked(peer, node);
    assertThat(chip().register(0x0889) & 4).isEqualTo(modulationBit);
    assertThat(chip().register(0x08D8) & 0x1E).isEqualTo(0x1E);
    assertThat(chip().register(0x0736) & 4).isEqualTo(4);
  }

  @Test
  void resetsAChipWhoseBusyIsStuck() {
    start();
    node.restartOnFault();
    chip().stickBusy();
    world.pass(SECOND);
    assertFault("stays busy", "GPIO 20");
    world.assertLinked(peer, node);
  }

  @ParameterizedTest
  @ValueSource(ints = {0x02, 0x0E, 0x12, 0x13, 0x1E, 0x80, 0x82, 0x83, 0x86, 0x8C, 0x8E, 0x95})
  void noticesAnyLostCommand(int opcode) {
    start();
    node.restartOnFault();
    chip().loseNextCommand(opcode);
    world.send(peer, 1);
    world.send(node, 2);
    world.pass(SECOND);
    assertFault("lost its settings");
    world.assertLinked(peer, node);
  }

  /** The chip may answer with its status and drop the command all the same. */
  @ParameterizedTest
  @ValueSource(bytes = {0x02, (byte) 0x80})
  void repeatsWhatAListeningChipDropsSilently(byte opcode) {
    AtomicBoolean armed = new AtomicBoolean();
    startBehind(
        plain(),
        chip ->
            (buffer, length, at, hz) -> {
              if (buffer[0] == opcode && armed.getAndSet(false)) {
                buffer[0] = (byte) 0xC0;
              }
              chip.transfer(buffer, length, at, hz);
            });
    armed.set(true);
    world.assertLinked(node, peer);
    assertThat(armed).isFalse();
    assertThat(node.faults).isEmpty();
  }

  @Test
  void namesAWrongTcxoSetting() {
    start(plain(), sx126x(PLAIN, TCXO, LoraModulation.DEFAULT));
    assertFault("oscillator", "has a TCXO, set radio.tcxo_volts");
  }

  @Test
  void namesATcxoSettingOnACrystalBoard() {
    start(sx126x(PLAIN, TCXO, LoraModulation.DEFAULT), plain());
    assertFault("oscillator", "radio.tcxo_volts = \"none\"");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void namesAWrongBusyPin(boolean level) {
    Sx126xModule module = new Sx126xModule(4, List.of(), true, 0, 0, 22);
    start(
        plain(),
        17,
        station -> {
          Emulators.install(sx126x(PLAIN, module, LoraModulation.DEFAULT), station);
          station.pin(20).drive(level);
        });
    assertFault("GPIO 20", "radio.busy_pin");
  }

  @Test
  void namesAnSx1276() {
    start(plain(), sx127x(PLAIN, LoraModulation.DEFAULT));
    assertFault("an SX1276 answers", "not an SX1262");
  }

  @Test
  void suspectsTheUartHatWhenNothingAnswers() {
    start(plain(), 17, station -> {});
    assertFault("SX1262 868M LoRa HAT", "UART", "waveshare-sx126x-uart");
  }

  @Test
  void refusesABusThatGarbles() {
    startBehind(
        plain(),
        chip ->
            (buffer, length, at, hz) -> {
              buffer[length - 1] ^= (byte) (length > 100 ? 1 : 0);
              buffer[length / 2] ^= (byte) (length > 100 ? 1 : 0);
              chip.transfer(buffer, length, at, hz);
            });
    assertFault("reads back other values", "radio.spi_hz");
  }

  private void assertRegistersAreSet() {
    assertThat(chip().register(0x08AC)).isEqualTo(0x96);
    assertThat(chip().register(0x08B5)).isEqualTo(0x05);
    assertThat(chip().register(0x08D8) & 0x1E).isEqualTo(0x1E);
    assertThat(chip().isImageCalibrated()).isTrue();
    assertThat(node.faults).isEmpty();
  }

  private void startSlowChip(RadioSettings settings) {
    start(
        settings,
        17,
        station -> {
          Emulators.install(settings, station);
          ((Sx126xEmulator) station.chip()).settleSlowly();
        });
  }

  @Test
  void waitsForTheImageCalibrationToSettle() {
    startSlowChip(plain());
    assertRegistersAreSet();
  }

  @Test
  void noticesALostRegisterWrite() {
    startBehind(
        plain(),
        chip ->
            (buffer, length, at, hz) -> {
              if (buffer[0] == 0x0D && buffer[2] == (byte) 0xD8) {
                buffer[0] = (byte) 0xC0;
              }
              chip.transfer(buffer, length, at, hz);
            });
    assertFault("does not keep its register 08D8");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void hearsAgainAMinuteAfterItsGainStuck(boolean tcxo) {
    startSlowChip(sx126x(PLAIN, tcxo ? TCXO : CRYSTAL, LoraModulation.DEFAULT));
    chip().stickGain();
    world.send(node, 1);
    world.send(peer, 2);
    assertThat(node.heard).isEmpty();

    world.pass(60 * SECOND);
    world.send(node, 3);
    world.send(peer, 4);
    assertThat(node.heard).as("before its owner has given it the time").isEmpty();
    keepUpIfDue();

    world.assertLinked(peer, node);
    assertRegistersAreSet();
  }

  @ParameterizedTest
  @ValueSource(ints = {100_000, 500_000, 2_000_000, 16_000_000})
  void recalibratesInTheTimeThatItStatesAndStaysOnItsChannel(int spiHz) {
    SpiLoraWiring wiring = new SpiLoraWiring(new SpiPort(0, 0, spiHz), 21, 18, 16, 13, 12);
    start(sx126x(wiring, TCXO, LoraModulation.DEFAULT), 17);
    node.at(world.soon(), () -> node.radio().tune(866_000_000));
    world.pass(61 * SECOND);
    assertThat(node.radio().upkeepNanos()).isPositive();
    keepUpIfDue();
    world.pass(SECOND);
    assertThat(node.radio().upkeepNanos()).isZero();
    assertThat(chip().frequencyHz()).isEqualTo(866_000_000);
  }

  @ParameterizedTest
  @CsvSource({"421, 433, 446, true", "440, 441, 466, true", "902, 915, 928, false"})
  void calibratesTheImageForEveryChannelThatItHopsTo(
      long lowMhz, long homeMhz, long highMhz, boolean needsMore) {
    start(new Sx126xSettings(PLAIN, CRYSTAL, homeMhz * 1_000_000, 14, LoraModulation.DEFAULT), 17);
    List<Long> channelsMhz = List.of(lowMhz, highMhz, homeMhz);
    channelsMhz.forEach(this::hopToMhz);
    assertThat(node.radio().upkeepNanos() > 0).isEqualTo(needsMore);
    keepUpIfDue();
    for (long mhz : channelsMhz) {
      hopToMhz(mhz);
      assertThat(chip().isImageCalibrated()).as("at %d MHz", mhz).isTrue();
    }
    assertThat(node.radio().upkeepNanos()).isZero();
  }

  private void hopToMhz(long mhz) {
    node.at(world.soon(), () -> node.radio().tune(mhz * 1_000_000));
    world.pass(SECOND / 5);
  }

  @Test
  void asksToRecalibrateEveryQuarterHour() {
    List<Integer> sentBeforeSleep = new ArrayList<>();
    startBehind(
        plain(),
        chip ->
            (buffer, length, at, hz) -> {
              if (buffer[0] == (byte) 0x84) {
                sentBeforeSleep.add(world.sent.size());
              }
              chip.transfer(buffer, length, at, hz);
            });
    for (int id = 0; id < 3 * 32; id += 3) {
      world.send(peer, id);
      world.pass(30 * SECOND);
      world.send(node, id + 1);
      world.send(node, id + 2);
      keepUpIfDue();
    }
    assertThat(sentBeforeSleep).singleElement().matches(packets -> packets == 3 * 30);
    assertThat(node.heard).hasSize(32);
  }

  @ParameterizedTest
  @CsvSource({
    "5, 500000, 2000000",
    "5, 250000, 2000000",
    "6, 500000, 2000000",
    "5, 500000, 16000000",
    "5, 500000, 100000"
  })
  void readsTheLargestPacketThatItOffersBelowSf7(int factor, int widthHz, int spiHz) {
    assertLargestPacketArrives(new LoraModulation(factor, widthHz, 5, 12), spiHz);
  }

  /** Starts a chip that gives this name in its register 0320. */
  private void startNamed(String name, LoraModulation modulation) {
    startBehind(
        settings(PLAIN, modulation),
        chip ->
            (buffer, length, at, hz) -> {
              boolean asksName = buffer[0] == 0x1D && buffer[1] == 0x03 && buffer[2] == 0x20;
              chip.transfer(buffer, length, at, hz);
              if (asksName) {
                System.arraycopy(name.getBytes(StandardCharsets.US_ASCII), 0, buffer, 4, 6);
              }
            });
  }

  @ParameterizedTest
  @CsvSource({"10, 125000", "11, 250000", "12, 500000", "7, 62500"})
  void anLlcc68IsRefusedWhatItCannotDo(int factor, int widthHz) {
    startNamed("LLCC68", new LoraModulation(factor, widthHz, 5, 8));
    assertFault("this is an LLCC68");
  }

  @ParameterizedTest
  @CsvSource({"LLCC68, 9, 125000", "LLCC68, 11, 500000", "SX1261, 9, 125000"})
  void anLlcc68WorksUnderEitherOfItsNames(String name, int factor, int widthHz) {
    startNamed(name, new LoraModulation(factor, widthHz, 5, 8));
    world.assertLinked(peer, node);
  }

  private void keepUpIfDue() {
    node.at(
        world.soon(),
        () -> {
          long upkeepNanos = node.radio().upkeepNanos();
          long beganNanos = node.station.nowNanos();
          if (upkeepNanos > 0) {
            node.radio().keepUp();
            assertThat(node.station.nowNanos() - beganNanos).isLessThanOrEqualTo(upkeepNanos);
          }
        });
    world.pass(SECOND / 5);
  }
}
