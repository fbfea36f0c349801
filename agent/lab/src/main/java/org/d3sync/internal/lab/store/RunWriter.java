package org.d3sync.internal.lab.store;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.d3sync.internal.config.syntax.Version;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Commits the rows of {@link RunLog}s twice a second, on a thread of its own. While that fails, it
 * says why, keeps rows waiting in memory and tries again.
 */
public final class RunWriter implements AutoCloseable {
  public static final long DEFAULT_LIMIT_BYTES = 2000L << 20;

  static final int MAX_WAITING_ROWS = 50_000;

  private static final Logger LOG = LoggerFactory.getLogger(RunWriter.class);
  private static final int BATCH_ROWS = 2000;
  private static final long PERIOD_MILLIS = 500;

  private final RunStore store;
  private final long limitBytes;
  private final BlockingQueue<RunLog.Entry> waiting = new ArrayBlockingQueue<>(MAX_WAITING_ROWS);
  private final List<RunLog.Entry> batch = new ArrayList<>();
  private final Set<RunLog> open = ConcurrentHashMap.newKeySet();
  private final AtomicLong lostRows = new AtomicLong();
  private final CountDownLatch closing = new CountDownLatch(1);
  private final Thread thread = new Thread(this::run, "run writer");
  private @Nullable Database database;
  private volatile @Nullable String problem;

  /** Writes only when it is flushed. */
  RunWriter(RunStore store, long limitBytes) {
    this.store = store;
    this.limitBytes = limitBytes;
  }

  public static RunWriter start(RunStore store, long limitBytes) {
    RunWriter writer = new RunWriter(store, limitBytes);
    writer.thread.setDaemon(true);
    writer.thread.start();
    return writer;
  }

  public RunStore store() {
    return store;
  }

  public RunLog begin(String network, long unixMillis) {
    RunLog run =
        new RunLog(
            network,
            unixMillis,
            entry -> {
              if (!waiting.offer(entry)) {
                lostRows.incrementAndGet();
              }
            });
    open.add(run);
    return run;
  }

  /** Returns the IDs of the runs that are being written. */
  public Set<Long> recording() {
    open.removeIf(RunLog::hasEnded);
    return open.stream().map(run -> run.id).filter(id -> id != 0).collect(Collectors.toSet());
  }

  /** Returns why nothing is being stored, or that rows were lost, or null. */
  public @Nullable String problem() {
    String now = problem;
    long lost = lostRows.get();
    String loss =
        lost == 0 ? "" : lost + " rows could not be stored, and are missing from the runs.";
    String text = ((now == null ? "" : "Nothing is being stored. " + now) + " " + loss).strip();
    return text.isEmpty() ? null : text;
  }

  private void run() {
    try {
      while (!closing.await(PERIOD_MILLIS, TimeUnit.MILLISECONDS)) {
        flush();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  synchronized void flush() {
    try {
      waiting.drainTo(batch, BATCH_ROWS - batch.size());
      while (!batch.isEmpty()) {
        commitBatch();
        batch.clear();
        report(null);
        waiting.drainTo(batch, BATCH_ROWS);
      }
    } catch (SQLException e) {
      disconnect();
      report(Database.explain(store.file(), e).getMessage());
    } catch (StoreException e) {
      report(e.getMessage());
    }
  }

  private void commitBatch() throws SQLException {
    Database current = database == null ? Database.open(store.file()) : database;
    database = current;
    if (!Pruner.makeRoom(current, limitBytes, recording())) {
      throw new StoreException(
          "Runs with a name or a note fill the %s MiB of %s. Export and delete some, or raise --data-limit."
              .formatted(limitBytes >> 20, store.file()),
          true,
          null);
    }
    current.script("BEGIN IMMEDIATE");
    Map<RunLog, Long> ids = new HashMap<>();
    for (RunLog.Entry entry : batch) {
      if (!ids.containsKey(entry.run())) {
        ids.put(entry.run(), touch(current, entry.run()));
      }
      List<@Nullable Object> values = new ArrayList<>(entry.values());
      values.add(0, ids.get(entry.run()));
      current.update(entry.sql(), values.toArray());
    }
    current.script("COMMIT");
    ids.forEach((run, id) -> run.id = id);
  }

  /** Returns the run's ID. One that was deleted meanwhile goes on as a new run. */
  private static long touch(Database database, RunLog run) throws SQLException {
    long nowMillis = run.lastUnixMillis;
    if (database.update("UPDATE runs SET ended_unix_ms = ? WHERE id = ?", nowMillis, run.id) > 0) {
      return run.id;
    }
    database.update(
        "INSERT INTO runs (network, version, started_unix_ms, ended_unix_ms) VALUES (?,?,?,?)",
        run.network,
        Version.current(),
        run.id == 0 ? run.startedUnixMillis : nowMillis,
        nowMillis);
    return database.number("SELECT last_insert_rowid()");
  }

  private void report(@Nullable String next) {
    if (next == null && problem != null) {
      LOG.info("runs are being stored again");
    } else if (next != null && !next.equals(problem)) {
      LOG.warn("nothing is being stored: {}", next);
    }
    problem = next;
  }

  private synchronized void disconnect() {
    try {
      if (database != null) {
        database.close();
      }
    } catch (SQLException e) {
      LOG.debug("closing the store failed", e);
    }
    database = null;
  }

  /** Writes what is waiting. */
  @Override
  public void close() {
    closing.countDown();
    flush();
    disconnect();
  }
}
