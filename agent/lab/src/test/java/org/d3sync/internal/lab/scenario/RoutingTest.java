package org.d3sync.internal.lab.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.d3sync.internal.lab.scenario.Played.fates;
import static org.d3sync.internal.lab.scenario.Played.flows;
import static org.d3sync.internal.lab.scenario.Played.mesh;
import static org.d3sync.internal.lab.scenario.Played.play;
import static org.d3sync.internal.lab.scenario.Played.status;
import static org.d3sync.internal.lab.scenario.Played.tableOf;

import java.util.List;
import java.util.stream.IntStream;
import org.d3sync.internal.report.Counter;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Messages arrive on long ways, among many nodes, past dead ones and on the move. */
class RoutingTest {
  private static final long SECOND_NANOS = 1_000_000_000;

  @Test
  void aPathOfFortySevenLossyHopsIsNotGivenUp() {
    play(
        2,
        mesh("line", 48, 300)
            + "loss = 0.1\n"
            + tableOf(
                "traffic",
                "from = [47]; to = 0; reliable = true; every = '20s'; start = 60; stop = 200"),
        bed -> assertThat(fates(bed)).containsOnlyKeys("delivered"));
  }

  /**
   * Node 6 hears one of a line of six at a time, and the next one too for five frames. A
   * best-effort message for it that is overtaken on the new way becomes a gap.
   */
  @ParameterizedTest
  @CsvSource({"6, 0, false", "6, 0, true", "0, 6, false", "0, 6, true"})
  void messagesFollowANodeThatMoves(int from, int to, boolean reliable) {
    StringBuilder text = new StringBuilder(mesh("line", 7, 420));
    text.append(tableOf("event", "frame = 0; action = 'cut'; nodes = [6]"));
    List<Integer> stops = List.of(0, 1, 2, 3, 4, 5, 4, 3, 2, 1, 0);
    for (int i = 0; i < stops.size(); i++) {
      String link = "nodes = [6]; to = [" + stops.get(i) + "]; frame = ";
      text.append(tableOf("event", "action = 'link'; " + link + (i == 0 ? 0 : 30 + 30 * i)));
      if (i + 1 < stops.size()) {
        text.append(tableOf("event", "action = 'cut'; " + link + (65 + 30 * i)));
      }
    }
    text.append(
        tableOf(
            "traffic",
            "from = [%d]; to = %d; reliable = %s; every = '1s'; start = 40; stop = 380"
                .formatted(from, to, reliable)));
    text.append(
        tableOf(
            "expect",
            "min_delivery = %s; max_latency = '8s'; loop_free = true"
                .formatted(reliable || to == 0 ? 1 : 0.95)));

    play(3, text.toString(), bed -> assertThat(flows(bed).get(0).failed()).isZero());
  }

  @ParameterizedTest
  @ValueSource(strings = {"mesh", "d3sync"})
  void messagesForADeadNodeHoldUpNoneForALiveOneOnTheirPort(String rule) {
    play(
        2,
        "[network]\nrule = '%s'\n[sim]\nnodes = 4\nframes = 200\n".formatted(rule)
            + tableOf("event", "frame = 50; action = 'kill'; nodes = [2]")
            + tableOf(
                "traffic",
                "from = [0]; to = 1; reliable = true; every = '1s'; start = 40; stop = 190")
            + tableOf("traffic", "from = [0]; to = 2; reliable = true; every = '20ms'; start = 50"),
        bed -> {
          assertThat(flows(bed).get(0).fates()).containsOnlyKeys("delivered");
          assertThat(flows(bed).get(0).latencyP99Nanos()).isLessThan(5 * SECOND_NANOS);
          assertThat(flows(bed).get(1).failed()).isGreaterThan(1000);
        });
  }

  @Test
  void messagesToAbsentNodesCutOffNobody() {
    StringBuilder text = new StringBuilder(mesh("line", 305, 260));
    String absent = IntStream.range(5, 305).boxed().toList().toString();
    text.append(tableOf("event", "frame = 259; action = 'start'; nodes = " + absent));
    for (int to = 5; to < 305; to++) {
      text.append(
          tableOf("traffic", "from = [0]; every = '6s'; start = 30; stop = 40; to = " + to));
    }
    text.append(
        tableOf(
            "traffic",
            "from = [0, 1]; to = 4; reliable = true; every = '3s'; start = 45; stop = 240"));
    text.append(
        tableOf(
            "traffic",
            "from = [4]; to = 2; reliable = true; every = '3s'; start = 45; stop = 240"));

    play(
        1,
        text.toString(),
        bed ->
            assertThat(fates(bed))
                .containsOnlyKeys("delivered", "no_route")
                .containsEntry("no_route", 300L));
  }

