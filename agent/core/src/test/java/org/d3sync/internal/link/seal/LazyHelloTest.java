package org.d3sync.internal.link.seal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class LazyHelloTest {
  private static final int PEER_ID = 2;
  private static final int CHALLENGE = 0x100;
  private static final int TURNS = 80;

  /** Returns how many hellos go to a node that sends one in every turn. */
  private static int answers(boolean lacksItsSession) {
    HelloQueue queue = new HelloQueue(new SplittableRandom(1));
    int answers = 0;
    for (int turn = 0; turn < TURNS; turn++) {
      queue.add(PEER_ID, CHALLENGE, lacksItsSession, true);
      queue.onTurn();
      answers += queue.take() != 0 ? 1 : 0;
    }
    return answers;
  }

  @Test
  void aNodeThatNeverProvesItselfIsTriedMoreRarely() {
    assertThat(answers(true)).isEqualTo(32 + (TURNS - 32) / 8);
  }

  @Test
  void aProvedNodeIsAnsweredHoweverOftenItHasAsked() {
    assertThat(answers(false)).isEqualTo(TURNS);
  }
}
