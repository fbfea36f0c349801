package org.d3sync.internal.recording;

import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.d3sync.internal.config.syntax.Version;
import org.d3sync.internal.node.AgentIo;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Records one agent, from its first call until it is closed. The agent must be run by {@code run}.
 */
public final class Recorder implements AutoCloseable {
  /** Room for the header and a few frames. */
  public static final long MIN_LIMIT_BYTES = 4_000;

  private static final Logger LOG = LoggerFactory.getLogger(Recorder.class);
  private static final int RING_BYTES = 1 << 20;
  private static final long PERIOD_MILLIS = 1_000;
  private static final long CLOSE_MILLIS = 5_000;

  private final Journal journal;
  private final BlockWriter writer;
  private final AgentIo recorded;
  private final Consumer<String> warnings;
  private final CountDownLatch closing = new CountDownLatch(1);
  private final Thread thread = new Thread(this::writeUntilEnd, "recording");

  /** Writes nothing until {@link #startThread} or {@link #drain}. */
  Recorder(
      AgentIo real,
      Map<String, String> info,
      Disk disk,
      long limitBytes,
      int ringBytes,
      Consumer<String> warnings) {
    this.warnings = warnings;
    ByteRing ring = new ByteRing(ringBytes);
    journal = new Journal(ring);
    writer =
        new BlockWriter(
            Header.write(real.setup(), info), ring, journal, disk, limitBytes, warnings);
    recorded = wrap(real, journal);
  }

  private static AgentIo wrap(AgentIo real, Journal journal) {
    return new AgentIo(
        real.setup(),
        new RecordedTimer(real.timer(), journal),
        new RecordedRadio(real.radio(), journal),
        new RecordedPort(real.port(), journal),
        new RecordedCommands(real.commands(), journal),
        new RecordedRule(real.plugin(), journal),
        () -> journal.reading(Kind.STOP_REQUESTED, real.stop().getAsBoolean()));
  }

  /**
   * Starts a recording in a new file. Call it before the thread takes real-time priority, which the
   * writing thread would inherit.
   *
   * @param file if it exists it is kept, and the recording gets a number in its name
   * @throws InputException if no file can be created
   */
  public static Recorder start(AgentIo real, Path file, long limitBytes, Instant now) {
    NewFile disk = NewFile.create(file);
    if (disk.path.equals(file)) {
      LOG.info("recording to {}", file);
    } else {
      LOG.warn("{} exists and is kept; recording to {}", file, disk.path);
    }
    Map<String, String> info = Map.of("version", Version.current(), "started", now.toString());
    Consumer<String> warnings = warning -> LOG.warn("{}: {}", disk.path, warning);
    Recorder recorder = new Recorder(real, info, disk, limitBytes, RING_BYTES, warnings);
    recorder.startThread();
    return recorder;
  }

  /** Returns what to build the agent on. */
  public AgentIo io() {
    return recorded;
  }

  /** For the timing thread. A recording has one setup, so it ends when the agent gets another. */
  public void endForOtherSettings() {
    if (closing.getCount() > 0) {
      journal.end(Ending.CLOSED);
      closing.countDown();
      warnings.accept(
          "the recording ends here, because the whole network's settings change. Start the agent again to record more");
    }
  }

  void startThread() {
    thread.setDaemon(true);
    thread.start();
  }

  /** Writes on the caller's thread, for a recorder without its own. */
  void drain() {
    writer.drain();
  }

  private void writeUntilEnd() {
    try {
      boolean goesOn = writer.drain();
      while (goesOn) {
        boolean last = closing.await(PERIOD_MILLIS, TimeUnit.MILLISECONDS);
        goesOn = writer.drain() && !last;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Ends the recording, and waits a few seconds at most for the disk. */
  @Override
  public void close() {
    journal.end(Ending.CLOSED);
    closing.countDown();
    try {
      thread.join(CLOSE_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    if (thread.isAlive()) {
      warnings.accept("the disk does not answer, so the end of the recording may be missing");
    }
  }
}
