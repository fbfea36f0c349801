package org.d3sync.internal.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.d3sync.internal.sim.ReceptionOutcome.CAPTURED;
import static org.d3sync.internal.sim.ReceptionOutcome.CLEAR;
import static org.d3sync.internal.sim.ReceptionOutcome.LOST;
import static org.d3sync.internal.sim.ReceptionOutcome.SPOILT;
import static org.d3sync.internal.sim.ReceptionOutcome.SPOILT_FROM_AFAR;

import java.util.ArrayList;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.hal.lora.LoraModulation;
import org.d3sync.internal.hal.sx126x.Sx126xSettings;
import org.d3sync.internal.sim.physics.LinkBudget;
import org.d3sync.internal.sim.physics.PathLoss;
import org.d3sync.internal.sim.physics.Position;
import org.d3sync.internal.sim.physics.Site;
import org.d3sync.internal.sim.physics.Terrain;
import org.d3sync.internal.sim.wiring.LinkBudgets;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The air between positions, against sums worked by hand. Station 0 is the receiver. */
class PhysicalAirTest {
  private static final long MHZ = 1_000_000;
  private static final long PACKET_NANOS = 320_000;
  private static final Signal LORA = new Signal(868 * MHZ, 125_000, "lora");

  /** An SX1262 at SF7 and 14 dBm, with antennas that add nothing. */
  private static final LinkBudget SF7 = new LinkBudget(868 * MHZ, 14, 0, -124, 6);

  /** At 868 MHz the first metre takes 31.2 dB, so a packet arrives at -17.2 - 30 log10(d) dBm. */
  private static final PathLoss PLAIN = new PathLoss(3, false, 0, 0);

  private final Simulation simulation = new Simulation(1, 0, PACKET_NANOS);
  private final Links links = simulation.air().links();
  private final List<Station> stations = new ArrayList<>();
  private final Map<Integer, List<ReceptionOutcome>> outcomesBySender = new HashMap<>();
  private final List<Integer> strengthsDbm = new ArrayList<>();

  private void place(PathLoss pathLoss, LinkBudget budget, double... sendersMetres) {
    List<Position> positions = new ArrayList<>(List.of(new Position(0, 0, 0)));
    DoubleStream.of(sendersMetres).forEach(metres -> positions.add(new Position(metres, 0, 0)));
    links.setSite(new Site(positions, budget, pathLoss, 1), List.of(budget.frequencyHz()));
    positions.forEach(position -> stations.add(simulation.addStation()));
    stations
        .get(0)
        .antenna()
        .connect((signal, payload, startNanos, rssiDbm) -> strengthsDbm.add(rssiDbm));
    simulation
        .air()
        .observe(
            packet ->
                IntStream.range(0, packet.receptions())
                    .filter(i -> packet.receiver(i) == 0)
                    .forEach(i -> outcomesOf(packet.sender()).add(packet.outcome(i))));
  }

  private List<ReceptionOutcome> outcomesOf(int sender) {
    return outcomesBySender.computeIfAbsent(sender, key -> new ArrayList<>());
  }

  private void send(int sender, Signal signal, long afterNanos, long airtimeNanos) {
    simulation.at(
        simulation.nowNanos() + afterNanos,
        () -> stations.get(sender).antenna().transmit(signal, new byte[1], airtimeNanos));
  }

  private void sendTogether(Signal signal, int... senders) {
    IntStream.of(senders).forEach(sender -> send(sender, signal, 0, PACKET_NANOS));
    simulation.runChipsUntil(simulation.nowNanos() + 10_000_000);
  }

  /** Returns the share of a sender's packets that the receiver gets. */
  private double shareReceived(int sender, Signal signal, int packets) {
    outcomesOf(sender).clear();
    IntStream.range(0, packets).forEach(i -> sendTogether(signal, sender));
    return Collections.frequency(outcomesOf(sender), CLEAR) / (double) packets;
  }

