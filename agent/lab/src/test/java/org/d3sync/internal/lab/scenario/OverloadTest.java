package org.d3sync.internal.lab.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.d3sync.internal.lab.scenario.Played.fates;
import static org.d3sync.internal.lab.scenario.Played.flows;
import static org.d3sync.internal.lab.scenario.Played.mesh;
import static org.d3sync.internal.lab.scenario.Played.play;
import static org.d3sync.internal.lab.scenario.Played.status;
import static org.d3sync.internal.lab.scenario.Played.tableOf;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.d3sync.internal.lab.traffic.FlowResult;
import org.d3sync.internal.mac.ring.UpdateRule;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A sender that is offered more than the air carries. */
class OverloadTest {
  private static final String SLOW_PAIR =
      """
      [sim]
      radio = "sx127x"
      region = "EU868"
      nodes = 2
      frames = 3000
      [network]
      slots = 8
      slot = "100ms"
      [[traffic]]
      from = [1]
      to = 0
      reliable = true
      bytes = 100
      stop = 60
      """;

  @Test
  void itSaysSoUntilItsBacklogHasGoneAndLosesNothing() {
    Scenario scenario = Scenario.parse("test", SLOW_PAIR + "every = \"500ms\"\n");
    try (VirtualTestbed bed = new VirtualTestbed(scenario, 1, UpdateRule::of)) {
      bed.runTo(140);
      assertThat(bed.report(1).alarm()).isNull();
      bed.runTo(200);
      assertThat(bed.report(1).alarm()).contains("waiting for 150 frames", "Send less");
      assertThat(bed.report(0).alarm()).isNull();
      bed.runTo(3000);
      assertThat(bed.report(1).alarm()).isNull();
      assertThat(bed.ledger().results())
          .singleElement()
          .satisfies(flow -> assertThat(flow.delivered()).isPositive().isEqualTo(flow.offered()));
    }
  }

  @Test
  void messagesThatWaitForAirtimeDoNotFail() {
    Scenario scenario = Scenario.load(Path.of("src/test/resources/storms/overloaded-sender.toml"));
    try (VirtualTestbed bed = new VirtualTestbed(scenario, scenario.seed(), UpdateRule::of)) {
      ScenarioRun.play(scenario, bed);

      assertThat(fates(bed)).containsKey("delivered").doesNotContainKeys("no_answer", "no_route");
    }
  }

  @Test
  void twoFloodsRoundLoopsKeepFlowingAndHoldUpNoReliableMessage() {
    play(
        1,
        mesh("grid:3x3", 9, 170)
            + tableOf(
                "traffic", "from = [2, 4]; bytes = 100; every = '75ms'; start = 40; stop = 120")
            + tableOf(
                "traffic",
                "from = [8]; to = 0; reliable = true; every = '3s'; start = 30; stop = 160")
            + tableOf("expect", "from = 40; max_wait = 3"),
        bed -> {
          assertThat(fates(bed)).doesNotContainKey("waiting");
          assertThat(flows(bed).get(2).fates()).containsOnlyKeys("delivered");
          assertThat(flows(bed).subList(0, 2))
              .allSatisfy(
                  flood ->
                      assertThat(flood.delivered())
                          .isEqualTo(8 * flood.fates().get("sent"))
                          .isGreaterThan(2000));
        });
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.1})
  void saturatedUploadsWaitForARelaysAirtimeAndShareIt(double loss) {
    play(
        2,
        "[radio]\nboard = 'waveshare-sx1262-lorawan'\nregion = 'EU868'\nspreading_factor = 7\n"
            + mesh("line", 4, 1500).replace("[sim]", "slots = 30\nslot = '160ms'\n[sim]")
            + "loss = %s\n".formatted(loss)
            + tableOf(
                "traffic",
                "to = 0; bytes = 2048; every = 'saturated'; reliable = true; start = 50"),
        bed -> {
          assertThat(fates(bed)).containsOnlyKeys("delivered", "waiting");
          assertThat(flows(bed)).allSatisfy(flow -> assertThat(flow.delivered()).isGreaterThan(15));
        });
  }

  @Test
  void anOverloadedMeshWithTooFewSlotsNamesTheNumberToSet() {
    play(
        1,
        mesh("star", 9, 120).replace("[sim]", "slots = 12\n[sim]")
            + tableOf("traffic", "to = 0; bytes = 200; every = '20ms'; start = 60"),
        bed ->
            assertThat(status(bed, 3).alarm())
                .contains("9 nodes within two hops share 12", "network.slots = 27"));
  }

  /** What arrived in the second half of a load, and the light flow's median. */
  private record Carried(long deliveries, long lightMedianNanos) {}

  /** The first period is about what the grid can carry, and the last a tenth of that. */
  @ParameterizedTest
  @CsvSource({"hops = 64, 1500, 200", "to = 0, 350, 200", "to = 0; reliable = true, 400, 300"})
  @Tag("soak")
  void tenTimesTheLoadDeliversNoLessAndLeavesNoBacklog(String kind, int periodMillis, int frames) {
    long idleNanos = carry(kind, 1_000_000, frames).lightMedianNanos;
    List<Carried> loads =
        IntStream.of(1, 3, 10)
            .mapToObj(factor -> carry(kind, periodMillis / factor, frames))
            .toList();
    long peak = loads.stream().mapToLong(Carried::deliveries).max().orElseThrow();
    System.out.println(kind + ": idle " + idleNanos + " ns, " + loads);

    assertThat(loads)
        .allSatisfy(load -> assertThat(load.lightMedianNanos).isLessThan(5 * idleNanos));
    assertThat(loads.subList(1, 3))
        .allSatisfy(load -> assertThat(load.deliveries).isGreaterThan(8 * peak / 10));
  }

  private static Carried carry(String kind, int periodMillis, int loadFrames) {
    int stop = 50 + loadFrames;
    String times = "; start = 50; stop = " + stop;
    Scenario scenario =
        Scenario.parse(
            "test",
            mesh("grid:5x5", 25, stop + 50)
                + tableOf(
                    "traffic",
                    "from = [24]; to = 0; port = 1; reliable = true; every = '2s'" + times)
                + tableOf(
                    "traffic", kind + "; bytes = 100; every = '" + periodMillis + "ms'" + times));
    try (VirtualTestbed bed = new VirtualTestbed(scenario, 1, UpdateRule::of)) {
      bed.runTo(stop - loadFrames / 2.0);
      long before = flows(bed).stream().mapToLong(FlowResult::delivered).sum();
      bed.runTo(stop);
      long deliveries = flows(bed).stream().mapToLong(FlowResult::delivered).sum() - before;
      bed.runTo(stop + 50);

      assertThat(fates(bed)).as("every %d ms", periodMillis).doesNotContainKey("waiting");
      assertThat(IntStream.range(0, 25).map(node -> status(bed, node).mesh().relayQueue()))
          .containsOnly(0);
      assertThat(flows(bed).get(0).fates()).containsOnlyKeys("delivered");
      assertThat(bed.violations()).isEmpty();
      return new Carried(deliveries, flows(bed).get(0).latencyP50Nanos());
    }
  }
}
