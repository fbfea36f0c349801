package org.d3sync.internal.lab.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.d3sync.internal.lab.network.Seeds;
import org.d3sync.internal.lab.traffic.FlowResult;
import org.d3sync.internal.node.MeshState;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.sim.Transmission;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Meshes that hop, judged by the air. */
class HoppingTest {
  private static final String COLLECTION =
"""
[network]
rule = "mesh"
[sim]
topology = "grid:3x3"
nodes = 9
frames = 330
drift_ppm = 50
hop = %s
[[traffic]]
to = 0
reliable = true
bytes = 16
every = "5s"
start = 60
stop = 300
[[event]]
frame = 0
action = "wifi"
channel = 13
share = %s
""";

  private static <T> T play(
      String text, long seed, Consumer<Transmission> listener, Function<VirtualTestbed, T> result) {
    Scenario scenario = Scenario.parse("test", text);
    try (VirtualTestbed bed = new VirtualTestbed(scenario, seed)) {
      bed.observe(listener);
      assertThat(ScenarioRun.play(scenario, bed)).as("seed %d", seed).allMatch(Check::passed);
      return result.apply(bed);
    }
  }

  private static FlowResult flow(VirtualTestbed bed) {
    return bed.network().users().ledger().results().get(0);
  }

  private static NodeStatus status(VirtualTestbed bed, int node) {
    return bed.network().nodes().get(node).monitor().status();
  }

  /** Wi-Fi's channel 13 covers the nRF24's 75 and 76. */
  @Test
  void readingsGetPastWifiOnOneChannelAndTheStatusNamesIt() {
    String hop = "[10, 30, 50, 75]";
    FlowResult clean = play(COLLECTION.formatted(hop, 0), 1, packet -> {}, HoppingTest::flow);

    FlowResult disturbed =
        play(
            COLLECTION.formatted(hop, 0.9),
            1,
            packet -> {},
            bed -> {
              assertThat(status(bed, 4).mesh().channels())
                  .filteredOn(MeshState.Channel::bad)
                  .extracting(MeshState.Channel::frequencyHz)
                  .containsExactly(2_475_000_000L);
              return flow(bed);
            });
    FlowResult fixed = play(COLLECTION.formatted(false, 0.9), 1, packet -> {}, HoppingTest::flow);

    assertThat(disturbed.delivered()).isPositive().isEqualTo(disturbed.offered());
    assertThat(disturbed.latencyP50Nanos()).isLessThan(2 * clean.latencyP50Nanos());
    assertThat(fixed.delivered()).isLessThan(fixed.offered() / 2);
  }

  @ParameterizedTest
  @CsvSource({
    "nrf24, WORLD, false",
    "nrf24, WORLD, true",
    "sx127x, EU868, false",
    "sx126x, EU868, true"
  })
  void twoMeshesThatMeetBecomeOne(String radio, String region, boolean secure) {
    String text =
"""
[network]
rule = "mesh"
[sim]
radio = "%s"
%s
secure = %s
hop = true
topology = "line"
nodes = 4
frames = 260
drift_ppm = 50
[[event]]
frame = 0
action = "cut"
nodes = [1]
to = [2]
[[event]]
frame = 7.37
action = "start"
nodes = [2, 3]
[[event]]
frame = 90
action = "link"
nodes = [1]
to = [2]
[[expect]]
from = 90
settled_within = 150
"""
            .formatted(radio, radio.equals("nrf24") ? "" : "region = '" + region + "'", secure);
    Seeds.map(
        1,
        2,
        seed ->
            play(
                text,
                seed,
                packet -> {},
                bed -> assertThat(status(bed, 0).mesh().conflicts()).hasSize(2)));
  }

  private static List<Transmission> saturate() {
    List<Transmission> packets = new ArrayList<>();
    String text =
"""
[network]
rule = "mesh"
slots = 12
[radio]
board = "adafruit-rfm9x"
region = "US915"
bandwidth_khz = 125
hop = true
[sim]
nodes = 2
frames = 150
[[traffic]]
from = [0]
to = 1
bytes = 200
every = "saturated"
""";
    play(text, 1, packets::add, bed -> assertThat(flow(bed).delivered()).isGreaterThan(20));
    return packets.stream().filter(packet -> packet.sender() == 0).toList();
  }

  /** Returns the most time that packets take in any period that begins with one of them. */
  private static long busiestNanos(List<Transmission> packets, long periodNanos) {
    return packets.stream()
        .mapToLong(
            first ->
                packets.stream()
                    .filter(each -> each.startNanos() >= first.startNanos())
                    .mapToLong(
                        each ->
                            Math.max(
                                0,
                                Math.min(each.endNanos(), first.startNanos() + periodNanos)
                                    - each.startNanos()))
                    .sum())
        .max()
        .orElseThrow();
  }

  @Test
  void aSaturatedNodeKeepsTheDwellTimeOfUs915() {
    Map<Long, List<Transmission>> byChannel =
        saturate().stream().collect(Collectors.groupingBy(Transmission::frequencyHz));

    assertThat(byChannel).hasSize(8);
    assertThat(byChannel.values())
        .allSatisfy(
            packets ->
                assertThat(busiestNanos(packets, 8 * 400_000_000L))
                    .isBetween(200_000_000L, 400_000_000L));
  }

  @Test
  void noUpkeepOfTheRadioCostsAHello() {
    String text =
        "[network]\nrule = '%s'\nslots = 600\nslot = '250ms'\n[sim]\nradio = 'sx126x'\nnodes = 2\nsecure = true\nframes = 40\n[[expect]]\nsettled_within = 25\nalarm = false\n";
    for (String rule : List.of("d3sync", "mesh")) {
      play(
          text.formatted(rule),
          1,
          packet -> {},
          bed -> assertThat(status(bed, 0).neighbours()).hasSize(1));
    }
  }
}
