package org.d3sync.internal.lab.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.d3sync.internal.lab.traffic.FlowResult;
import org.d3sync.internal.mac.ring.UpdateRule;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FlowExpectationTest {
  private static final String LINE =
      """
      [network]
      rule = "mesh"
      slots = 12
      slot = "5ms"
      [sim]
      topology = "line"
      nodes = 4
      frames = 300
      [[traffic]]
      from = [3]
      to = 0
      port = 9
      reliable = true
      every = "300ms"
      """;

  private static final String FROM_100 = "[[expect]]\nfrom = 100\n";

  private static Check judge(String text) {
    List<Check> checks = ScenarioRun.virtual(Scenario.parse("test", text), 1);
    assertThat(checks).hasSize(1);
    return checks.get(0);
  }

  private static String event(int frame, String action, String keys) {
    return "[[event]]\nframe = %d\naction = \"%s\"\n%s\n".formatted(frame, action, keys);
  }

  @ParameterizedTest
  @ValueSource(strings = {"flows_within = 30", "delivered_within = 30", "max_wait = 30"})
  void aWorkingFlowPasses(String demand) {
    assertThat(judge(LINE + FROM_100 + demand).passed()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"flows_within = 190", "delivered_within = 150", "max_wait = 190"})
  void neitherAnAlarmNorAFailedMessageExcusesAFlow(String demand) {
    Check check = judge(LINE + event(20, "deaf", "nodes = [3]") + FROM_100 + demand);
    assertThat(check.passed()).isFalse();
    assertThat(check.found()).contains("node 3 to node 0 on port 9", "no_route");
  }

  @Test
  void aMessageFromBeforeTheStretchIsNotFresh() {
    String backlog = LINE.replace("300ms", "5ms") + FROM_100;
    assertThat(judge(backlog + "max_wait = 10").passed()).isTrue();
    assertThat(judge(backlog + "flows_within = 10").passed()).isFalse();
  }

  @Test
  void aStandstillCountsThoughTheFlowRecovers() {
    String outage = LINE + event(120, "jam", "duration = \"3s\"") + FROM_100;
    assertThat(judge(outage + "max_wait = 45").passed()).isFalse();
    assertThat(judge(outage + "delivered_within = 45").passed()).isFalse();
    assertThat(judge(outage + "flows_within = 15").passed()).isTrue();
  }

  @Test
  void aMessageThatLacksOnlyItsConfirmationHasNothingLeftToDeliver() {
    // In one of these stretches, the first frame falls between an arrival and its confirmation.
    String rare = LINE.replace("300ms", "6s").replace("frames = 300", "frames = 400");
    String stretches =
        IntStream.range(100, 200)
            .mapToObj("[[expect]]\nfrom = %d\nmax_wait = 50\n"::formatted)
            .collect(Collectors.joining());
    assertThat(ScenarioRun.virtual(Scenario.parse("test", rare + stretches), 1))
        .hasSize(100)
        .allMatch(Check::passed);
  }

  @Test
  void aBroadcastMustReachEveryNodeWithinItsHops() {
    String broadcast = LINE.replace("to = 0\n", "").replace("reliable = true\n", "");
    String rest = event(20, "deaf", "nodes = [0]") + FROM_100 + "flows_within = 100";
    assertThat(judge(broadcast + rest).found()).contains("reached node 0");
    assertThat(judge(broadcast + "hops = 1\n" + rest).passed()).isTrue();
  }

  @Test
  void aFlowWhoseEndsAreCutOffIsLeftOutButNotAllOfThem() {
    String rest = event(20, "kill", "nodes = [2]") + FROM_100 + "flows_within = 100";
    assertThat(judge(LINE.replace("[3]", "[1, 3]") + rest).passed()).isTrue();
    Check alone = judge(LINE + rest);
    assertThat(alone.passed()).isFalse();
    assertThat(alone.found()).contains("no flow between live, connected nodes");
  }

  @Test
  void everyOfferedMessageIsCountedUnderOneFate() {
    String text =
        LINE.replace("300ms", "10ms")
            + event(100, "deaf", "nodes = [3]")
            + event(280, "restart", "nodes = [3]");
    try (VirtualTestbed bed = new VirtualTestbed(Scenario.parse("test", text), 1, UpdateRule::of)) {
      ScenarioRun.play(Scenario.parse("test", text), bed);
      FlowResult flow = bed.ledger().results().get(0);
      assertThat(flow.fates())
          .containsKeys(
              "delivered", "no_route", "earlier_failed", "stopped", "queue_full", "waiting");
      assertThat(flow.fates().values().stream().mapToLong(Long::longValue).sum())
          .isEqualTo(flow.offered());
    }
  }

  @Test
  void messagesThatExpireLeaveNoGap() {
    String text =
        LINE.replace("reliable = true", "expires = \"20ms\"")
            .replace("300ms", "7ms")
            .replace("to = 0", "to = 2");
    try (VirtualTestbed bed = new VirtualTestbed(Scenario.parse("test", text), 1, UpdateRule::of)) {
      assertThat(ScenarioRun.play(Scenario.parse("test", text), bed)).isEmpty();
      FlowResult flow = bed.ledger().results().get(0);
      assertThat(flow.fates()).containsKeys("sent", "expired");
      assertThat(flow.delivered()).isPositive();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "hops = 2 | limits a broadcast",
        "[[expect]];delivered_within = 300 | leaves no message to judge",
        "[[traffic]];every = \"1s\";[[traffic]];every = \"1s\";hops = 1 | two hop limits"
      })
  void refusesWhatItCouldNotJudge(String lines, String cause) {
    assertThatThrownBy(() -> Scenario.parse("test", LINE + lines.replace(';', '\n')))
        .hasMessageContaining(cause);
  }
}
