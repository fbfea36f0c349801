package org.d3sync.internal.mailbox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.mock;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.routing.DataPort;
import org.d3sync.internal.routing.Resumption;
import org.d3sync.internal.store.Disk;
import org.d3sync.internal.store.MemoryDisk;
import org.d3sync.internal.store.NoDisk;
import org.d3sync.internal.store.Store;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.d3sync.internal.transport.Outcome;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A mailbox through restarts, on a disk and a clock that move only when the test says so. */
class StoredMessagesTest implements Worker.Crew {
  private static final long HOUR_NANOS = Duration.ofHours(1).toNanos();
  private static final int RUN = 77;

  private final MemoryDisk disk = new MemoryDisk();
  private final SplittableRandom random = new SplittableRandom(1);
  private final List<Runnable> jobs = new ArrayList<>();
  private final Message polled = new Message();
  private Mailbox mailbox;
  private Tap tap;
  private long nowNanos;
  private int nextSequence;

  @Override
  public Worker hire(String name, Runnable job) {
    jobs.add(job);
    return () -> {};
  }

  @Override
  public long nanoTime() {
    return nowNanos;
  }

  @BeforeEach
  void start() {
    start(disk, false);
  }

  private void start(Disk on, boolean hasBroker) {
    jobs.clear();
    mailbox = Mailbox.open(1, mock(SlotTimer.class), new Store(on, this::nanoTime), this, random);
    tap = hasBroker ? mailbox.tap(10) : null;
    mailbox.inherit();
  }

  private void reboot(long uptimeNanos) {
    disk.boot = new Disk.Boot(disk.boot.id() + 1, 0);
    nowNanos = uptimeNanos;
    start();
  }

  private void work() {
    do {
      jobs.forEach(Runnable::run);
    } while (disk.finishOne());
  }

  private Message arriving(int port, long lifetimeNanos) {
    Message message = new Message();
    message.set(Delivery.RELIABLE, 7, new byte[] {(byte) nextSequence}, 1);
    message.route(port, Message.ANY_HOPS);
    message.number(RUN, nextSequence);
    message.date(5, lifetimeNanos);
    return message;
  }

  private boolean deliver(int port, long lifetimeNanos) {
    boolean isTaken = mailbox.deliver(arriving(port, lifetimeNanos));
    nextSequence += isTaken ? 1 : 0;
    return isTaken;
  }

  private List<Arrival> read() {
    try (Subscription reader = mailbox.subscribe(0)) {
      return Stream.generate(reader::pollNow).takeWhile(Objects::nonNull).toList();
    }
  }

  private List<Arrival> published() {
    return Stream.generate(tap::poll).takeWhile(Objects::nonNull).toList();
  }

  private static List<Long> serials(List<Arrival> arrivals) {
    return arrivals.stream().map(each -> each.claim().serial()).toList();
  }

  @Test
  void aMessageIsNeitherConfirmedNorHandedOverBeforeItsCommit() {
    deliver(0, 0);
    deliver(0, 0);
    jobs.forEach(Runnable::run);
    assertThat(mailbox.stored()).isZero();
    assertThat(read()).isEmpty();
    work();
    assertThat(mailbox.stored()).isEqualTo(2);
    assertThat(disk.commits).isEqualTo(1);
    assertThat(mailbox.store().stored()).isEqualTo(2);
  }

  @Test
  void whatNoReaderHasTakenComesAgainWithItsSerialAndItsAge() {
    deliver(0, 0);
    deliver(0, 0);
    work();
    Subscription quick = mailbox.subscribe(0);
    Subscription slow = mailbox.subscribe(0);
    deliver(0, 0);
    work();
    List<Arrival> all = Stream.generate(quick::pollNow).limit(3).toList();
    assertThat(slow.peekNow()).isEqualTo(all.get(2));
    work();
    nowNanos = 100;
    start();

    List<Arrival> again = read();
    assertThat(serials(again)).containsExactly(all.get(2).claim().serial());
    assertThat(((Arrival.Received) again.get(0)).age().nanos()).isEqualTo(105);
    assertThat(((Arrival.Received) again.get(0)).age().isLowerBound()).isFalse();
    assertThat(mailbox.resume(arriving(0, 0))).isEqualTo(Resumption.of(3, 0));
    assertThat(mailbox.resume(arriving(1, 0))).isEqualTo(Resumption.FRESH);
    work();
    start();
    assertThat(read()).isEmpty();
    deliver(0, 0);
    work();
    assertThat(serials(read())).containsExactly(all.get(2).claim().serial() + 1);
  }

