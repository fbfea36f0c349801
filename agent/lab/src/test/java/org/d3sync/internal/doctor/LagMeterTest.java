package org.d3sync.internal.doctor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.hal.Board;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.hal.RadioTiming;
import org.d3sync.internal.sim.SimBoard;
import org.d3sync.internal.sim.Station;
import org.d3sync.internal.sim.Transmission;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LagMeterTest {
  private static final long MILLISECOND_NANOS = 1_000_000;

  private Surgery surgery;

  @BeforeEach
  void open(@TempDir Path folder) {
    surgery = new Surgery(folder);
  }

  @AfterEach
  void close() {
    surgery.close();
  }

  private static LagMeter meter(NodeConfig node) {
    return new LagMeter(node.radio(), TransmitPolicy.within(node.airtime()), text -> {});
  }

  private LagResult measure(NodeConfig asking, NodeConfig answering) {
    AtomicReference<LagResult> result = new AtomicReference<>();
    Station far = surgery.fitted(answering);
    far.crystal().setDriftPpm(100, surgery.simulation.nowNanos());
    SimBoard responder = surgery.start(far, board -> meter(answering).respond(board));
    surgery.finish(
        surgery.start(
            surgery.fitted(asking),
            board -> result.set(meter(asking).measure(board, 12, new SplittableRandom(1)))));
    surgery.finish(responder);
    return result.get();
  }

  @ParameterizedTest
  @ValueSource(strings = {"rylr998", "rylr896", "e22-900t22", "e32-868t20"})
  void findsTheLagAndItsSettingRemovesTheError(String board) {
    NodeConfig node = surgery.node(board);
    LagResult first = measure(node, node);
    Transmission packet = surgery.sent.get(0);
    long airtimeErrorNanos = packet.endNanos() - packet.startNanos() - assumedAirtimeNanos(node);
    assertThat(first.samplesNanos()).hasSize(12);
    assertThat(first.errorNanos())
        .isCloseTo(20 * MILLISECOND_NANOS + airtimeErrorNanos, within(2 * MILLISECOND_NANOS));
    assertThat(first.spreadNanos()).isBetween(MILLISECOND_NANOS / 2, 5 * MILLISECOND_NANOS);
    assertKeptTo(node.airtime().dutyShare());

    NodeConfig tuned = surgery.node(board, "lag = '" + Durations.format(first.lagNanos()) + "'");
    assertThat(measure(tuned, tuned).errorNanos()).isCloseTo(0, within(2 * MILLISECOND_NANOS));
  }

  @Test
  void neitherTheNodesSettingsNorLossesMoveTheResult() {
    surgery.simulation.air().links().setLoss(0.2);
    NodeConfig node = surgery.node("rylr998", "lag = '-15ms'");
    LagResult result =
        measure(node, surgery.node("rylr998", "lag = '70ms'", "[network]", "slot = '1s'"));
    assertThat(result.questions()).isGreaterThan(result.samplesNanos().size());
    assertThat(result.lagNanos()).isCloseTo(40 * MILLISECOND_NANOS, within(2 * MILLISECOND_NANOS));
    assertKeptTo(node.airtime().dutyShare());
  }

  @Test
  void eachSideGivesUpAloneAndNamesTheOther() {
    NodeConfig node = surgery.node("rylr998");
    Station station = surgery.fitted(node);
    List<Throwable> faults = new ArrayList<>();
    for (Consumer<Board> side :
        List.<Consumer<Board>>of(
            board -> meter(node).measure(board, 12, new SplittableRandom(1)),
            board -> meter(node).respond(board))) {
      surgery.finish(
          surgery.start(station, board -> faults.add(catchThrowable(() -> side.accept(board)))));
    }
    assertThat(faults.get(0)).hasMessageContainingAll("0 of 6", "--lag-responder");
    assertThat(faults.get(1)).hasMessageContaining("--measure-lag");
  }

  @Test
  void refusesWithoutARegion() {
    RadioSettings radio = surgery.node("rylr998").radio();
    assertThatThrownBy(() -> new LagMeter(radio, TransmitPolicy.withoutRegion(radio), text -> {}))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("region");
  }

  /** Ebyte's airtime is a guess below the bound, by the uncertainty that an RYLR does not have. */
  private long assumedAirtimeNanos(NodeConfig node) {
    RadioTiming timing = node.budget().beacon();
    long lagUncertaintyNanos = surgery.node("rylr998").budget().beacon().uncertaintyNanos();
    return timing.airtimeNanos() - (timing.uncertaintyNanos() - lagUncertaintyNanos);
  }

  private void assertKeptTo(double share) {
    assertThat(share).isLessThan(1);
    Map<Integer, Long> lastEndNanos = new HashMap<>();
    for (Transmission packet : surgery.sent) {
      long periodNanos = packet.endNanos() - lastEndNanos.getOrDefault(packet.sender(), 0L);
      assertThat(share * (double) periodNanos)
          .isGreaterThan((double) (packet.endNanos() - packet.startNanos()));
      lastEndNanos.put(packet.sender(), packet.endNanos());
    }
  }
}
