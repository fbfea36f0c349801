package org.d3sync.internal.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.RadioTiming;
import org.d3sync.internal.hal.Reception;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.node.AgentIo;
import org.d3sync.internal.node.AgentSetup;
import org.d3sync.internal.node.AirtimeLimit;
import org.d3sync.internal.node.NodeFactory;
import org.d3sync.internal.node.PacketSize;
import org.d3sync.internal.node.SlotBudget;
import org.d3sync.internal.routing.DataPort;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class RecorderTest {
  private static final AgentSetup SETUP =
      new AgentSetup(
          new NetworkSettings("läb", 60, 10_000_000, 0.1 + 0.2, Rule.D3SYNC),
          7,
          new SlotBudget(new RadioTiming(1, 2, 3, 4, 5, 6, 7), 8),
          List.of(new PacketSize(32, 9, 10, 11), new PacketSize(40, 12, 13, 14)),
          new AirtimeLimit(0.01),
          Long.MIN_VALUE);

  private final Host host = new Host();
  private final List<String> warnings = new CopyOnWriteArrayList<>();
  @TempDir Path folder;

  /** A clock that never shows the same time twice, and a radio that hears noise at every step. */
  private static final class Host implements SlotTimer, Radio {
    private final byte[] noise = {1, 2, 0, 0};
    private long nanos;
    private boolean received;

    AgentIo io(int steps) {
      AtomicInteger left = new AtomicInteger(steps);
      return new AgentIo(SETUP, this, this, DataPort.NONE, () -> left.decrementAndGet() < 0);
    }

    @Override
    public long nowNanos() {
      return nanos += 700;
    }

    @Override
    public void sleepUntil(long deadlineNanos) {
      nanos = Math.max(nanos, deadlineNanos);
    }

    @Override
    public void awaitEvent(long deadlineNanos) {
      sleepUntil(deadlineNanos);
    }

    @Override
    public void wake() {}

    @Override
    public void start() {}

    @Override
    public void load(byte[] packet, int length) {}

    @Override
    public void transmit() {}

    @Override
    public void cancel() {}

    @Override
    public boolean isSending() {
      return false;
    }

    @Override
    public long pollDeadlineNanos() {
      return NEVER;
    }

    @Override
    public void stop() {}

    @Override
    public boolean poll(Reception into) {
      into.set(noise, 0, noise.length, Reception.UNTIMED, -60);
      received = !received;
      return received;
    }
  }

  private ReplayResult record(Path file, int steps) {
    try (Recorder recorder = Recorder.start(host.io(steps), file, 1 << 20, Instant.EPOCH)) {
      NodeFactory.create(recorder.io()).run();
    }
    return Replay.of(file);
  }

  @Test
  void theSetupComesBackExactly() {
    ReplayResult result = record(folder.resolve("a"), 50);
    assertThat(result.ending()).isEqualTo(Ending.CLOSED);
    assertThat(result.header().setup()).isEqualTo(SETUP);
    assertThat(result.header().info()).containsOnlyKeys("version", "started");
  }

  @Test
  void anExistingFileIsKept() throws IOException {
    Path file = folder.resolve("node.d3rec");
    record(file, 10);
    byte[] first = Files.readAllBytes(file);
    record(file, 20);
    record(file, 30);
    assertThat(file).hasBinaryContent(first);
    assertThat(Replay.of(folder.resolve("node.3.d3rec")).frame())
        .isGreaterThan(Replay.of(folder.resolve("node.2.d3rec")).frame());
  }

  @Test
  void aPathThatCannotBeAFileIsRefused() {
    assertThatThrownBy(() -> record(folder, 1))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("folder");
    assertThatThrownBy(() -> record(folder.resolve("no/a"), 1))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("does not exist");
  }

  @Test
  @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aBlockedDiskEndsTheRecordingButNeverHoldsTheAgent() throws IOException {
    CompletableFuture<Void> unblocked = new CompletableFuture<>();
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    Disk disk =
        bytes -> {
          unblocked.join();
          file.writeBytes(bytes);
        };
    try (Recorder recorder =
        new Recorder(host.io(1_000), Map.of(), disk, 1 << 20, 4096, warnings::add)) {
      recorder.startThread();
      NodeFactory.create(recorder.io()).run();
      unblocked.complete(null);
    }
    assertThat(warnings).singleElement().asString().contains("fell too far behind");
    ReplayResult result =
        Replay.of(new ByteArrayInputStream(file.toByteArray()), NodeFactory::create);
    assertThat(result.ending()).isEqualTo(Ending.SLOW_DISK);
    assertThat(result.frame()).isBetween(10L, 200L);
  }

  @Test
  void theRingKeepsItsBytesInOrderAroundItsEnd() {
    ByteRing ring = new ByteRing(5);
    byte[] taken = new byte[3];
    for (byte first = 0; first < 10; first++) {
      byte[] given = {first, 20, 30};
      assertThat(ring.offer(given, 3)).isTrue();
      assertThat(ring.offer(given, 3)).isFalse();
      assertThat(ring.take(taken)).isEqualTo(3);
      assertThat(taken).isEqualTo(given);
    }
  }

  @Test
  void theTimingThreadAllocatesNothing() {
    Recorder recorder =
        new Recorder(host.io(1), Map.of(), bytes -> {}, 1 << 30, 1 << 22, warnings::add);
    AgentIo recorded = recorder.io();
    Reception reception = new Reception();
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long leastBytes = Long.MAX_VALUE;
    // The first round also loads classes.
    for (int round = 0; round < 3; round++) {
      long beforeBytes = threads.getCurrentThreadAllocatedBytes();
      for (int i = 0; i < 1_000; i++) {
        boolean unused = recorded.stop().getAsBoolean();
        recorded.radio().poll(reception);
        recorded.radio().isSending();
        recorded.radio().load(reception.bytes(), 17);
        recorded.timer().sleepUntil(recorded.timer().nowNanos());
        recorded.radio().transmit();
        recorded.timer().awaitEvent(recorded.radio().pollDeadlineNanos() / 4);
      }
      leastBytes = Math.min(leastBytes, threads.getCurrentThreadAllocatedBytes() - beforeBytes);
    }
    assertThat(leastBytes).isZero();
  }
}
