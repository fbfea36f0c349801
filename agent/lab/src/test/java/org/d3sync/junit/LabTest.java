package org.d3sync.junit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.d3sync.Arrival;
import org.d3sync.Fate;
import org.d3sync.Node;
import org.d3sync.internal.recording.SimRecording;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** What a lab offers besides virtual time. */
@ExtendWith(D3syncExtension.class)
@Timeout(180)
@SuppressWarnings("FutureReturnValueIgnored")
class LabTest {
  private static final Path STORED = Path.of("src/test/resources/recordings/version-1.d3rec");

  @Test
  void realNodesOnAnAirCallAProgramOnOneThread(Lab lab) throws Exception {
    assertThatIllegalArgumentException().isThrownBy(() -> lab.air(1.5));
    Air air = lab.air(0.05);
    Node one = air.start(1, "slots = 6", "slot = '20ms'");
    Node two = air.start(2, "slots = 6", "slot = '20ms'");
    BlockingQueue<Thread> threads = new LinkedBlockingQueue<>();
    BlockingQueue<Arrival> arrivals = new LinkedBlockingQueue<>();
    two.port(9)
        .onArrival(
            arrival -> {
              threads.add(Thread.currentThread());
              arrivals.add(arrival);
            });
    two.schedule(Duration.ofMillis(1), () -> threads.add(Thread.currentThread()));

    // No node has a window so soon.
    assertThat(one.expiringAfter(Duration.ofNanos(1)).broadcast(new byte[1]).get())
        .isEqualTo(Fate.EXPIRED);
    assertThat(two.awaitSettled(Duration.ofMinutes(1))).isTrue();
    assertThat(one.port(9).sendReliably(2, new byte[] {42}).get()).isEqualTo(Fate.DELIVERED);

    assertThat(((Arrival.Message) arrivals.take()).bytes()).containsExactly(42);
    assertThat(threads.take()).isSameAs(threads.take());
    assertThat(two.receive(Duration.ZERO)).as("port 0").isEmpty();
  }

  @Test
  void aRecordingOfAnotherProtocolNamesItsRelease(Lab lab) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> lab.replay(STORED))
        .withMessageContainingAll("protocol 1", "Replay it with d3sync 0.1.0");
  }

  @Test
  void aRecordingReplaysUnlessItIsDamagedOrMissing(Lab lab, @TempDir Path folder) throws Exception {
    byte[] bytes = new SimRecording().record(1);
    lab.replay(Files.write(folder.resolve("good.d3rec"), bytes));

    bytes[bytes.length / 2] ^= 0x55;
    Path damaged = Files.write(folder.resolve("damaged.d3rec"), bytes);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> lab.replay(damaged))
        .withMessageContaining("damaged");
    assertThatIllegalArgumentException().isThrownBy(() -> lab.replay(folder.resolve("none")));
  }
}
