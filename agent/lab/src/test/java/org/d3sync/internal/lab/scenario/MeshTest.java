package org.d3sync.internal.lab.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.d3sync.internal.lab.scenario.Played.play;
import static org.d3sync.internal.lab.scenario.Played.status;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.d3sync.internal.lab.network.Seeds;
import org.d3sync.internal.lab.network.SimNode;
import org.d3sync.internal.lab.network.Tally;
import org.d3sync.internal.lab.traffic.FlowResult;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.mac.ring.UpdateRule;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.node.RouteState;
import org.d3sync.internal.report.Counter;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The mesh's schedule and its relaying, on the unkind cases. */
class MeshTest {
  private static String mesh(String topology, int nodes, int frames, String more) {
    return
"""
[network]
rule = "mesh"
[sim]
radio = "ideal"
topology = "%s"
nodes = %d
frames = %d
drift_ppm = 50
jitter = "50us"
"""
            .formatted(topology, nodes, frames)
        + more;
  }

  private static String event(double frame, String action, String keys) {
    return "[[event]]\nframe = " + frame + "\naction = \"" + action + "\"\n" + keys + "\n";
  }

  private static List<FlowResult> flows(VirtualTestbed bed) {
    return bed.network().users().ledger().results();
  }

  @ParameterizedTest
  @CsvSource({"nrf24,", "sx127x,EU868", "sx126x,EU868", "rylr,EU868", "e22,EU868", "e32,EU868"})
  void aLineOfSixSettlesOnEveryRadio(String radio, String region) {
    String text =
        mesh(
            "line",
            6,
            120,
            (region == null ? "" : "region = \"" + region + "\"\n")
                + "loss = 0.1\n[[expect]]\nsettled_within = 100\nalarm = false\n");
    play(
        2,
        text.replace("ideal", radio),
        bed -> assertThat(status(bed, 2).mesh().conflicts()).hasSize(4));
  }

  /** Weights that follow the load keep the firings moving while the news of them is being lost. */
  @Test
  @Tag("soak")
  void noPatternOfLossShorterThanTheTimeoutsMakesWindowsOverlap() {
    Seeds.map(
        1,
        30,
        seed -> {
          SplittableRandom random = new SplittableRandom(seed);
          StringBuilder text = new StringBuilder("weights = \"auto\"\n");
          for (int frame = 60; frame < 260; frame += 20) {
            int node = random.nextInt(12);
            text.append(
                "[[traffic]]\nfrom = [%d]\nto = %d\nevery = \"4ms\"\nstart = %d\nstop = %d\n"
                    .formatted(node, node ^ 1, frame, frame + 6));
            for (int link = 0; link < 3; link++) {
              text.append(
                  event(
                      frame + random.nextInt(4),
                      "loss",
                      "nodes = [%d]\nloss = %s"
                          .formatted(random.nextInt(12), link == 0 ? 1 : 0.6)));
            }
            text.append(event(frame + 14, "mend", ""));
          }
          Scenario scenario = Scenario.parse("test", mesh("grid:4x3", 12, 260, text.toString()));
          try (VirtualTestbed bed = new VirtualTestbed(scenario, seed, UpdateRule::of)) {
            Tally tally = bed.tally(60, 260);
            ScenarioRun.play(scenario, bed);
            assertThat(tally.spoilt()).isZero();
          }
          return seed;
        });
  }

  @Test
  void tooFewSlotsGiveSilentNodesWithAnAlarmAndNoCollisions() {
    play(
        5,
        mesh("star", 9, 700, "[[expect]]\nfrom = 500\nmax_collisions = 0\n")
            .replace("[sim]", "slots = 6\n[sim]"),
        bed -> {
          List<NodeStatus> silent =
              IntStream.range(0, 9)
                  .mapToObj(node -> status(bed, node))
                  .filter(each -> each.phase() == Phase.FULL)
                  .toList();
          assertThat(silent)
              .hasSizeBetween(3, 5)
              .allMatch(each -> each.alarm().contains("network.slots"));
        });
  }

  @Test
  void theLongestFrameHoldsUnderDrift() {
    play(
        2,
        mesh(
                "loop",
                12,
                700,
                "loss = 0.1\n[[expect]]\nfrom = 400\nmax_collisions = 0\nmin_tdm = 0.99\n")
            .replace("[sim]", "slots = 1200\n[sim]")
            .replace("drift_ppm = 50", "drift_ppm = 100"),
        bed -> {});
  }

  /** A link that loses everything only disturbs. Nodes three hops apart may share cells. */
  @Test
  void readingsArriveAlthoughSendersDisturbTwiceAsFarAsTheyReach() {
    StringBuilder far = new StringBuilder();
    for (int node = 0; node + 2 < 8; node++) {
      far.append(
          event(0, "loss", "nodes = [%d]\nheard_by = [%d]\nloss = 1.0".formatted(node, node + 2)));
      far.append(
          event(0, "loss", "nodes = [%d]\nheard_by = [%d]\nloss = 1.0".formatted(node + 2, node)));
    }
    play(
        5,
        mesh(
            "line",
            8,
            400,
            far
                + "[[traffic]]\nto = 0\nreliable = true\nevery = \"5s\"\nstart = 100\nstop = 300\n[[expect]]\nmin_delivery = 1.0\n"),
        bed -> assertThat(status(bed, 3).neighbours()).hasSize(2));
  }

  @Test
  void aHubWithMoreNeighboursThanItsTableSaysSo() {
    play(
        1,
        mesh("star", 70, 60, "").replace("[sim]", "slots = 400\n[sim]"),
        bed -> assertThat(status(bed, 0).alarm()).contains("more than 64 neighbours"));
  }