  /** Before the reports, no node has left a trail, so node 0 has to call each. */
  @Test
  void oneNodePollsAllOthersTwiceWhileTheyReportToIt() {
    poll(12, 40, 140);
  }

  @ParameterizedTest
  @CsvSource({"20, 60, 60", "32, 60, 160"})
  @Tag("soak")
  void soDoesOneOfHundredsOrOfAThousand(int side, int pollFrame, int reportFrame) {
    poll(side, pollFrame, reportFrame);
  }

  private static void poll(int side, int pollFrame, int reportFrame) {
    int nodes = side * side;
    StringBuilder text =
        new StringBuilder(
            mesh("grid:%dx%d".formatted(side, side), nodes, pollFrame + 260) + "radio = 'ideal'\n");
    String flow = "reliable = true; every = '60s'; stop = " + (pollFrame + 200) + "; start = ";
    text.append(tableOf("traffic", "to = 0; " + flow + reportFrame));
    for (int to = 1; to < nodes; to++) {
      text.append(tableOf("traffic", "from = [0]; to = " + to + "; " + flow + pollFrame));
    }

    play(
        1,
        text.toString(),
        bed -> {
          assertThat(fates(bed)).containsOnlyKeys("delivered");
          assertThat(fates(bed).get("delivered")).isGreaterThanOrEqualTo(3L * (nodes - 1));
        });
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void messagesGoToTheNearestGatewayAndToAnotherOnceItHasDied(boolean reliable) {
    play(
        3,
        mesh("line", 7, 260)
            + "gateways = [0, 6]\n"
            + tableOf("event", "frame = 120; action = 'kill'; nodes = [0]")
            + tableOf(
                "traffic",
                "from = [2]; to = 'gateway'; every = '3s'; start = 40; stop = 240; reliable = "
                    + reliable)
            + tableOf("expect", "min_delivery = " + (reliable ? 1 : 0.9))
            + tableOf("expect", "from = 140; delivered_within = 5"),
        bed -> {
          assertThat(status(bed, 0).counters().get(Counter.MESSAGES_RECEIVED)).isBetween(15L, 16L);
          assertThat(status(bed, 6).counters().get(Counter.MESSAGES_RECEIVED)).isBetween(21L, 25L);
        });
  }

  /** The ledger fails a run in which a program is given a message after its expiry. */
  @ParameterizedTest
  @CsvSource({"to = 0; reliable = true", "to = 0", "hops = 8"})
  void whatExpiresBehindAStalledRelayIsNeverHandedOver(String kind) {
    play(
        3,
        mesh("line", 5, 160)
            + tableOf(
                "event", "frame = 60; action = 'jam'; nodes = [0]; duration = '4s'; every = '12s'")
            + tableOf(
                "traffic",
                "from = [4]; every = '500ms'; expires = '1500ms'; start = 40; stop = 130; " + kind),
        bed -> {
          long missed = status(bed, 0).counters().get(Counter.MESSAGES_MISSED);
          long received = status(bed, 0).counters().get(Counter.MESSAGES_RECEIVED);
          assertThat(missed).isGreaterThan(5);
          assertThat(received).isGreaterThan(40);
          if (kind.contains("reliable")) {
            assertThat(fates(bed))
                .containsOnlyKeys("delivered", "expired")
                .containsEntry("delivered", received);
          }
        });
  }

  @Test
  void aRestartedRelayFormsNoLoopWithThoseThatStillPointAtIt() {
    StringBuilder text = new StringBuilder(mesh("loop", 7, 300) + "gateways = [0]\n");
    for (int frame = 60; frame < 240; frame += 60) {
      text.append(tableOf("event", "action = 'cut'; nodes = [0]; to = [1]; frame = " + frame));
      text.append(tableOf("event", "action = 'restart'; nodes = [1]; frame = " + frame));
      text.append(
          tableOf("event", "action = 'link'; nodes = [0]; to = [1]; frame = " + (frame + 30)));
    }
    text.append(
        tableOf(
            "traffic",
            "from = [3]; to = 0; reliable = true; every = '3s'; start = 30; stop = 260"));
    text.append(tableOf("expect", "loop_free = true; min_delivery = 1"));

    play(5, text.toString(), bed -> assertThat(fates(bed)).containsOnlyKeys("delivered"));
  }
}
