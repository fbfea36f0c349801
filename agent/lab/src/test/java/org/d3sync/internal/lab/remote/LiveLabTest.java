package org.d3sync.internal.lab.remote;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.lab.scenario.Check;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.ScenarioRun;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LiveLabTest {
  private static final String HEAD =
      "[network]\nslots=10\nslot='50ms'\n[sim]\nnodes=3\nframes=40\n";
  private static final String STEADY = "[[expect]]\nfrom=5\nmin_tdm=1\n";

  private final FakeLab lab = new FakeLab();
  private final LiveLab live = new LiveLab(new Controller(lab, lab), lab);
  private final FakeLab.Node first = lab.add("a");
  private final FakeLab.Node second = lab.add("b");
  private final FakeLab.Node third = lab.add("c");

  @Test
  void aSteadyRingPassesWhileASpareNodeIsPaused() {
    FakeLab.Node spare = lab.add("d");
    assertThat(failures(STEADY)).isEmpty();
    assertThat(spare.beacons).isLessThan(3);
    assertThat(spare.paused).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "unfair, TDM at least 100 %",
    "collision, 97.142 %",
    "deaf, TDM at least 100 %",
    "mute, node 1 (b) has stopped sending its state",
    "restart, node 1 (b) restarted",
    "offline, node 1 (b) went offline"
  })
  void aFaultThatNobodyAskedForFails(String fault, String finding) {
    lab.onTick =
        () -> {
          if (lab.nowNanos() == 10 * FakeLab.FRAME_NANOS) {
            switch (fault) {
              case "unfair" -> second.settled = false;
              case "collision" -> second.collisions++;
              case "deaf" -> second.loss = 1;
              case "restart" -> second.restart();
              default -> {
                second.mute = true;
                second.say("availability", fault.equals("offline") ? "offline" : "online");
              }
            }
          }
        };
    List<String> failures = failures(STEADY);
    assertThat(failures).anyMatch(failure -> failure.contains(finding));
    assertThat(failures.stream().anyMatch(failure -> failure.startsWith("the nodes are restored")))
        .isEqualTo(second.mute);
    assertThat(failures.get(0).startsWith("TDM")).isEqualTo(!fault.equals("restart"));
  }

  @Test
  void silenceIsJudgedByTheBeaconsSent() {
    assertThat(
            failures(
                event(10, "stop", "nodes=[2]")
                    + "[[expect]]\nfrom=13\nnodes=[1,2]\nsilent=true\nmin_tdm=1"))
        .containsExactly("node 1 silent in frames 13 to 39: it sent");
  }

  @Test
  void aShortGapInTelemetryDoesNotPassForSilence() {
    lab.onTick = () -> second.mute = lab.nowNanos() / FakeLab.FRAME_NANOS / 8 == 1;
    assertThat(failures("[[expect]]\nfrom=8\nto=12\nnodes=[1]\nsilent=true"))
        .singleElement()
        .asString()
        .contains("node 1 (b) has stopped sending its state");
  }

  @Test
  void aNodeWithOtherSettingsSpoilsTheRingWhileItFires() {
    assertThat(
            failures(
                event(10, "start", "nodes=[2]\nslots=11")
                    + "[[expect]]\nfrom=3\nto=10\nmin_tdm=1\n[[expect]]\nfrom=13\nmin_tdm=0.01"))
        .containsExactly("TDM at least 1 % of the time in frames 13 to 39: 0 %");
    assertThat(third.slots).isEqualTo(FakeLab.FILE_SLOTS);
  }

  @Test
  void deafnessOutlastsLossAndMendReturnsToTheScenariosLoss() {
    List<Double> losses = new ArrayList<>(List.of(0.0));
    lab.onTick =
        () -> {
          if (losses.get(losses.size() - 1) != first.loss) {
            losses.add(first.loss);
          }
        };
    failures(
        "loss=0.1\n"
            + event(5, "loss", "heard_by=[0]\nloss=0.3")
            + event(10, "deaf", "nodes=[0]")
            + event(15, "loss", "loss=0.5")
            + event(20, "mend", "")
            + STEADY);
    assertThat(losses).containsExactly(0.0, 0.1, 0.3, 1.0, 0.1, 0.0);
  }

  @Test
  void aTestbedThatCannotRunItIsRefusedUntouched() {
    assertRefused(
        HEAD.replace("nodes=3", "nodes=4"), "takes 4 nodes, but network lab has 3 online: a, b, c");
    assertRefused(HEAD.replace("slots=10", "name='x'\nslots=10"), "to one that has some: lab");
    assertRefused(HEAD.replace("slots=10", "slots=4"), "state_interval is longer on a, b, c");
    FakeLab.Node outsider = lab.add("d");
    first.announce();
    outsider.mute = true;
    outsider.say("availability", "offline");
    assertRefused(HEAD.replace("slots=10", "slots=12"), "On the air, but not on the broker: d.");
    third.refuses = "check";
    assertRefused(HEAD, "c refused check");
    third.control = false;
    assertRefused(HEAD, "c did not allow remote control");
    assertThat(lab.served).allMatch(line -> line.endsWith("check"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          phases="random"                                          | Remove phases
          traffic="saturated"                                      | Remove traffic
          [[expect]];max_collisions=0                              | max_collisions cannot be judged
          [[event]];frame=1;action="kill";nodes=[0]                | cannot perform "kill"
          [[event]];frame=1;action="partition";nodes=[0]           | cannot perform "partition"
          [[event]];frame=1;action="start";nodes=[0];id_of=1       | keeps its ID
          [[event]];frame=1;action="loss";loss=0.5;burst=3         | burst cannot be done
          [[event]];frame=1;action="loss";loss=0.5;nodes=[0]       | all senders alike
          [[event]];frame=1;action="loss";loss=0.5;[[event]];frame=2;action="mend";nodes=[0] | every node that has loss
          """)
  void whatRealNodesCannotDoIsRefused(String lines, String message) {
    Scenario scenario = Scenario.parse("s.toml", HEAD + lines.replace(';', '\n'));
    assertThatThrownBy(() -> LiveLimits.check("s.toml", scenario))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("s.toml", message, "without --broker");
  }

  private void assertRefused(String head, String message) {
    assertThatThrownBy(() -> live.check("s.toml", Scenario.parse("s.toml", head + STEADY)))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  private static String event(int frame, String action, String keys) {
    return "[[event]]\nframe=%s\naction='%s'\n%s\n".formatted(frame, action, keys);
  }

  private List<String> failures(String tables) {
    Scenario scenario = Scenario.parse("s.toml", HEAD + tables);
    LiveLimits.check("s.toml", scenario);
    List<Check> checks = live.play(scenario, () -> false, bed -> ScenarioRun.play(scenario, bed));
    assertThat(checks).isNotEmpty();
    return checks.stream().filter(check -> !check.passed()).map(Check::describe).toList();
  }
}
