package org.d3sync.internal.lab.store;

import java.sql.SQLException;
import org.d3sync.internal.config.syntax.Version;

/** Fills a store with a made-up run of a settled ring, for measuring. */
public final class SyntheticRun {
  public static final long FRAME_MILLIS = 600;

  private static final int FRAMES_PER_COMMIT = 10_000;
  private static final String FRAMES =
      "WITH RECURSIVE f(n) AS (SELECT ?2 UNION ALL SELECT n + 1 FROM f WHERE n + 1 < ?3)";

  private SyntheticRun() {}

  /** Returns the run's ID. The values are as long as real ones. */
  public static long write(RunStore store, int nodes, long frames) {
    try (Database database = Database.open(store.file())) {
      database.update(
          "INSERT INTO runs (network, version, started_unix_ms, ended_unix_ms) VALUES ('bench',?,?,?)",
          Version.current(),
          System.currentTimeMillis() - frames * FRAME_MILLIS,
          System.currentTimeMillis());
      long id = database.number("SELECT last_insert_rowid()");
      long startMillis = database.number("SELECT started_unix_ms FROM runs WHERE id = ?", id);
      for (long from = 0; from < frames; from += FRAMES_PER_COMMIT) {
        long to = Math.min(frames, from + FRAMES_PER_COMMIT);
        database.update(
            FRAMES + " INSERT INTO frames SELECT ?1, n, ?4 + n * ?5, 1, 3, 3, 'Settled' FROM f",
            id,
            from,
            to,
            startMillis,
            FRAME_MILLIS);
        database.update(
            FRAMES
                + """
                , pi(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM pi WHERE i + 1 < ?6)
                INSERT INTO states SELECT ?1, n, printf('pi-%02d', i), ?4 + n * ?5, 'joined', 1, 3, 3,
                  ?6 - 1, 40000 + n % 9000, 50000 + i, 12, 2, 0.0, NULL, n, 0, 0, 0, 0, 310000000, NULL,
                  0, 0, NULL
                FROM f CROSS JOIN pi
                """,
            id,
            from,
            to,
            startMillis,
            FRAME_MILLIS,
            nodes);
      }
      return id;
    } catch (SQLException e) {
      throw Database.explain(store.file(), e);
    }
  }
}
