package org.d3sync.internal.store;

import java.util.ArrayDeque;
import java.util.List;
import java.util.NavigableMap;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/** A disk whose commits end only when the test says so, or at once on a thread. */
public final class MemoryDisk implements Disk {
  public final NavigableMap<Long, byte[]> records = new TreeMap<>();
  public Boot boot = new Boot(1, 0);
  public String fault;
  public int commits;

  private final Queue<Runnable> underWay = new ArrayDeque<>();
  private final Executor writer;
  private boolean isOld;

  public MemoryDisk() {
    writer = underWay::add;
  }

  private MemoryDisk(Executor writer) {
    this.writer = writer;
  }

  /** Returns a store for a mailbox with real threads. */
  public static Store quickStore() {
    return new Store(new MemoryDisk(task -> new Thread(task).start()), System::nanoTime);
  }

  /** Ends the commit under way, and returns whether there was one. */
  public boolean finishOne() {
    Runnable next = underWay.poll();
    if (next != null) {
      next.run();
    }
    return next != null;
  }

  @Override
  public Boot boot() {
    return boot;
  }

  /** The last run's commit under way is lost. */
  @Override
  public Contents load() {
    underWay.clear();
    Contents contents = new Contents(new TreeMap<>(records), isOld, null);
    isOld = true;
    return contents;
  }

  @Override
  public void commit(List<Change> changes, Consumer<String> done) {
    writer.execute(
        () -> {
          commits++;
          if (fault == null) {
            changes.forEach(each -> records.compute(each.key(), (key, old) -> each.value()));
          }
          done.accept(fault);
        });
  }
}
