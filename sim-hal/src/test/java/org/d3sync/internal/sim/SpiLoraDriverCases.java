package org.d3sync.internal.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.d3sync.internal.sim.RadioWorld.MILLISECOND;
import static org.d3sync.internal.sim.RadioWorld.SECOND;
import static org.d3sync.internal.sim.SpiLoraBoards.ALL_PINS;
import static org.d3sync.internal.sim.SpiLoraBoards.FREQUENCY_HZ;
import static org.d3sync.internal.sim.SpiLoraBoards.NONE;
import static org.d3sync.internal.sim.SpiLoraBoards.PLAIN;
import static org.d3sync.internal.sim.SpiLoraBoards.PORT;
import static org.d3sync.internal.sim.SpiLoraBoards.isIdle;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.hal.RadioTiming;
import org.d3sync.internal.hal.Reception;
import org.d3sync.internal.hal.SpiPort;
import org.d3sync.internal.hal.lora.LoraModulation;
import org.d3sync.internal.hal.lora.SpiLoraWiring;
import org.d3sync.internal.hal.nrf24.Nrf24Settings;
import org.d3sync.internal.sim.RadioNode.Heard;
import org.d3sync.internal.sim.semtech.PacketFault;
import org.d3sync.internal.sim.wiring.Emulators;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What holds for both SPI LoRa drivers beyond the {@link RadioContract}. */
abstract class SpiLoraDriverCases {
  private static final long OTHER_HZ = FREQUENCY_HZ - 2_000_000;

  RadioWorld world;
  RadioNode peer;
  RadioNode node;

  abstract RadioSettings settings(SpiLoraWiring wiring, LoraModulation modulation);

  abstract void spoilNextPacket(PacketFault fault);

  abstract void fallToStandby();

  final RadioSettings plain() {
    return settings(PLAIN, LoraModulation.DEFAULT);
  }

  /** Starts two nodes with these settings, of which {@link #node} has the given hardware. */
  final void start(RadioSettings settings, int payloadBytes, Consumer<Station> hardware) {
    world = new RadioWorld(settings, payloadBytes);
    peer = world.add(station -> Emulators.install(settings, station));
    node = world.add(hardware);
    world.pass(SECOND);
  }

  final void start(RadioSettings settings, int payloadBytes) {
    start(settings, payloadBytes, station -> Emulators.install(settings, station));
  }

  final void start(RadioSettings settings, RadioSettings hardware) {
    start(settings, 17, station -> Emulators.install(hardware, station));
  }

  final void start() {
    start(plain(), 17);
  }

  final void assertFault(String... words) {
    assertThat(node.faults).singleElement().asString().contains(words);
  }

  @AfterEach
  void nothingFalseWasHeard() {
    world.close();
    world.assertNothingFalseWasHeard();
  }

  static Stream<LoraModulation> modulations() {
    return LoraModulation.BANDWIDTHS_HZ.stream()
        .flatMap(
            hz ->
                IntStream.rangeClosed(7, 12)
                    .mapToObj(sf -> new LoraModulation(sf, hz, 5 + sf % 4, 8)));
  }

  /** Also shows that both ends have the low data rate optimisation where the datasheet wants it. */
  @ParameterizedTest
  @MethodSource("modulations")
  void stampsHaveNoBias(LoraModulation modulation) {
    start(settings(PLAIN, modulation), 17);
    world.assertLinked(peer, node);
    Transmission packet = world.sent.get(0);
    assertThat(packet.endNanos() - packet.startNanos()).isEqualTo(world.timing.airtimeNanos());
    // The clocks of this world are 50 ppm off. The lag was measured at two of the widths only.
    long driftNanos = world.timing.airtimeNanos() / 19_000;
    boolean measured = modulation.bandwidthHz() == 125_000 || modulation.bandwidthHz() == 500_000;
    assertThat(peer.heard.get(0).startNanos())
        .isCloseTo(
            packet.startNanos(),
            within(driftNanos + (measured ? 5_000 : modulation.symbolNanos() / 10)));
  }

  @ParameterizedTest
  @CsvSource({"4, 100000", "17, 10000000", "128, 2000000", "255, 100000", "255, 10000000"})
  void keepsItsTimingWithPacketsBackToBack(int bytes, int spiHz) {
    SpiLoraWiring wiring = new SpiLoraWiring(new SpiPort(0, 0, spiHz), 21, 18, 16, 13, 12);
    start(settings(wiring, new LoraModulation(8, 125_000, 5, 8)), bytes);
    RadioTiming timing = world.timing;
    long periodNanos =
        timing.loadNanos()
            + timing.sendLagNanos()
            + timing.airtimeNanos()
            + timing.turnaroundNanos();
    for (int id = 0; id < 20; id++) {
      peer.sendAt(world.soon() + id * periodNanos, id);
    }
    world.pass(22 * world.cycleNanos());
    assertThat(node.heard).hasSize(20).allMatch(Heard::isTimed);
    assertThat(peer.longestLoadNanos).isLessThanOrEqualTo(timing.loadNanos());
    assertThat(node.longestReadNanos).isLessThanOrEqualTo(timing.readNanos());
    assertThat(world.sent.get(19).startNanos() - peer.transmitCalledNanos)
        .isCloseTo(timing.sendLagNanos(), within(50_000L));
  }

