package org.d3sync.internal.plugin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import org.d3sync.internal.config.plugin.Plugin;
import org.d3sync.internal.config.plugin.Plugins;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.mac.ring.RulePort;
import org.d3sync.internal.mac.ring.RuleQuestion;
import org.d3sync.rule.Ring;
import org.d3sync.rule.SlotRule;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class RuleThreadTest {
  private final Semaphore mayAnswer = new Semaphore(0);
  private final Semaphore answered = new Semaphore(0);
  private final RuleQuestion question = new RuleQuestion(10);
  private final Plugins plugins = new Plugins(List.of(), Map.of("mine", new Plugin(Counting::new)));

  /** Answers how often this instance has been asked, once it may. */
  private final class Counting implements SlotRule {
    private int calls;

    @Override
    public String name() {
      return "mine";
    }

    @Override
    public int move(Ring ring) {
      mayAnswer.acquireUninterruptibly();
      return ++calls;
    }
  }

  RuleThreadTest() {
    question.rule = "mine";
    question.slots = 10;
    question.neighbours = 1;
    question.offsets[0] = 5;
  }

  private long answerOf(RuleThread port) throws InterruptedException {
    mayAnswer.release();
    answered.acquire();
    return port.poll();
  }

  @Test
  void aBusyRuleHoldsNobodyUpAndItsOldAnswerIsDropped() throws InterruptedException {
    try (RuleThread port = RuleThread.start(plugins, 1, answered::release)) {
      assertThat(port.ask(question)).isTrue();
      assertThat(port.poll()).isEqualTo(RulePort.PENDING);

      assertThat(port.ask(question)).isFalse();
      assertThat(answerOf(port)).isEqualTo(RulePort.PENDING);

      assertThat(port.ask(question)).isTrue();
      assertThat(answerOf(port)).isEqualTo(2);
    }
  }

  @Test
  void aNodeThatStartsOverGetsANewInstance() throws InterruptedException {
    try (RuleThread port = RuleThread.start(plugins, 1, answered::release)) {
      port.ask(question);
      assertThat(answerOf(port)).isEqualTo(1);
      question.startsOver = true;
      port.ask(question);
      assertThat(answerOf(port)).isEqualTo(1);
    }
  }

  @Test
  void aSimulationEndsOnARuleThatNeverAnswers() {
    assertThatThrownBy(() -> new InstantRule(plugins, 1, 1).ask(question))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("the rule mine gave no answer in 100ms");
    mayAnswer.release();
  }
}
