package org.d3sync;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.d3sync.TestAir.PATIENCE;
import static org.d3sync.TestAir.nextMessage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.d3sync.internal.mailbox.Mailbox;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(180)
class NodeTest {
  private static final byte[] HELLO = "hello".getBytes(UTF_8);

  @TempDir Path folder;

  @Test
  void onALossyAirReliableMessagesAllArriveAndOthersLeaveGaps() throws Exception {
    try (TestAir air = new TestAir(folder, 0.1)) {
      Node a = air.start(1);
      Node b = air.start(2);
      air.awaitSettled();

      for (int length : new int[] {0, 1, a.packetBytes(Delivery.RELIABLE), 2048}) {
        byte[] content = new byte[length];
        new Random(length).nextBytes(content);
        byte[] reused = content.clone();
        CompletableFuture<Fate> fate = a.sendReliably(2, reused);
        new Random(-1).nextBytes(reused);
        Arrival.Message message = nextMessage(b);
        assertThat(message.bytes()).isEqualTo(content);
        assertThat(message.senderId()).isEqualTo(1);
        assertThat(message.delivery()).isEqualTo(Delivery.RELIABLE);
        assertThat(fate.get()).isEqualTo(Fate.DELIVERED);
      }

      assertThat(a.broadcast("0".getBytes(UTF_8)).get()).isEqualTo(Fate.SENT);
      for (int i = 1; i < 150; i++) {
        assertThat(a.broadcast(String.valueOf(i).getBytes(UTF_8))).isNotCompletedExceptionally();
      }
      int next = 0;
      int missed = 0;
      while (next < 120) {
        Arrival arrival = b.receive(PATIENCE).orElseThrow();
        assertThat(arrival.delivery()).isEqualTo(Delivery.BROADCAST);
        assertThat(arrival.sequence()).isEqualTo(next);
        if (arrival instanceof Arrival.Gap gap) {
          missed += gap.count();
          next += gap.count();
        } else {
          assertThat(((Arrival.Message) arrival).text()).isEqualTo(String.valueOf(next++));
        }
      }
      assertThat(missed).isBetween(1, next - 1);
    }
  }

  @Test
  void listenersAreCalledInWindowsAndCanHarmNeitherEachOtherNorTheSchedule() throws Exception {
    try (TestAir air = new TestAir(folder, 0)) {
      Node a = air.start(1);
      Node b = air.start(2);
      BlockingQueue<Long> leftNanos = new LinkedBlockingQueue<>();
      AtomicInteger removedCalls = new AtomicInteger();
      WindowListener removed = endNanos -> removedCalls.incrementAndGet();
      WindowListener failing =
          new WindowListener() {
            @Override
            public void onWindow(long endNanos) throws IOException {
              a.removeWindowListener(this);
              throw new IOException("a test's listener fails on purpose");
            }
          };
      a.addWindowListener(removed);
      a.addWindowListener(removed);
      a.removeWindowListener(removed);
      a.addWindowListener(failing);
      a.addWindowListener(
          endNanos -> {
            leftNanos.add(endNanos - System.nanoTime());
            a.broadcast(HELLO).get();
          });
      Arrival.Message heard = nextMessage(b);
      assertThat(heard.text()).isEqualTo("hello");
      assertThat(heard.delivery()).isEqualTo(Delivery.BROADCAST);
      long left = leftNanos.take();
      while (left <= 0) {
        left = leftNanos.take();
      }
      assertThat(left).as("within a frame").isLessThan(90_000_000);
      assertThat(removedCalls).hasValue(0);

      CountDownLatch entered = new CountDownLatch(1);
      CountDownLatch release = new CountDownLatch(1);
      CountDownLatch closed = new CountDownLatch(1);
      a.addWindowListener(
          endNanos -> {
            entered.countDown();
            release.await();
            a.close();
            closed.countDown();
          });
      entered.await();
      assertThat(b.sendReliably(1, HELLO).get()).isEqualTo(Fate.DELIVERED);
      release.countDown();
      closed.await();
      assertThat(nextMessage(a).text()).as("kept beyond the close").isEqualTo("hello");
      assertThatIllegalStateException().isThrownBy(() -> a.receive(PATIENCE));
    }
  }

