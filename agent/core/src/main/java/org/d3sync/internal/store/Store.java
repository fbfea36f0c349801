package org.d3sync.internal.store;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Gathers changes while a commit is under way, and writes them with the next. What fails is tried
 * again, so nothing is lost while the node runs. It writes only when something has changed.
 * Thread-safe, and no method but {@link #close} waits for the disk.
 */
public final class Store implements AutoCloseable {
  /** The kinds of record. Their codes are on users' disks, so never change or reuse one. */
  public enum Shelf {
    CLOCK(0),
    MARKS(1),
    STREAMS(2),
    FATES(3),
    COMMANDS(4),
    KEPT(5),
    ARRIVALS(6),
    SETTINGS(7);

    private final long firstKey;

    Shelf(int code) {
      firstKey = (long) code << NUMBER_BITS;
    }
  }

  private static final int NUMBER_BITS = 56;
  private static final long RETRY_NANOS = 1_000_000_000;

  private final Disk disk;
  private final LongSupplier machine;
  private final Disk.Contents contents;
  private final StoreClock clock;
  private volatile @Nullable String fault;

  // Guarded by this.
  private Map<Long, Disk.Change> changes = new LinkedHashMap<>();
  private List<Runnable> awaiting = new ArrayList<>();
  private boolean isCommitting;
  private boolean isDue;
  private long failedNanos;

  public Store(Disk disk, LongSupplier machineNanos) {
    this.disk = disk;
    machine = machineNanos;
    contents = disk.load();
    fault = disk.unusable();
    clock = new StoreClock(machineNanos, disk.boot(), take(Shelf.CLOCK).get(0L));
  }

  public StoreClock clock() {
    return clock;
  }

  /** Returns whether it can ever be written. */
  public boolean exists() {
    return disk.unusable() == null;
  }

  /** As {@link Disk.Contents#isWhole}. */
  public boolean isWhole() {
    return contents.isWhole();
  }

  /** As {@link Disk.Contents#damage}. */
  public @Nullable String damage() {
    return contents.damage();
  }

  /** Returns why nothing can be written at the moment, with the cure. It takes no lock. */
  public @Nullable String fault() {
    return fault;
  }

  /**
   * Returns where a count that is stored begins. It is random, so that a new store repeats no
   * number of a lost one, and small enough for JSON.
   */
  public static long firstNumber(RandomGenerator random) {
    return random.nextLong(1, 4_000_000_000L) * 1_000_000;
  }

  /** Hands over, once, what earlier runs have left on a shelf, by number. */
  public synchronized NavigableMap<Long, ByteBuffer> take(Shelf shelf) {
    NavigableMap<Long, ByteBuffer> records = new TreeMap<>();
    var found = contents.records().subMap(shelf.firstKey, shelf.firstKey + (1L << NUMBER_BITS));
    found.forEach((key, value) -> records.put(key - shelf.firstKey, ByteBuffer.wrap(value)));
    found.clear();
    return records;
  }

  /** Sets a record, or with null deletes it, as part of whichever commit comes next. */
  public synchronized void put(Shelf shelf, long number, byte @Nullable [] value) {
    if (exists()) {
      changes.put(shelf.firstKey + number, new Disk.Change(shelf.firstKey + number, value));
    }
  }

  /** Makes changes that no commit may come between. */
  public synchronized void together(Runnable puts) {
    puts.run();
  }

  /** Has all that was put so far written. */
  public synchronized void commit() {
    isDue = true;
    if (fault == null) {
      begin();
    }
  }

  /**
   * As {@link #commit()}. The action runs once all is safe, after those that were given before it,
   * and without this lock.
   */
  public synchronized void commit(Runnable whenSafe) {
    awaiting.add(whenSafe);
    commit();
  }

  /** Tries a failed commit again, if that was long enough ago. Call it now and then. */
  public synchronized void retry() {
    if (fault != null && machine.getAsLong() - failedNanos >= RETRY_NANOS) {
      begin();
    }
  }

  private void begin() {
    if (isCommitting || !isDue || !exists()) {
      return;
    }
    ByteBuffer time = ByteBuffer.allocate(StoreClock.BYTES);
    clock.write(time);
    put(Shelf.CLOCK, 0, time.array());
    Map<Long, Disk.Change> batch = changes;
    List<Runnable> actions = awaiting;
    changes = new LinkedHashMap<>();
    awaiting = new ArrayList<>();
    isCommitting = true;
    isDue = false;
    disk.commit(
        List.copyOf(batch.values()),
        failure -> {
          if (failure == null) {
            onCommitted(actions);
          } else {
            onFailed(failure, batch, actions);
          }
        });
  }

  private void onCommitted(List<Runnable> actions) {
    fault = null;
    actions.forEach(Runnable::run);
    synchronized (this) {
      isCommitting = false;
      begin();
    }
  }

  private synchronized void onFailed(
      String failure, Map<Long, Disk.Change> batch, List<Runnable> actions) {
    batch.putAll(changes);
    changes = batch;
    actions.addAll(awaiting);
    awaiting = actions;
    fault = failure;
    failedNanos = machine.getAsLong();
    isDue = true;
    isCommitting = false;
  }

  /** Writes what is left, if the disk takes it soon. */
  @Override
  public void close() {
    synchronized (this) {
      isDue |= !changes.isEmpty();
      begin();
    }
    disk.close();
  }
}
