package org.d3sync.internal.mailbox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.mock;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.store.MemoryDisk;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A mailbox whose workers run only when the test says so, on a clock of its own. */
class MailboxTest implements Worker.Crew {
  private final List<Runnable> jobs = new ArrayList<>();
  private final Mailbox mailbox =
      Mailbox.open(
          1, mock(SlotTimer.class), MemoryDisk.quickStore(), this, new SplittableRandom(1));
  private final Message polled = new Message();
  private long nowNanos;
  private long polledCount;
  private long finishedCount;

  @Override
  public Worker hire(String name, Runnable job) {
    jobs.add(job);
    return () -> {};
  }

  @Override
  public long nanoTime() {
    return nowNanos;
  }

  private void work() {
    jobs.forEach(Runnable::run);
  }

  private boolean deliver(int sequence, long ageNanos, long lifetimeNanos) {
    Message message = new Message();
    message.set(Delivery.BROADCAST, 7, new byte[200], 200);
    message.number(0, sequence);
    message.date(ageNanos, lifetimeNanos);
    return mailbox.deliver(message);
  }

  @Test
  void aBurstOfAThousandOutlastsAStalledWorker() {
    Subscription reader = mailbox.subscribe(0);
    for (int round = 0; round < 3; round++) {
      assertThat(IntStream.range(0, 1000)).allMatch(sequence -> deliver(sequence, 0, 0));

      work();

      assertThat(Stream.generate(reader::pollNow).takeWhile(Objects::nonNull))
          .map(arrival -> ((Arrival.Received) arrival).sequence())
          .isEqualTo(IntStream.range(0, 1000).boxed().toList());
    }
  }

  @Test
  void aMessageAgesInTheInboxAndBecomesAGapAtItsExpiry() {
    deliver(0, 40, 100);
    deliver(1, 40, 100);
    work();
    Subscription reader = mailbox.subscribe(0);

    nowNanos = 60;
    assertThat(((Arrival.Received) reader.pollNow()).age().nanos()).isEqualTo(100);
    nowNanos = 61;
    assertThat(reader.pollNow()).isEqualTo(new Arrival.Gap(7, 0, Delivery.BROADCAST, 1, 1));
  }

  @Test
  void theLatestMessageFindsRoomInAFullOutboxAndReplacesWhatWaits() {
    Outgoing plain = Outgoing.of(Delivery.ADDRESSED, 2, new byte[1]);
    List<CompletableFuture<Fate>> fates =
        Stream.generate(() -> mailbox.offer(plain))
            .takeWhile(Optional::isPresent)
            .map(Optional::get)
            .toList();
    assertThat(fates).hasSize(Mailbox.OUTBOX_MESSAGES);

    assertThat(mailbox.offer(plain.asLatest())).isPresent();
    assertThat(mailbox.poll(polled)).isTrue();
    work();

    assertThat(polled.isLatest()).isTrue();
    assertThat(fates).allMatch(fate -> fate.getNow(null) == Fate.REPLACED);
    assertThat(mailbox.takeRefusals()).isEqualTo(1);
  }

  /** Returns how many messages were refused in frames in which so many are offered and leave. */
  private int run(Delivery delivery, int frames, int offers, int departures) {
    for (int frame = 0; frame < frames; frame++) {
      IntStream.range(0, offers).forEach(i -> mailbox.offer(Outgoing.of(delivery, 2, new byte[1])));
      while (mailbox.poll(polled)) {
        polledCount++;
      }
      mailbox.windowOpened(0);
      for (int i = 0; i < departures && finishedCount < polledCount; i++) {
        mailbox.finished(finishedCount++, Outcome.SENT);
      }
      work();
    }
    return mailbox.takeRefusals();
  }

  private long waiting() {
    return mailbox.queued() + polledCount - finishedCount;
  }

  @ParameterizedTest
  @EnumSource
  void aLastingOverloadLeavesAShortQueue(Delivery delivery) {
    assertThat(run(delivery, 300, 10, 2)).isGreaterThan(2000);

    assertThat(waiting()).isBetween(20L, 34L);
  }

  @ParameterizedTest
  @EnumSource
  void anOutageAndItsBacklogRefuseNothing(Delivery delivery) {
    assertThat(run(delivery, 50, 1, 2) + run(delivery, 200, 1, 0) + run(delivery, 250, 1, 2))
        .isZero();

    assertThat(waiting()).isZero();
  }

  @Test
  void reliableMessagesThatFitTheOutboxAreAllAccepted() {
    assertThat(run(Delivery.RELIABLE, 60, 5, 1)).isZero();
  }
}
