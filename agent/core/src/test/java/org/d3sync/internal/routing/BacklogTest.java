package org.d3sync.internal.routing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;
import org.junit.jupiter.api.Test;

class BacklogTest {
  private record Waiting(long ticket, int sinceFrame) {}

  private final Now now = new Now();

  @Test
  void aMessageIsOverdueFromItsLastFrameUntilItsFateInWhateverOrderTheyEnd() {
    int overdueFrames = 0;
    for (int seed = 1; seed <= 20; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      Backlog backlog = new Backlog(now);
      List<Waiting> waiting = new ArrayList<>();
      for (int frame = 0; frame < 1000; frame++) {
        while (waiting.size() < seed && random.nextInt(4) == 0) {
          waiting.add(new Waiting(backlog.add(message(7, true, 0)), frame));
        }
        if (!waiting.isEmpty() && random.nextInt(8) == 0) {
          backlog.finish(waiting.remove(random.nextInt(waiting.size())).ticket(), Outcome.SENT);
        }
        boolean overdue =
            !waiting.isEmpty() && frame - waiting.get(0).sinceFrame() >= Backlog.OVERDUE_FRAMES;
        assertThat(backlog.hasOverdue()).as("seed %d, frame %d", seed, frame).isEqualTo(overdue);
        overdueFrames += overdue ? 1 : 0;
        backlog.onFrame();
      }
    }
    assertThat(overdueFrames).isBetween(1000, 19_000);
  }

  @Test
  void onlyUsersMessagesHaveAnAgeAndAReceiver() {
    Backlog backlog = new Backlog(now);
    long report = backlog.add(message(1, false, 0));
    now.nanos = 130;
    long reading = backlog.add(message(2, true, 30));
    now.nanos = 150;
    long command = backlog.add(message(3, true, 0));
    backlog.add(message(NodeId.NONE, true, 0));
    now.nanos = 400;
    assertThat(backlog.waiting()).isEqualTo(3);
    assertThat(backlog.waitingAgeNanos()).isEqualTo(300);
    backlog.finish(report, Outcome.DELIVERED);
    assertThat(backlog.confirmedAgeNanos()).isEqualTo(-1);
    backlog.finish(reading, Outcome.DELIVERED);
    backlog.finish(command, Outcome.NO_ROUTE);
    assertThat(backlog.confirmedAgeNanos()).isEqualTo(300);
    assertThat(backlog.waitingAgeNanos()).isEqualTo(250);
    assertThat(receivers(backlog)).containsExactly("3 0 true", "2 0 false");
  }

  @Test
  void aReceiverThatIsStuckOutlastsThoseThatArePolledAfterIt() {
    Backlog backlog = new Backlog(now);
    backlog.add(message(99, true, 0));
    for (int id = 1; id <= 10; id++) {
      backlog.finish(backlog.add(message(id, true, 0)), Outcome.DELIVERED);
    }
    backlog.onFrame();
    assertThat(receivers(backlog))
        .containsExactly("99 1 false", "10 0 false", "9 0 false", "8 0 false");
    IntStream.range(0, Backlog.RECEIVER_FRAMES).forEach(frame -> backlog.onFrame());
    assertThat(receivers(backlog)).containsExactly("99 1 false");
  }

  private static List<String> receivers(Backlog backlog) {
    return IntStream.range(0, backlog.receivers())
        .mapToObj(
            i -> backlog.receiverId(i) + " " + backlog.waitingFor(i) + " " + backlog.hasFailed(i))
        .toList();
  }

  private static Message message(int receiverId, boolean isUsers, long ageNanos) {
    Message message = new Message();
    message.set(Delivery.ADDRESSED, receiverId, new byte[0], 0);
    message.route(isUsers ? Port.DEFAULT : Port.TELEMETRY, Message.ANY_HOPS);
    message.date(ageNanos, Message.FOR_EVER);
    return message;
  }
}
