package org.d3sync.internal.lab.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import java.io.IOException;
import java.io.StringWriter;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What the dashboard says when power, states or the broker fail. */
class TruthTest {
  private final FakeLab lab = new FakeLab();

  @BeforeEach
  void settleFourInFiveFrames() {
    lab.place(0, 5, 9, 14);
    lab.slotOf.keySet().forEach(node -> lab.silence(node, "listening"));
    lab.runFrames(1);
    lab.tweaks.clear();
    lab.deaf.clear();
    lab.runFrames(4);
    lab.place(0, 15, 30, 45);
    lab.runFrames(15);
    assertThat(lab.verdict().text()).isEqualTo("Settled since frame 6. It took 5 frames.");
  }

  /** Returns the export's network_settled for each frame after the twentieth. */
  private List<String> exported() throws IOException {
    Map<String, String> byFrame = new LinkedHashMap<>();
    csv().stream()
        .skip(1)
        .map(line -> line.split(",", -1))
        .filter(cells -> Long.parseLong(cells[1]) > 20)
        .forEach(cells -> byFrame.put(cells[1], cells[3]));
    return List.copyOf(byFrame.values());
  }

  private List<String> csv() throws IOException {
    StringWriter csv = new StringWriter();
    Exports.writeCsv("lab", lab.model.read("lab", network -> network.history().rows()), csv);
    return csv.toString().lines().toList();
  }

  @Test
  void aLateWillDatesNeitherEndOfTheSettling() throws IOException {
    lab.cutPower("pi-3");
    lab.runFrames(8);
    lab.slotOf.remove("pi-3");
    lab.runFrames(3);
    lab.place(0, 20, 40);
    lab.runFrames(6);
    lab.send("pi-3", "availability", "offline");
    lab.runFrames(2);
    assertThat(lab.verdict().text()).isEqualTo("Settled since frame 32. It took 11 frames.");
    assertThat(exported().subList(0, 11)).containsOnly("false");
    assertThat(exported().subList(11, 18)).containsOnly("true");
  }

  @Test
  void lateStatesAddNoFramesAndUnsettleNothing() throws IOException {
    for (int round = 0; round < 5; round++) {
      lab.late.addAll(round % 2 == 0 ? List.of("pi-1") : lab.slotOf.keySet());
      lab.runFrames(12);
      lab.release();
      lab.runFrames(3);
    }
    assertThat(lab.view().frame()).isEqualTo(lab.frame);
    assertThat(lab.verdict().text()).isEqualTo("Settled since frame 6. It took 5 frames.");
    assertThat(exported()).doesNotContain("false");
  }

  @Test
  void lateStatesDoNotLengthenTheSettling() {
    lab.slotOf.remove("pi-3");
    lab.send("pi-3", "availability", "offline");
    lab.runFrames(2);
    lab.late.add("pi-1");
    lab.runFrames(2);
    lab.place(0, 20, 40);
    lab.runFrames(12);
    lab.release();
    assertThat(lab.verdict().text()).isEqualTo("Settled since frame 25. It took 5 frames.");
  }

  @Test
  void aLateNodeThatStillHearsTheDeadDoesNotMakeTheRingSettled() {
    lab.late.add("pi-1");
    lab.mute.add("pi-3");
    lab.send("pi-3", "availability", "offline");
    for (String node : List.of("pi-0", "pi-2")) {
      lab.tweaks.put(
          node,
          state ->
              state.getAsJsonArray("neighbours").asList().stream()
                  .map(JsonElement::getAsJsonObject)
                  .filter(heard -> heard.get("id").getAsInt() == 4)
                  .forEach(heard -> heard.addProperty("silent_frames", lab.frame - 20)));
    }
    lab.runFrames(6);
    assertThat(lab.verdict().text()).startsWith("pi-3 has left");
  }

  @Test
  void aNewcomerWhoseFirstStatesAreLateAddsOneFrameAtMost() {
    lab.late.add("pi-4");
    lab.place(0, 12, 24, 36, 48);
    lab.runFrames(7);
    lab.release();
    lab.runFrames(5);
    assertThat(lab.view().frame()).isBetween(lab.frame, lab.frame + 1);
  }

  @Test
  void aNewcomerThatWasLateWithAllOthersCatchesUpWithThem() {
    lab.late.addAll(List.of("pi-0", "pi-1", "pi-2", "pi-3", "pi-4"));
    lab.place(0, 12, 24, 36, 48);
    lab.runFrames(6);
    lab.release();
    lab.runFrames(2);
    long newcomers = lab.model.read("lab", network -> network.nodes().get("pi-4").networkFrame());
    assertThat(newcomers).isEqualTo(lab.frame);
  }

  @Test
  void thinnedFramesAreAnnounced() {
    lab.send("pi-0", "info", "{\"schema\":1,\"settings\":{\"state_interval_ns\":1500000000}}");
    assertThat(lab.verdict().warnings())
        .singleElement()
        .asString()
        .contains("one frame in 3", "state_interval");
  }