  @Test
  @Tag("soak")
  void theStatusFollowsTheRingAndAnAbsentReceiverFailsTheMessage() throws Exception {
    try (TestAir air = new TestAir(folder, 0)) {
      Node a = air.start(1);
      Node b = air.start(2);
      Status status = a.status();
      while (!status.isSettled() || !status.phase().equals("joined")) {
        Thread.sleep(10);
        status = a.status();
      }
      assertThat(a.id()).isEqualTo(1);
      assertThat(status.neighbours()).containsExactly(2);
      assertThat(List.of(status.gapBefore(), status.gapAfter())).containsExactly(3, 3);
      assertThat(status.alarm()).isEmpty();
      assertThat(status.frame()).isPositive();
      assertThat(status.counters().get("beacons_heard")).isPositive();

      assertThat(a.sendReliably(9, HELLO).get()).isEqualTo(Fate.NO_ANSWER);
      assertThat(b.receive(Duration.ZERO)).isEmpty();

      b.close();
      assertThat(folder.resolve("2.sock")).doesNotExist();
      assertThat(b.status().phase()).isEqualTo("stopped");
      assertThat(b.awaitSettled(Duration.ofDays(1_000_000))).isFalse();
      while (!a.status().neighbours().isEmpty()) {
        Thread.sleep(10);
      }
      Node again = air.start(2);
      assertThat(again.sendReliably(1, HELLO).get()).isEqualTo(Fate.DELIVERED);
    }
  }

  @Test
  void aFullQueueMakesSendersWaitOrTellsThemAndClosingEndsEveryWait() throws Exception {
    try (TestAir air = new TestAir(folder, 0)) {
      Node alone = air.start(1);
      assertThat(alone.awaitSettled(Duration.ofMillis(50))).isFalse();
      List<CompletableFuture<Fate>> fates = new ArrayList<>();
      for (int i = 0; i < Mailbox.OUTBOX_MESSAGES; i++) {
        fates.add(alone.broadcast(HELLO, Duration.ZERO));
        fates.add(alone.send(2, HELLO, Duration.ZERO));
        fates.add(alone.sendReliably(2, HELLO, Duration.ZERO));
      }
      assertThat(alone.send(3, HELLO, Duration.ZERO)).as("another receiver's").isNotDone();
      Duration brief = Duration.ofMillis(1);
      assertThatThrownBy(() -> alone.broadcast(HELLO, brief)).isInstanceOf(TimeoutException.class);
      assertThatThrownBy(() -> alone.send(2, HELLO, brief)).isInstanceOf(TimeoutException.class);
      assertThatThrownBy(() -> alone.sendReliably(2, HELLO, brief.negated()))
          .isInstanceOf(TimeoutException.class);
      Thread.currentThread().interrupt();
      assertThatThrownBy(() -> alone.broadcast(HELLO)).isInstanceOf(InterruptedException.class);

      FutureTask<Fate> sender = waiting(new FutureTask<>(() -> alone.broadcast(HELLO).get()));
      FutureTask<?> receiver = waiting(new FutureTask<>(() -> alone.receive(PATIENCE)));
      CompletableFuture<Void> closingAgain = fates.get(0).thenRun(alone::close);
      Thread.currentThread().interrupt();
      alone.close();
      assertThat(Thread.interrupted()).isTrue();

      closingAgain.get();
      assertThat(fates).map(CompletableFuture::join).containsOnly(Fate.STOPPED);
      assertThat(sender.get()).isEqualTo(Fate.STOPPED);
      assertThatThrownBy(receiver::get).hasCauseInstanceOf(IllegalStateException.class);
      assertThat(alone.broadcast(HELLO).get()).isEqualTo(Fate.STOPPED);
    }
  }

  private static <T> FutureTask<T> waiting(FutureTask<T> task) throws InterruptedException {
    Thread thread = new Thread(task);
    thread.start();
    while (thread.getState() != Thread.State.TIMED_WAITING) {
      assertThat(task).isNotDone();
      Thread.sleep(1);
    }
    return task;
  }

  @Test
  void badInputNamesItsCause() throws Exception {
    Path file;
    try (TestAir air = new TestAir(folder, 0)) {
      Node node = air.start(1);
      assertThat(node.packetBytes(Delivery.BROADCAST)).isEqualTo(21);
      assertThatIllegalArgumentException()
          .isThrownBy(() -> node.broadcast(new byte[Node.MAX_MESSAGE_BYTES + 1]))
          .withMessageContaining("at most 2048");
      assertThatIllegalArgumentException()
          .isThrownBy(() -> node.send(1, HELLO))
          .withMessageContaining("own ID");
      assertThatIllegalArgumentException()
          .isThrownBy(() -> node.sendReliably(0, HELLO))
          .withMessageContaining("no node's ID");

      file = air.nodeFile(2, "");
      Path twin = folder.resolve("twin.toml");
      Files.writeString(twin, Files.readString(file).replace("2.sock", "1.sock"));
      assertThatIOException().isThrownBy(() -> Node.start(twin)).withMessageContaining("1.sock");
      assertThatIOException()
          .isThrownBy(() -> air.start(3, "chanel = 5"))
          .withMessageContaining("3.toml:13");
      assertThatIOException()
          .isThrownBy(() -> Node.start(folder.resolve("absent.toml")))
          .withMessageContaining("absent.toml");
    }
    assertThatIOException().isThrownBy(() -> Node.start(file)).withMessageContaining("d3sync air");
    assertThat(folder.resolve("2.sock")).doesNotExist();
  }
}