  @Test
  void whatAllReadersSkipWaitsForTheNextInItsOrderAndOutlastsARestart() {
    Subscription first = mailbox.subscribe(0);
    Subscription second = mailbox.subscribe(0);
    IntStream.range(0, 4).forEach(unused -> deliver(0, 0));
    work();
    first.skip();
    first.pollNow();
    first.skip();
    IntStream.range(0, 3).forEach(unused -> second.skip());
    first.close();
    second.close();
    try (Subscription third = mailbox.subscribe(0)) {
      assertThat(((Arrival.Received) third.peekNow()).sequence()).isZero();
      third.skip();
    }
    try (Subscription fourth = mailbox.subscribe(0)) {
      assertThat(((Arrival.Received) fourth.pollNow()).sequence()).isZero();
      fourth.skip();
      fourth.skip();
    }
    work();
    start();
    assertThat(read()).map(each -> ((Arrival.Received) each).sequence()).containsExactly(2, 3);
    work();
    assertThat(mailbox.store().stored()).isZero();
  }

  @Test
  void aReaderThatComesJustBeforeTheLastLeavesGetsWhatThatOneSkippedAndLeft() {
    Subscription leaving = mailbox.subscribe(0);
    IntStream.range(0, 4).forEach(unused -> deliver(0, 0));
    work();
    leaving.skip();
    leaving.pollNow();
    Subscription next = mailbox.subscribe(0);
    leaving.close();
    assertThat(Stream.generate(next::pollNow).takeWhile(Objects::nonNull))
        .map(each -> ((Arrival.Received) each).sequence())
        .containsExactly(0, 2, 3);
    work();
    start();
    assertThat(read()).isEmpty();
  }

  @Test
  void readersThatOverlapPassASkippedMessageOnAndLoseNoOther() {
    Subscription first = mailbox.subscribe(0);
    IntStream.range(0, 3).forEach(unused -> deliver(0, 0));
    work();
    first.skip();
    Subscription second = mailbox.subscribe(0);
    second.peekNow();
    second.skip();
    first.close();
    assertThat(((Arrival.Received) second.peekNow()).sequence()).isZero();
    second.skip();
    assertThat(((Arrival.Received) second.pollNow()).sequence()).isOne();
    Subscription third = mailbox.subscribe(0);
    second.close();
    assertThat(Stream.generate(third::pollNow).takeWhile(Objects::nonNull))
        .map(each -> ((Arrival.Received) each).sequence())
        .containsExactly(0, 2);
  }

  @Test
  void whatAReaderSkipsIsDoneWithOnceTheBrokerHasIt() {
    start(disk, true);
    Subscription reader = mailbox.subscribe(0);
    deliver(0, 0);
    work();
    reader.skip();
    published().forEach(each -> each.claim().onPublished());
    work();
    start();
    assertThat(read()).isEmpty();
  }

  @Test
  void afterARebootAnAgeIsALowerBoundAndAnExpiryHasPassed() {
    nowNanos = 1000;
    deliver(0, 0);
    deliver(0, HOUR_NANOS);
    work();
    reboot(30);
    List<Arrival> arrivals = read();
    assertThat(((Arrival.Received) arrivals.get(0)).age().nanos()).isEqualTo(35);
    assertThat(((Arrival.Received) arrivals.get(0)).age().isLowerBound()).isTrue();
    assertThat(arrivals.get(1)).isEqualTo(new Arrival.Gap(7, 0, Delivery.RELIABLE, 1, 1));
  }

  @Test
  void theBrokerAndAReaderEachGetAMessageOnce() {
    start(disk, true);
    deliver(0, 0);
    work();
    List<Long> first = serials(read());
    work();
    start(disk, true);
    assertThat(read()).isEmpty();
    List<Arrival> owed = published();
    assertThat(serials(owed)).isEqualTo(first);

    Subscription stuck = mailbox.subscribe(0);
    deliver(0, 0);
    work();
    Stream.concat(owed.stream(), published().stream()).forEach(each -> each.claim().onPublished());
    work();
    assertThat(stuck.hasArrival()).isTrue();
    start(disk, true);
    assertThat(published()).isEmpty();
    assertThat(serials(read())).containsExactly(first.get(0) + 1);
  }

