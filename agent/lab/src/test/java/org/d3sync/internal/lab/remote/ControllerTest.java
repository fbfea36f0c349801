package org.d3sync.internal.lab.remote;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.d3sync.internal.lab.change.Goal;
import org.d3sync.internal.lab.change.NetworkChange;
import org.d3sync.internal.lab.change.Outcome;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ControllerTest {
  private final FakeLab lab = new FakeLab();
  private final Controller controller = new Controller(lab, lab);
  private final FakeLab.Node first = lab.add("pi-1");
  private final FakeLab.Node second = lab.add("pi-2");
  private final FakeLab.Node last = lab.add("pi-10");

  private Outcome setSlots(int slots, String... without) {
    return controller.change(
        "lab",
        new Goal.Settings(Map.of("network.slots", "" + slots)),
        List.of(without),
        step -> {});
  }

  private Outcome restore(String... without) {
    return controller.restore("lab", List.of(without), step -> {});
  }

  @Test
  void aChangePausesNobodyOutlastsARestartAndRestoreUndoesIt() {
    assertThat(setSlots(20))
        .isEqualTo(
            new Outcome(true, "Set pi-1, pi-2, pi-10 to network.slot=50ms network.slots=20."));
    assertThat(lab.served).noneMatch(line -> line.endsWith("pause"));
    first.restart();
    assertAllRunWith(20);
    assertThat(restore().ok()).isTrue();
    assertAllRunWith(FakeLab.FILE_SLOTS);
  }

  @Test
  void anOfflineNodeStopsAChangeAndARestoreUnlessItIsLeftOut() {
    setSlots(20);
    controller.pause("lab", List.of());
    last.mute = true;
    last.say("availability", "offline");
    lab.served.clear();
    for (Outcome refused : List.of(setSlots(30), restore())) {
      assertThat(refused.ok()).isFalse();
      assertThat(refused.message()).contains("pi-10", "--without");
    }
    assertThat(lab.served).isEmpty();
    assertThat(setSlots(30, "pi-11").message()).startsWith("There is no node pi-11");
    assertThat(setSlots(30, "pi-10").message()).endsWith("Left out, with the old settings: pi-10.");
    assertThat(List.of(first.slots, second.slots, last.slots)).containsExactly(30, 30, 20);
  }

  @Test
  void messagesWarnOfTooFewSlotsAndShowLossAsItWasTyped() {
    assertThat(setSlots(2).message()).contains("Warning: 2 slots are too few for 3 nodes");
    assertThat(controller.injectLoss("lab", List.of("pi-1"), 33.3 / 100).message())
        .isEqualTo("Injected a loss of 33.3 % at pi-1.");
  }

  @Test
  void aRefusalLeavesAllAsItWas() {
    last.refuses = "stage";
    assertThat(setSlots(20))
        .isEqualTo(new Outcome(false, "pi-10 refused: no way. Nothing has changed."));
    assertAllRunWith(FakeLab.FILE_SLOTS);
  }

  @ParameterizedTest
  @CsvSource({"stage, pi-2 did not answer.", "switch, pi-2 could not be heard on the new settings"})
  void aSilentNodeIsNamedAndTheOthersGoBack(String verb, String finding) {
    lab.beforeRequest = (node, next) -> second.mute |= next.equals(verb);
    Outcome outcome = setSlots(20);
    assertThat(outcome.ok()).isFalse();
    assertThat(outcome.message()).contains(finding);
    assertAllRunWith(FakeLab.FILE_SLOTS);
  }

  @Test
  void aConfirmationWithoutAnAnswerIsReportedAsUnknown() {
    lab.beforeRequest = (node, verb) -> first.mute |= verb.equals("confirm");
    assertThat(setSlots(20).message()).contains(NetworkChange.NOT_KNOWN);
  }

  @Test
  void nothingIsSentIfANodeCannotTakePart() {
    last.control = false;
    last.announce();
    assertThat(setSlots(20).message())
        .contains("pi-10 did not allow remote control", "control = true");
    assertThat(controller.pause("lab", List.of("pi-1", "pi-9")).message())
        .contains("pi-9 could not be found");
    assertThat(controller.resume("other", List.of()).message())
        .contains("No node of network other");
    assertThat(lab.served).isEmpty();
    assertThat(restore())
        .isEqualTo(
            new Outcome(
                true, "Restored pi-1, pi-2. Left out, as it does not allow control: pi-10."));
  }

  @Test
  void aLostRequestIsRepeatedAndAnAbsentBrokerIsNamed() {
    lab.beforeRequest = (node, verb) -> node.mute = lab.nowNanos() < 1_000_000_000;
    assertThat(controller.injectLoss("lab", List.of("pi-1"), 0.25).ok()).isTrue();
    assertThat(first.loss).isEqualTo(0.25);
    lab.away = true;
    assertThat(controller.rejoin("lab", List.of()).message()).contains("the broker is away");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "[",
        "null",
        "{schema:2}",
        "{schema:null}",
        "{schema:1,settings:{slots:x}}",
        "{schema:1,settings:{alpha:x}}",
        "{schema:1}"
      })
  void malformedDocumentsHarmNothing(String text) {
    List.of("info", "state", "response/pause").forEach(leaf -> first.say(leaf, text));
    assertThat(controller.pause("lab", List.of()).message()).startsWith("pi-1 sent no info");
  }

  private void assertAllRunWith(int slots) {
    assertThat(lab.nodes.values()).allMatch(node -> node.slots == slots && !node.paused);
  }
}