  /**
   * 14 dBm, two antennas of 2.15 dBi and a sensitivity of -124 or -137 dBm allow a loss of 142.3 or
   * 155.3 dB. Of that, 31.22 go in the first metre at 868 MHz, so the range is 10^(111.08 / 10n) or
   * 10^(124.08 / 10n) m. Over open ground the loss is 40 log10(d) - 7.04 dB.
   */
  @ParameterizedTest
  @CsvSource({
    "OPEN, 7, 5414", "OPEN, 12, 11442", "RURAL, 7, 2323", "RURAL, 12, 5755",
    "TOWN, 7, 900", "TOWN, 12, 1995", "INDOOR, 7, 5043", "INDOOR, 12, 13677"
  })
  void theRangeIsWhereTheLossMeetsTheBudget(Terrain terrain, int spreadingFactor, double metres) {
    RadioSettings radio =
        new Sx126xSettings(
            SpiLoraBoards.PLAIN,
            SpiLoraBoards.CRYSTAL,
            868 * MHZ,
            14,
            new LoraModulation(spreadingFactor, 125_000, 5, 8));
    LinkBudget budget = LinkBudgets.of(radio, 2.15).orElseThrow();
    PathLoss mean =
        new PathLoss(terrain.pathLoss().exponent(), terrain.pathLoss().reflectsOffGround(), 0, 0);
    place(mean, budget, 0.995 * metres, 1.005 * metres);
    assertThat(shareReceived(1, LORA, 1)).isOne();
    assertThat(shareReceived(2, LORA, 1)).isZero();
    assertThat(budget.rangeMetres(mean)).isCloseTo(metres, within(0.005 * metres));
  }

  /**
   * 100, 150 and 170 m give -77.2, -82.5 and -84.1 dBm: 5.3 and 6.9 dB apart, where 6 are needed.
   */
  @Test
  void aPacketSurvivesAnotherThatIsWeakerByTheCaptureRatio() {
    place(PLAIN, SF7, 100, -150, -170);
    sendTogether(LORA, 1, 3);
    sendTogether(LORA, 1, 2);
    assertThat(outcomesOf(1)).containsExactly(CAPTURED, SPOILT);
    assertThat(outcomesOf(3)).containsExactly(SPOILT);
    assertThat(strengthsDbm).containsExactly(-77);
  }

  /**
   * 2,300 m give -118.1 dBm, which is 3.9 times the sensitivity. 4,500 m give -126.8 dBm, which is
   * 0.52 times it, and so cannot be heard. A packet needs 1 + 4 × 0.52 = 3.1 against one of those,
   * and 5.2 against two.
   */
  @Test
  void twoSendersTooWeakToBeHeardSpoilAPacketThatNeitherWouldAlone() {
    place(PLAIN, SF7, 2300, -4500, 4500);
    sendTogether(LORA, 1, 2);
    sendTogether(LORA, 1, 3);
    sendTogether(LORA, 1, 2, 3);
    assertThat(outcomesOf(1)).containsExactly(CAPTURED, CAPTURED, SPOILT_FROM_AFAR);
    assertThat(outcomesOf(2)).isEmpty();
  }

  @Test
  void sendersAddUpOnlyWhileBothAreOnTheAirAndOnTheChannel() {
    place(PLAIN, SF7, 2300, -4500, 4500);
    send(1, LORA, 0, 3 * PACKET_NANOS);
    send(2, LORA, 0, PACKET_NANOS);
    send(3, LORA, PACKET_NANOS, PACKET_NANOS);
    sendTogether(LORA);
    send(3, new Signal(869 * MHZ, 125_000, "lora"), 0, PACKET_NANOS);
    sendTogether(LORA, 1, 2);
    assertThat(outcomesOf(1)).containsExactly(CAPTURED, CAPTURED);
  }