  @Test
  void everyOrderOfFiringsComesToRest() {
    play(
        20,
        mesh("line", 15, 400, "").replace("[sim]", "slots = 34\n[sim]"),
        bed -> {
          List<Integer> positions = positions(bed);
          bed.runTo(500);
          assertThat(positions(bed)).isEqualTo(positions);
        });
  }

  private static List<Integer> positions(VirtualTestbed bed) {
    return IntStream.range(0, bed.network().nodes().size())
        .mapToObj(node -> status(bed, node).mesh().position())
        .toList();
  }

  @Test
  void aNodeLearnsThatARestartedNeighbourNoLongerHearsIt() {
    play(
        5,
        mesh(
            "line",
            3,
            250,
            event(100, "cut", "nodes = [0]\nto = [1]\none_way = true")
                + event(100, "restart", "nodes = [1]")),
        bed -> assertThat(status(bed, 0).alarm()).contains("no neighbour hears it"));
  }

  @Test
  void sharesFollowWeights() {
    play(
        3,
        mesh("star", 5, 160, "weights = [4, 1, 1, 1, 1]\nloss = 0.1\n")
            .replace("[sim]", "slots = 120\n[sim]"),
        bed -> {
          assertThat(status(bed, 0).mesh().windowSlots()).isBetween(51, 69);
          assertThat(status(bed, 3).mesh().windowSlots()).isBetween(13, 17);
        });
  }

  @Test
  void twoMeshesWithOtherNumbersMerge() {
    play(
        10,
        mesh(
            "line",
            6,
            200,
            event(0, "cut", "nodes = [2]\nto = [3]")
                + event(7.37, "start", "nodes = [3, 4, 5]")
                + event(60, "link", "nodes = [2]\nto = [3]")
                + "[[expect]]\nfrom = 60\nsettled_within = 80\n"),
        bed -> {});
  }

  @Test
  void reliableMessagesOutliveTheRestartOfARelayAndOfTheReceiver() {
    play(
        10,
        mesh(
            "line",
            5,
            700,
            "loss = 0.2\n"
                + event(100.5, "restart", "nodes = [2]")
                + event(400, "restart", "nodes = [0]")
                + "[[traffic]]\nfrom = [4]\nto = 0\nreliable = true\nbytes = 300\nevery = \"1s\"\nstart = 30\nstop = 200\n"
                + "[[traffic]]\nfrom = [4]\nto = 0\nreliable = true\nevery = \"3s\"\nstart = 460\nstop = 550\n"),
        bed ->
            assertThat(flows(bed))
                .allSatisfy(
                    flow -> assertThat(flow.delivered()).isPositive().isEqualTo(flow.offered())));
  }

  @Test
  void aBroadcastReachesEveryNodeOnceWithFewRepeats() {
    play(
        5,
        mesh(
                "field",
                20,
                260,
                "loss = 0.1\n[[traffic]]\nfrom = [3]\nbytes = 60\nevery = \"3s\"\nstart = 100\nstop = 200\n")
            .replace("[sim]", "slots = 100\n[sim]"),
        bed -> {
          FlowResult flow = flows(bed).get(0);
          assertThat(flow.delivered()).isEqualTo(19 * flow.offered());
          long relayed =
              IntStream.range(0, 20)
                  .mapToLong(node -> status(bed, node).counters().get(Counter.MESSAGES_RELAYED))
                  .sum();
          assertThat(relayed).isLessThan(19 * flow.offered());
        });
  }

  @Test
  void aRouteTakesTwoGoodLinksOverAWeakOneAndMendsWhenItsRelayDies() {
    String text =
        mesh(
            "loop",
            6,
            400,
            event(0, "link", "nodes = [0]\nto = [2]\npdr = 0.35")
                + "[[traffic]]\nfrom = [2]\nto = 0\nreliable = true\nevery = \"2s\"\nstart = 150\nstop = 340\n");
    play(
        5,
        text,
        bed ->
            assertThat(status(bed, 2).routes())
                .singleElement()
                .extracting(RouteState::via)
                .isEqualTo(SimNode.idOf(1)));
    play(
        5,
        text + event(220, "kill", "nodes = [1]") + "[[expect]]\nmin_delivery = 1.0\n",
        bed -> {});
  }

  @Test
  void aSenderIsToldWhenNoRouteTurnsUp() {
    play(
        2,
        mesh(
            "line",
            4,
            200,
            event(0, "cut", "nodes = [0]")
                + "[[traffic]]\nfrom = [3]\nto = 0\nreliable = true\nevery = \"600ms\"\nstart = 40\nstop = 43\n"),
        bed -> assertThat(flows(bed).get(0).failed()).isEqualTo(3));
  }

  @Test
  void aRelayIsFairBetweenAFloodAndATrickle() {
    play(
        3,
        mesh(
            "line",
            4,
            160,
"""
[[traffic]]
from = [3]
to = 0
bytes = 2048
every = "saturated"
start = 30
[[traffic]]
from = [2]
to = 0
reliable = true
every = "3s"
start = 60
stop = 130
"""),
        bed -> {
          assertThat(flows(bed).get(0).delivered()).isGreaterThan(100);
          assertThat(flows(bed).get(1).delivered()).isEqualTo(flows(bed).get(1).offered());
          assertThat(flows(bed).get(1).latencyP50Nanos()).isLessThan(4 * 600_000_000L);
        });
  }
}
