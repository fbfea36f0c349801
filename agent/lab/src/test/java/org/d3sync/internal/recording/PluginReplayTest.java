package org.d3sync.internal.recording;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.d3sync.internal.mac.NetworkSetting;
import org.d3sync.internal.mac.PluginRule;
import org.d3sync.internal.mac.ring.RulePort;
import org.d3sync.internal.mac.ring.RuleQuestion;
import org.d3sync.internal.node.Agent;
import org.d3sync.internal.node.AgentIo;
import org.d3sync.internal.node.NodeFactory;
import org.d3sync.internal.report.Counter;
import org.junit.jupiter.api.Test;

class PluginReplayTest {
  /** Answers as a thread would: when it is next asked for, a few askings later, or never. */
  private static final class UnevenRule implements RulePort {
    private int questions;
    private int pollsToGo;

    @Override
    public boolean ask(RuleQuestion question) {
      questions++;
      pollsToGo = questions % 7 == 0 ? Integer.MAX_VALUE : questions % 3;
      return true;
    }

    @Override
    public long poll() {
      return pollsToGo-- > 0 ? PENDING : questions % 5 == 0 ? FAILED : questions % 4 - 2;
    }
  }

  @Test
  void answersThatComeLateOrNeverReplayWithoutTheRule() {
    SimRecording sim = new SimRecording();
    sim.network = SimRecording.NETWORK.with(NetworkSetting.RULE, new PluginRule("mine"));
    sim.faults = false;
    sim.below =
        real ->
            new AgentIo(
                real.setup(),
                real.timer(),
                real.radio(),
                real.port(),
                real.commands(),
                new UnevenRule(),
                real.stop());
    byte[] file = sim.record(1);

    AtomicReference<Agent> replayed = new AtomicReference<>();
    ReplayResult result =
        SimRecording.replay(
            file, played -> replayed.updateAndGet(none -> NodeFactory.create(played)));

    assertThat(result.difference()).isNull();
    assertThat(replayed.get().status()).isEqualTo(sim.agent.status());
    assertThat(Stream.of(Counter.RULE_FAILURES, Counter.RULE_ANSWERS_LATE))
        .allMatch(counter -> sim.agent.status().counters().get(counter) > 0);
    ReplayResult unanswered =
        SimRecording.replay(
            file,
            played ->
                NodeFactory.create(
                    new AgentIo(
                        played.setup(),
                        played.timer(),
                        played.radio(),
                        played.port(),
                        played.commands(),
                        played.stop())));
    assertThat(unanswered.difference()).isNotNull();
  }
}