  @ParameterizedTest
  @ValueSource(ints = {17, 100, 255})
  void stallsOverSeveralPacketsGiveNoWrongBytesAndNoWrongStamp(int bytes) {
    start(plain(), bytes);
    SplittableRandom random = world.simulation.splitRandom();
    int packets = 500;
    for (int id = 0; id < packets; id++) {
      if (id % 5 == 0) {
        long startNanos =
            world.soon() + world.timing.airtimeNanos() + random.nextLong(2 * MILLISECOND);
        node.station.faults().stall(startNanos, random.nextLong(3 * world.cycleNanos()), 0);
      }
      peer.sendAt(world.soon(), id);
      world.pass(world.cycleNanos());
    }
    world.pass(SECOND);
    assertThat(node.heard).hasSizeBetween(packets / 3, packets - 1);
    assertThat(node.faults).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(names = {"HEADER_ERROR", "CRC_ERROR", "NO_CRC"})
  void dropsASpoiltPacketAndHearsTheNext(PacketFault fault) {
    start();
    spoilNextPacket(fault);
    world.send(peer, 1);
    world.send(peer, 2);
    assertThat(node.heard).singleElement().matches(heard -> heard.id() == 2 && heard.isTimed());
  }

  @Test
  void noticesThatTheChipStoppedListening() {
    start();
    node.restartOnFault();
    fallToStandby();
    world.pass(SECOND);
    assertFault("stopped listening");
    world.assertLinked(peer, node);
  }

  /** The preamble would hide a slow change of channel, so it comes at the last moment to lock. */
  @ParameterizedTest
  @ValueSource(ints = {100_000, 2_000_000, 10_000_000})
  void hearsAfterAHopWithinTheTimeThatItStates(int spiHz) {
    SpiLoraWiring wiring = new SpiLoraWiring(new SpiPort(0, 0, spiHz), 21, 18, 16, 13, 12);
    RadioSettings settings = settings(wiring, LoraModulation.DEFAULT);
    start(settings, 17);
    peer.at(world.soon(), () -> peer.radio().tune(OTHER_HZ));
    long firstBitNanos = world.soon() + world.cycleNanos();
    long lockNanos = firstBitNanos + 2 * LoraModulation.DEFAULT.symbolNanos();
    peer.sendAt(firstBitNanos, 1);
    node.at(lockNanos - settings.tuneNanos().orElseThrow(), () -> node.radio().tune(OTHER_HZ));
    world.pass(4 * world.cycleNanos());
    assertThat(node.heardIds()).containsExactly(1);
  }

  @Test
  void keepsAPacketThatCameBetweenTheLastPollAndAHop() {
    start();
    long firstBitNanos = world.soon();
    peer.sendAt(firstBitNanos, 1);
    node.at(
        firstBitNanos,
        () -> {
          node.sleepUntil(firstBitNanos + world.cycleNanos());
          node.radio().tune(OTHER_HZ);
        });
    world.pass(2 * world.cycleNanos() + 10 * MILLISECOND);
    assertThat(node.heard).singleElement().matches(heard -> heard.id() == 1 && heard.isTimed());
    peer.at(world.soon(), () -> peer.radio().tune(OTHER_HZ));
    world.pass(SECOND);
    world.assertLinked(peer, node);
  }

  @Test
  void checksTheChipHoweverOftenItHops() {
    start();
    for (int hop = 0; hop < 20; hop++) {
      long frequencyHz = hop % 2 == 0 ? OTHER_HZ : FREQUENCY_HZ;
      node.at(
          world.simulation.nowNanos() + (hop + 1) * 50L * MILLISECOND,
          () -> {
            if (node.faults.isEmpty()) {
              node.radio().tune(frequencyHz);
              fallToStandby();
            }
          });
    }
    world.pass(SECOND / 2);
    assertFault("stopped listening");
  }

  @Test
  void startSendsNothing() {
    start(settings(ALL_PINS, LoraModulation.DEFAULT), 17);
    assertThat(node.faults).isEmpty();
    assertThat(world.sent).isEmpty();
  }

  @Test
  void chipThatWasResetAfterLoadingIsNotToldToSend() {
    start();
    node.at(
        world.soon(),
        () -> {
          node.load(1);
          node.station.chip().brownOut();
          node.sleepUntil(node.station.nowNanos() + 20 * MILLISECOND);
          assertThatThrownBy(node.radio()::transmit).hasMessageContaining("lost its settings");
          assertThat(isIdle(node.station)).isTrue();
        });
    world.pass(SECOND);
    assertFault("lost its settings");
    assertThat(world.sent).isEmpty();
  }

  @Test
  void brownOutLateInStartIsNotTakenForBadWiring() {
    start();
    node.restartOnFault();
    for (long offsetNanos = 8 * MILLISECOND;
        offsetNanos < 40 * MILLISECOND;
        offsetNanos += 50_000) {
      node.at(world.soon(), node::start);
      world.simulation.at(world.soon() + offsetNanos, node.station.chip()::brownOut);
      world.pass(SECOND);
      world.assertLinked(peer, node);
    }
    assertThat(node.faults).allMatch(fault -> fault.contains("lost its settings"));
  }

  @ParameterizedTest
  @ValueSource(ints = {0x00, 0xFF})
  void namesAMissingChip(int miso) {
    start(
        plain(),
        17,
        station ->
            station.attach(
                PORT, (buffer, length, at, hz) -> Arrays.fill(buffer, 0, length, (byte) miso)));
    assertFault("no SX12", "answers on /dev/spidev0.0", "radio.board");
  }

  @Test
  void namesAChipSelectThatIsOnAPlainGpio() {
    start(plain(), settings(ALL_PINS, LoraModulation.DEFAULT));
    assertFault("no SX12", "radio.cs_pin");
  }

  @Test
  void namesAnNrf24() {
    start(plain(), Nrf24Settings.DEFAULT);
    assertFault("an nRF24L01+ answers on /dev/spidev0.0", "radio.board");
  }

  @Test
  void namesAWrongIrqPinAtTheFirstTransmission() {
    start(
        plain(),
        settings(new SpiLoraWiring(PORT, NONE, 18, 4, NONE, NONE), LoraModulation.DEFAULT));
    assertThat(node.faults).isEmpty();
    world.send(node, 1);
    assertFault("GPIO 16 does not fire", "radio.irq_pin");
  }

  @Test
  void startsAgainWithoutItsResetWire() {
    start(
        plain(),
        settings(new SpiLoraWiring(PORT, NONE, 4, 16, NONE, NONE), LoraModulation.DEFAULT));
    node.at(world.soon(), node::start);
    world.pass(SECOND);
    world.assertLinked(peer, node);
  }

  @ParameterizedTest
  @ValueSource(ints = {-40, -100, -122})
  void reportsTheSignalStrength(int rssiDbm) {
    start();
    int usualDbm = -60;
    world.simulation.air().links().setGainDb(peer.station.index(), rssiDbm - usualDbm);
    world.send(peer, 1);
    assertThat(node.lastRssiDbm).isEqualTo(rssiDbm);
  }

  @Test
  void allocatesNothingWhileSendingAndReceiving() {
    start();
    node.kill();
    SimBoard board = node.station.boot(HostCosts.PI);
    AllocationMeter meter = new AllocationMeter(board);
    Radio radio = plain().open(meter);
    long[] roundBytes = new long[3];
    int[] heard = {0};
    long roundNanos = SECOND;
    long firstNanos = world.soon();
    for (int round = 0; round < roundBytes.length; round++) {
      peer.sendAt(firstNanos + round * roundNanos + roundNanos / 2, round);
    }
    board.run(
        () -> {
          radio.start();
          Reception into = new Reception();
          for (int round = 0; round < roundBytes.length; round++) {
            byte[] packet = RadioNode.payload(100 + round, 17);
            long endNanos = meter.nowNanos() + roundNanos;
            long beforeBytes = meter.driverBytes();
            radio.load(packet, packet.length);
            radio.transmit();
            while (meter.nowNanos() < endNanos) {
              heard[0] += radio.poll(into) ? 1 : 0;
              meter.awaitEvent(radio.pollDeadlineNanos());
            }
            roundBytes[round] = meter.driverBytes() - beforeBytes;
          }
        });
    world.pass(5 * roundNanos);
    assertThat(heard[0]).isEqualTo(roundBytes.length);
    assertThat(roundBytes[roundBytes.length - 1]).isZero();
  }

  final void assertLargestPacketArrives(LoraModulation modulation, int spiHz) {
    SpiLoraWiring wiring = new SpiLoraWiring(new SpiPort(0, 0, spiHz), 21, 18, 16, 13, 12);
    RadioSettings settings = settings(wiring, modulation);
    start(settings, settings.maxPayloadBytes());
    world.send(peer, 1);
    assertThat(node.heardIds()).as("%d bytes", settings.maxPayloadBytes()).containsExactly(1);
  }

  @ParameterizedTest
  @ValueSource(ints = {100_000, 2_000_000})
  void readsTheLargestPacketThatItOffers(int spiHz) {
    assertLargestPacketArrives(new LoraModulation(7, 500_000, 5, 8), spiHz);
    assertThat(plain().maxPayloadBytes()).isEqualTo(255);
  }
}