  @Test
  void withoutItsBrokerTheStoreFillsAndThenHoldsSendersBack() {
    start(disk, true);
    while (deliver(0, 0)) {
      if (nextSequence % 500 == 0) {
        work();
      }
    }
    assertThat(nextSequence).isEqualTo(Vault.MAX_MESSAGES);
    assertThat(mailbox.store().alarm()).contains("at its limit", "broker");
    List<Arrival> all = published();
    assertThat(all).hasSize(Vault.MAX_MESSAGES);
    all.forEach(each -> each.claim().onPublished());
    assertThat(deliver(0, 0)).isTrue();
    assertThat(mailbox.store().alarm()).isNull();
  }

  @Test
  void aFailedCommitConfirmsNothingAndIsTriedAgain() {
    disk.fault = "its disk is full";
    deliver(0, 0);
    work();
    assertThat(mailbox.stored()).isZero();
    assertThat(mailbox.store().alarm()).isEqualTo(disk.fault);
    assertThat(deliver(0, 0)).isFalse();
    assertThat(mailbox.keeper().keep(toNode2(), HOUR_NANOS)).isEmpty();
    disk.fault = null;
    nowNanos += HOUR_NANOS;
    work();
    assertThat(mailbox.stored()).isEqualTo(1);
    assertThat(mailbox.store().alarm()).isNull();
    assertThat(read()).hasSize(1);
  }

  @Test
  void aNodeWithoutAStoreSaysSoAndSendsAsUsual() {
    start(new NoDisk("has no folder"), false);
    assertThat(mailbox.storage()).isEqualTo(DataPort.STORE_IS_MISSING);
    assertThat(mailbox.store().alarm()).isEqualTo("has no folder");
    assertThat(mailbox.keeper().refusal()).contains("has no folder");
    assertThat(mailbox.offer(toNode2())).isPresent();
  }

  private static Outgoing toNode2() {
    return Outgoing.of(Delivery.RELIABLE, 2, new byte[3]);
  }

  private long keep(Outgoing message) {
    CompletableFuture<Long> ticket = mailbox.keeper().keep(message, HOUR_NANOS).orElseThrow();
    assertThat(ticket).isNotDone();
    work();
    return ticket.join();
  }

  private Fate fateOf(long ticket) {
    return mailbox.keeper().fateOf(ticket).orElseThrow().getNow(null);
  }

  @Test
  void aKeptMessageIsTriedAgainUnderItsNumberUntilItsTimeIsUp() {
    long first = keep(toNode2());
    long second = keep(toNode2().expiringAfter(HOUR_NANOS));
    nowNanos = 500;
    long third = keep(toNode2());
    assertThat(mailbox.poll(polled)).isTrue();
    int run = polled.run();
    mailbox.finished(0, Outcome.NO_ROUTE);
    assertThat(mailbox.poll(polled)).as("none may overtake").isFalse();

    reboot(30);
    work();
    assertThat(fateOf(second)).isEqualTo(Fate.EXPIRED);
    assertThat(mailbox.store().kept()).isEqualTo(2);
    assertThat(mailbox.poll(polled)).isTrue();
    assertThat(
            List.of(polled.run(), polled.sequence(), polled.ageNanos(), polled.isAgeLowerBound()))
        .isEqualTo(List.of(run, 0, 530L, true));
    mailbox.finished(0, Outcome.DELIVERED);
    work();

    nowNanos += 2 * HOUR_NANOS;
    start();
    work();
    assertThat(List.of(fateOf(first), fateOf(third))).containsExactly(Fate.DELIVERED, Fate.GAVE_UP);
    assertThat(keep(toNode2())).isEqualTo(third + 1);
    assertThat(mailbox.poll(polled)).isTrue();
    assertThat(polled.run()).as("a restored store must reuse no number").isNotEqualTo(run);
  }

  @Test
  void anIdleNodeWritesNothing() {
    keep(toNode2());
    int commits = disk.commits;
    for (int frame = 0; frame < 100; frame++) {
      if (mailbox.poll(polled)) {
        mailbox.finished(nextSequence++, Outcome.NO_ROUTE);
      }
      mailbox.onFrame();
      work();
    }
    assertThat(nextSequence).isGreaterThan(20);
    assertThat(disk.commits).isEqualTo(commits);
  }
}
