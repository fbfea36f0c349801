package org.d3sync.internal.lab.traffic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.mock;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.d3sync.internal.mailbox.Age;
import org.d3sync.internal.mailbox.Arrival;
import org.d3sync.internal.mailbox.Fate;
import org.d3sync.internal.transport.Message;
import org.junit.jupiter.api.Test;

/** The orders in which two sockets may be read, from node 0 to node 1. A frame is a second. */
class DeferredAuditTest {
  private static final long SECOND_NANOS = 1_000_000_000;
  private static final int RELIABLE = 0;
  private static final int EXPIRING = 1;
  private static final String FALSE_CONFIRMATION =
      "node 0 was told that reliable message 0 of node 0 had arrived, and it had not in frame 10";

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Sent(Flow flow, byte[] content, CompletableFuture<Fate> fate) {}

  private final List<Sent> sent = new ArrayList<>();
  private long seconds;
  private final DeferredAudit audit =
      new DeferredAudit(
          List.of(
              new Flow(0, 1, true, 8, SECOND_NANOS, 0, 100),
              new Flow(
                  0,
                  1,
                  false,
                  8,
                  SECOND_NANOS,
                  0,
                  100,
                  new Terms(0, Message.ANY_HOPS, SECOND_NANOS, false, 0))),
          () -> seconds * SECOND_NANOS,
          SECOND_NANOS,
          mock(Ledger.Listener.class));
  private final FlowProgram sender = program(0);
  private final FlowProgram receiver = program(1);

  private FlowProgram program(int node) {
    return new FlowProgram(
        node,
        1000 + node,
        audit.ledger(),
        other -> 1000 + other,
        (flow, to, content) -> {
          sent.add(new Sent(flow, content, new CompletableFuture<>()));
          return Optional.of(sent.get(sent.size() - 1).fate());
        });
  }

  private void confirmAtSecondTen() {
    seconds = 10;
    sender.offer(RELIABLE);
    sent.get(0).fate().complete(Fate.DELIVERED);
  }

  private void arrive(int index) {
    Sent message = sent.get(index);
    receiver.onArrival(
        new Arrival.Received(
            1000, 0, message.flow().delivery(), 0, message.content(), Age.of(0), null));
  }

  private List<String> violations() {
    seconds = 100;
    audit.conclude();
    return audit.ledger().violations();
  }

  @Test
  void aConfirmationMayBeReadBeforeItsArrival() {
    confirmAtSecondTen();
    seconds = 11;
    assertThat(audit.awaitsArrivals(10 * SECOND_NANOS)).isTrue();
    arrive(0);
    assertThat(audit.awaitsArrivals(10 * SECOND_NANOS)).isFalse();
    assertThat(violations()).isEmpty();
  }

  @Test
  void aConfirmationLongBeforeTheArrivalIsFalse() {
    confirmAtSecondTen();
    seconds = 16;
    assertThat(audit.awaitsArrivals(10 * SECOND_NANOS)).isFalse();
    arrive(0);
    assertThat(violations()).containsExactly(FALSE_CONFIRMATION);
  }

  @Test
  void aReceiverThatIsKilledAtOnceTakesItsInboxWithIt() {
    confirmAtSecondTen();
    seconds = 11;
    audit.onEnded(1);
    assertThat(violations()).isEmpty();
  }

  @Test
  void noOtherEndExcusesAMissingMessage() {
    audit.onEnded(1);
    confirmAtSecondTen();
    audit.onEnded(2);
    seconds = 16;
    audit.onEnded(1);
    assertThat(violations()).containsExactly(FALSE_CONFIRMATION);
  }

  @Test
  void aStalledReceiverMayBeLate() {
    confirmAtSecondTen();
    seconds = 40;
    audit.onStallEnded(1, 10 * SECOND_NANOS);
    arrive(0);
    assertThat(violations()).isEmpty();
  }

  @Test
  void aStallExcusesNoLoss() {
    confirmAtSecondTen();
    seconds = 40;
    audit.onStallEnded(1, 10 * SECOND_NANOS);
    assertThat(violations()).containsExactly(FALSE_CONFIRMATION);
  }

  private void secondOfTwoArrives() {
    seconds = 10;
    sender.offer(EXPIRING);
    sender.offer(EXPIRING);
    arrive(1);
  }

  @Test
  void anExpiryMayBeReadAfterTheNextArrival() {
    secondOfTwoArrives();
    sent.get(0).fate().complete(Fate.EXPIRED);
    assertThat(violations()).isEmpty();
  }

  @Test
  void aKilledSenderMayNeverTellOfAnExpiry() {
    secondOfTwoArrives();
    sender.end();
    assertThat(violations()).isEmpty();
  }

  @Test
  void aReceiverThatWasSlowToStartOwesNoGapForThatTime() {
    seconds = 9;
    receiver.onUp();
    secondOfTwoArrives();
    sent.get(0).fate().complete(Fate.SENT);
    assertThat(violations()).isEmpty();
  }

  @Test
  void aLossWithoutAGapIsStillFound() {
    secondOfTwoArrives();
    sent.get(0).fate().complete(Fate.SENT);
    assertThat(violations())
        .containsExactly(
            "node 1 was not told that it lacks addressed message 0 of node 0 in frame 10");
  }
}