  @Test
  void shadowingIsTheSameBothWaysAndHasTheTerrainsDeviation() {
    Site site =
        new Site(
            Collections.nCopies(80, new Position(0, 0, 0)), SF7, new PathLoss(3, false, 6, 0), 1);
    double sumOfSquares = 0;
    for (int from = 0; from < 80; from++) {
      for (int to = 0; to < from; to++) {
        assertThat(site.meanRssiDbm(from, to)).isEqualTo(site.meanRssiDbm(to, from));
        sumOfSquares += Math.pow(site.meanRssiDbm(from, to) + 17.22, 2);
      }
    }
    assertThat(Math.sqrt(sumOfSquares / (80 * 79 / 2.0))).isCloseTo(6, within(0.3));
  }

  /** At the range, a frequency's own fading decides how much arrives, and the mean is a half. */
  @Test
  void eachFrequencyFadesByItself() {
    PathLoss fading = new PathLoss(3, false, 0, 4);
    place(fading, SF7, SF7.rangeMetres(fading));
    DoubleSummaryStatistics shares =
        LongStream.range(0, 100)
            .mapToDouble(
                channel ->
                    shareReceived(
                        1, new Signal(863 * MHZ + channel * 200_000, 125_000, "lora"), 50))
            .summaryStatistics();
    assertThat(shares.getAverage()).isCloseTo(0.5, within(0.08));
    assertThat(shares.getMin()).isLessThan(0.1);
    assertThat(shares.getMax()).isGreaterThan(0.9);
    assertThat(shareReceived(1, LORA, 1000)).isCloseTo(links.from(1).get(0).pdr(), within(0.05));
  }

  @Test
  void aStationThatMovesOrGainsFindsOtherLinks() {
    place(PLAIN, SF7, 4500);
    assertThat(links.topology().links()).isEmpty();
    links.setGainDb(1, 3);
    assertThat(shareReceived(1, LORA, 1)).isOne();
    links.mend(1);
    assertThat(shareReceived(1, LORA, 1)).isZero();
    links.site().orElseThrow().move(1, new Position(0, 60, 80));
    links.resurvey(List.of(1));
    assertThat(shareReceived(1, LORA, 1)).isOne();
    assertThat(strengthsDbm).endsWith(-77);
  }

  /** A packet of 320 µs lies in one piece of 1,537 µs 79 % of the time, and else in two. */
  @Test
  void wifiTakesItsOwnChannelsInBursts() {
    place(PLAIN, SF7, 10);
    links.setWifi(List.of(0), 6, 0.5);
    assertThat(shareReceived(1, new Signal(2437 * MHZ, 1_000_000, "nrf24"), 3000))
        .isCloseTo(0.79 * 0.5 + 0.21 * 0.25, within(0.03));
    assertThat(outcomesOf(1)).containsOnly(CLEAR, LOST);
    assertThat(shareReceived(1, new Signal(2448 * MHZ, 1_000_000, "nrf24"), 50)).isLessThan(1);
    assertThat(shareReceived(1, new Signal(2450 * MHZ, 1_000_000, "nrf24"), 50)).isOne();
    links.setWifi(List.of(0), 6, 0);
    assertThat(shareReceived(1, new Signal(2437 * MHZ, 1_000_000, "nrf24"), 50)).isOne();
  }

  @Test
  void aMeasuredLinkFollowsTheNearestChannel() {
    NavigableMap<Long, RadioLink.Quality> channels = new TreeMap<>();
    channels.put(2405 * MHZ, new RadioLink.Quality(1, OptionalDouble.of(-150)));
    channels.put(2410 * MHZ, new RadioLink.Quality(0, OptionalDouble.empty()));
    RadioLink link = new RadioLink(1, 0, 0.5, OptionalDouble.empty(), channels);
    assertThat(link.qualityAt(2407 * MHZ).pdr()).isOne();
    assertThat(link.qualityAt(2408 * MHZ).pdr()).isZero();
    assertThat(link.qualityAt(868 * MHZ).pdr()).isEqualTo(0.5);
    assertThat(link.on(List.of(2410 * MHZ))).isEmpty();
  }
}