  @Test
  void aNodeThatDiedInAnOutageIsUnknownWhateverTheBrokerRetained() throws IOException {
    Object lastState = lab.state("pi-3");
    lab.model.fleet().onBroker(false);
    lab.mute.addAll(lab.slotOf.keySet());
    lab.runFrames(30);
    lab.mute.clear();
    lab.slotOf.remove("pi-3");
    lab.place(0, 20, 40);
    lab.send("pi-3", "availability", "online", true);
    lab.send("pi-3", "state", lastState, true);
    lab.model.fleet().onBroker(true);
    lab.runFrames(5);
    Views.Node dead = lab.view().nodes().get(3);
    assertThat(dead.awaited()).isTrue();
    assertThat(dead.settled()).isNull();
    assertThat(lab.view().ring().shares()).hasSize(3);
    assertThat(exported()).containsOnly("");
    assertThat(csv()).noneMatch(line -> line.matches("lab,5\\d,.*pi-3.*"));

    Views.History chart = lab.model.historiesAfter(new HashMap<>()).get(0);
    int firstAfter = chart.frames().indexOf(51L);
    assertThat(chart.nodes()).allMatch(line -> line.gapAfter().get(firstAfter - 1) == null);
    lab.runFrames(30);
    assertThat(lab.verdict().text()).endsWith("or earlier.");
  }

  @Test
  void aFrozenBrokerIsNotBlamedOnTheNodes() {
    lab.mute.addAll(lab.slotOf.keySet());
    for (int frame = 0; frame < 20; frame++) {
      lab.runFrames(1);
      assertThat(lab.culprits()).isEmpty();
    }
    assertThat(lab.verdict().status()).isEqualTo(Views.Status.UNKNOWN);
    assertThat(lab.verdict().text()).contains("Check the broker");
    // The client is still connected, so the broker does answer.
    lab.runFrames(20);
    assertThat(lab.culprits()).hasSize(4);
  }

  @Test
  void aBrokerThatAnswersIsNeitherDoubtedNorSaidToBeBack() {
    lab.slotOf.keySet().forEach(lab::cutPower);
    lab.runFrames(6);
    assertThat(lab.verdict().headline()).isEqualTo("No reports");
    assertThat(lab.model.doubtsBroker()).isTrue();
    lab.model.onBrokerAnswered();
    for (String node : lab.slotOf.keySet()) {
      lab.runFrames(4);
      lab.send(node, "availability", "offline");
      assertThat(lab.verdict().text()).startsWith("No node reports any more, though the broker");
      assertThat(lab.verdict().cause().sinceFrame()).isEqualTo(21);
    }
  }

  @Test
  void nodesThatLostPowerWithTheBrokerAreAllDatedFromTheirReturn() throws IOException {
    lab.model.fleet().onBroker(false);
    lab.nowMillis += 26 * FakeLab.FRAME_MILLIS;
    lab.model.fleet().onBroker(true);
    lab.slotOf
        .keySet()
        .forEach(node -> lab.tweaks.put(node, state -> state.addProperty("frame", lab.frame - 20)));
    lab.runFrames(4);
    assertThat(lab.view().frame()).isEqualTo(50);
    assertThat(csv()).filteredOn(line -> line.matches("lab,4[789],.*,pi-\\d,.*")).hasSize(12);
    assertThat(lab.view().events())
        .extracting(each -> each.frame() + " " + each.kind())
        .containsSubsequence("20 broker_lost", "46 broker_back", "46 restarted");
  }

  @Test
  void theExportEndsOnTheFailureOfAllRadios() throws IOException {
    for (String node : lab.slotOf.keySet()) {
      lab.silence(node, "radio_fault");
      lab.send(node, "state", lab.state(node));
      lab.mute.add(node);
    }
    lab.runFrames(5);
    assertThat(csv()).last().asString().contains(",false,", ",radio_fault,");
  }

  @Test
  void theExportEndsOnTheDeathOfAllNodes() throws IOException {
    lab.slotOf.keySet().forEach(node -> lab.send(node, "availability", "offline"));
    lab.slotOf.clear();
    lab.runFrames(5);
    assertThat(csv()).last().asString().endsWith(",false,,,,,,,,,,");
  }

  @Test
  void aHeldEventKeepsItsFrameAndMissingOnesAreCounted() {
    String event =
        "{\"schema\":1,\"run_id\":\"a\",\"seq\":%s,\"frame\":%s,\"kind\":\"k\",\"message\":\"m\"}";
    lab.send("pi-1", "event", event.formatted(1, 1008));
    lab.send("pi-1", "event", event.formatted(5, 1012));
    assertThat(lab.view().events())
        .extracting(each -> each.frame() + " " + each.message())
        .endsWith("8 m", "20 had 3 more that did not reach the dashboard", "12 m");
  }

  @Test
  void theCureForARestartedNodeNamesRestore() {
    lab.send("pi-0", "info", "{\"schema\":1,\"modified\":true}");
    lab.silence("pi-2", "mismatch");
    lab.runFrames(1);
    assertThat(lab.verdict().text()).startsWith("pi-2 is silent").contains("Restore");
    assertThat(lab.verdict().warnings()).extracting(Views.Problem::kind).contains("modified");
  }

  @Test
  void theAdvisedAlertSeesAKilledNodeOnceTheRestHaveSettled() {
    lab.slotOf.remove("pi-3");
    lab.send("pi-3", "availability", "offline");
    lab.place(0, 20, 40);
    lab.runFrames(3);
    Views.Source source = new Views.Source("", "", true, null);
    String metrics =
        Metrics.of(
            new Views.Lab(
                1,
                "",
                0,
                source,
                null,
                Map.of(),
                new Views.Storage(null, null),
                lab.model.views()));
    assertThat(metrics)
        .contains(
            "d3sync_network_settled{network=\"lab\"} 1",
            "d3sync_node_online{network=\"lab\",node=\"pi-3\"} 0");
  }
}
