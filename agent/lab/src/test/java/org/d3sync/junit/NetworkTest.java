package org.d3sync.junit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import org.d3sync.internal.lab.network.SimRadio;
import org.d3sync.internal.lab.network.Start;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.lab.network.Trials;
import org.d3sync.internal.lab.scenario.Check;
import org.d3sync.internal.lab.scenario.Scenario;
import org.d3sync.internal.lab.scenario.ScenarioRun;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

@ExtendWith(D3syncExtension.class)
class NetworkTest {
  @Test
  void anUnmetExpectationFails(Lab lab) {
    Network network = lab.network("sim.nodes = 3");
    network.run(40);
    assertThatThrownBy(() -> network.run(10, "silent = true", "nodes = [2]", "max_collisions = 0"))
        .isInstanceOf(AssertionError.class)
        .hasMessage("expected node 2 silent in frames 40 to 49; found: it sent");
  }

  @Test
  void runsAsTheSameScenarioFileDoes(Lab lab) {
    String toml = "[sim]\nnodes = 8\nloss = 0.1\ndrift_ppm = 50\n";
    String kill = "[[event]]\nframe = 30\naction = 'kill'\nnodes = [2]\n";
    Scenario file =
        Scenario.parse("file", toml + kill + "[[expect]]\nfrom = 30\nsettled_within = 170");
    Network network = lab.network(toml);
    network.run(30);
    network.event("kill", "nodes = [2]");
    Stretch after = network.run(170);
    int took = after.settledAfter().orElseThrow();
    assertThat(ScenarioRun.virtual(file, lab.seed()))
        .extracting(Check::found)
        .containsExactly("took " + took);
    assertThat(after.tdmFrames()).isBetween(170 - took, 169);
    assertThat(network.frame()).isEqualTo(200);
  }

  @Test
  void eventsInTheTextHappenWhenTheirTimeComes(Lab lab) {
    Network network =
        lab.network("sim.nodes = 3", "[[event]]", "frame = 20", "action = 'start'", "nodes = [2]");
    assertThat(network.run(20).hasSent(2)).isFalse();
    assertThat(network.phase(2)).isEqualTo("stopped");
    assertThat(network.run(40).hasSent(2)).isTrue();
    assertThat(network.gaps()).containsExactly(20, 20, 20);
    network.event("stop", "nodes = [2]");
    network.run(5);
    network.event("start", "nodes = [2]", "slots = 50");
    network.run(20, "nodes = [2]", "phase = 'mismatch'");
    assertThat(network.alarm(2)).isPresent();
  }

  @Test
  void countsCollisions(Lab lab) {
    Stretch first = lab.network("sim.phases = [5, 5]", "sim.radio = 'ideal'").run(1);
    assertThat(first.collisions()).isEqualTo(2);
    assertThat(first.settledAfter()).isEmpty();
    assertThat(first.tdmFrames()).isZero();
  }

  @Test
  void aSeedInTheTextPinsTheNetwork(Lab lab) {
    Network network = lab.network("sim.seed = 5", "sim.phases = 'random'");
    network.run(2);
    TrialSpec spec = TrialSpec.of(SimRadio.NRF24, 6, 60, 2).withStart(new Start.RandomPhases());
    assertThat(network.gaps()).isEqualTo(Trials.run(spec, 5).gaps());
  }

  @Test
  void mistakesAreExplainedAndChangeNothing(Lab lab, @TempDir Path empty) {
    Network network = lab.network();
    refuses(() -> lab.network("[sim]", "node = 3"), "network text:2: ", "Did you mean nodes");
    refuses(() -> lab.network("sim.frames = 3"), "Call run(frames)");
    refuses(() -> lab.network("sim.trials = 3"), "@RepeatedTest");
    refuses(() -> lab.network("[[expect]]", "min_tdm = 1"), "Pass its keys to run");
    refuses(() -> network.event("kil"), "event(\"kil\"): action must be one of \"kill\"");
    refuses(() -> network.event("action = \"kill\""), "the action's name alone");
    refuses(() -> network.event("kill", "nodes = [6]"), "the nodes are 0 to 5");
    refuses(() -> network.event("heal", "frame = 9"), "sets frame itself");
    refuses(() -> network.event("start", "nodes = [0]"), "running already");
    refuses(() -> network.run(0), "run takes from 1");
    refuses(() -> network.run(9, "setled_within = 3"), "run(9): unknown key", "settled_within");
    refuses(() -> network.run(9, "min_tdm = 0", "[[expect]]", "min_tdm = 1"), "no [heading]");
    refuses(() -> lab.scenarios(empty), "holds no *.toml file");
    refuses(() -> lab.scenarios(empty.resolve("typo")), "is not a folder");
    refuses(() -> lab.runScenario(empty.resolve("typo.toml")), "typo.toml");
    assertThat(network.frame()).isZero();
  }

  private static void refuses(Runnable call, String... words) {
    assertThatIllegalArgumentException().isThrownBy(call::run).withMessageContainingAll(words);
  }
}
