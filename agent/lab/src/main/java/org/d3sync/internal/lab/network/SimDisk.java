package org.d3sync.internal.lab.network;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.random.RandomGenerator;
import org.d3sync.internal.sim.Simulation;
import org.d3sync.internal.store.Disk;
import org.d3sync.internal.store.Store;
import org.jspecify.annotations.Nullable;

/**
 * The SD card of a simulated node. It outlives the node's runs, takes time, and can fill up or
 * fail. Each run is a new boot, and a power cut leaves the commit under way whole or undone.
 */
public final class SimDisk {
  private static final long USUAL_COMMIT_NANOS = 20_000_000;
  private static final long UNLIMITED = Long.MAX_VALUE;

  private final Simulation simulation;
  private final SplittableRandom random;

  /** Each ID has a store of its own, as it has by default on a real node. */
  private final Map<Integer, NavigableMap<Long, byte[]>> stores = new HashMap<>();

  private @Nullable Run run;
  private long boots;
  private long usedBytes;
  private long capacityBytes = UNLIMITED;
  private long commitNanos = USUAL_COMMIT_NANOS;
  private boolean isBroken;

  SimDisk(Simulation simulation, SplittableRandom random) {
    this.simulation = simulation;
    this.random = random;
  }

  /** Opens the store of a new run, whose clock this is. */
  Store open(int id, LongSupplier clock) {
    Run next = new Run(id, new Disk.Boot(++boots, clock.getAsLong()));
    run = next;
    next.store = new Store(next, clock);
    return next.store;
  }

  RandomGenerator splitRandom() {
    return random.split();
  }

  /** Leaves no room for more than it holds now. */
  public void fill() {
    capacityBytes = usedBytes;
  }

  public void fail() {
    isBroken = true;
  }

  public void slowTo(long nanos) {
    commitNanos = nanos;
  }

  public void mend() {
    capacityBytes = UNLIMITED;
    commitNanos = USUAL_COMMIT_NANOS;
    isBroken = false;
  }

  /** Ends a run that has stopped in good order, and so has written all. */
  void shutDown() {
    if (run != null) {
      Objects.requireNonNull(run.store).close();
      run = null;
    }
  }

  void cutPower() {
    if (run != null && run.underWay != null && random.nextBoolean()) {
      run.apply(run.underWay.changes);
    }
    run = null;
  }

  private record Commit(List<Disk.Change> changes, Consumer<@Nullable String> done) {}

  private final class Run implements Disk {
    private final boolean isOld;
    private final NavigableMap<Long, byte[]> records;
    private final Boot boot;
    @Nullable Store store;
    @Nullable Commit underWay;

    Run(int id, Boot boot) {
      this.boot = boot;
      isOld = stores.containsKey(id);
      records = stores.computeIfAbsent(id, unused -> new TreeMap<>());
    }

    @Override
    public Boot boot() {
      return boot;
    }

    @Override
    public Contents load() {
      return new Contents(new TreeMap<>(records), isOld, null);
    }

    @Override
    public void commit(List<Change> changes, Consumer<@Nullable String> done) {
      underWay = new Commit(changes, done);
      simulation.at(simulation.nowNanos() + commitNanos, this::finish);
    }

    private void finish() {
      Commit commit = underWay;
      underWay = null;
      if (commit != null && equals(run)) {
        commit.done.accept(apply(commit.changes));
      }
    }

    /** Returns the fault, if it has changed nothing. */
    @Nullable String apply(List<Change> changes) {
      long growthBytes =
          changes.stream()
              .mapToLong(each -> bytesOf(each.value()) - bytesOf(records.get(each.key())))
              .sum();
      if (isBroken || usedBytes + growthBytes > capacityBytes) {
        return "holds back reliable messages, because its disk is "
            + (isBroken ? "failing" : "full");
      }
      usedBytes += growthBytes;
      changes.forEach(each -> records.compute(each.key(), (key, old) -> each.value()));
      return null;
    }

    private static long bytesOf(byte @Nullable [] value) {
      return value == null ? 0 : value.length;
    }

    @Override
    public void close() {
      while (underWay != null) {
        finish();
      }
    }
  }
}
