package org.d3sync.internal.lab.store;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;

/** Deletes frames, oldest first and a few at a time, so that no transaction is long. */
final class Pruner {
  private static final int STEP_ROWS = 2000;

  private Pruner() {}

  /**
   * Keeps the rows within a size. Runs with a name or a note are never touched, and those being
   * written give up their oldest frames only when no other is left.
   *
   * @return whether there is room
   */
  static boolean makeRoom(Database database, long limitBytes, Set<Long> beingWritten)
      throws SQLException {
    if (database.usedBytes() <= limitBytes) {
      return true;
    }
    List<Long> ids = new ArrayList<>();
    database.query(
        "SELECT id FROM runs WHERE name = '' AND note = '' ORDER BY id",
        row -> ids.add(row.getLong(1)));
    ids.sort(Comparator.comparing(beingWritten::contains));
    for (long id : ids) {
      boolean more = true;
      while (more && database.usedBytes() > limitBytes) {
        more = deleteOldestFrames(database, id);
      }
      if (!more && !beingWritten.contains(id)) {
        deleteRun(database, id);
      }
    }
    return database.usedBytes() <= limitBytes;
  }

  static void deleteRun(Database database, long id) throws SQLException {
    while (deleteOldestFrames(database, id)) {
      database.script("PRAGMA incremental_vacuum");
    }
    database.script("BEGIN IMMEDIATE");
    for (String table : Database.FRAME_TABLES) {
      database.update("DELETE FROM " + table + " WHERE run_id = ?", id);
    }
    database.update("DELETE FROM runs WHERE id = ?", id);
    database.script("COMMIT; PRAGMA incremental_vacuum");
  }

  /** Returns false, and deletes nothing, if less than a step is left. */
  private static boolean deleteOldestFrames(Database database, long id) throws SQLException {
    long lastFrame = Long.MAX_VALUE;
    for (String table : List.of("states", "events")) {
      String sql =
          "SELECT frame FROM " + table + " WHERE run_id = ? ORDER BY frame LIMIT 1 OFFSET ?";
      lastFrame = Math.min(lastFrame, database.find(sql, id, STEP_ROWS).orElse(lastFrame));
    }
    if (lastFrame == Long.MAX_VALUE) {
      return false;
    }
    database.script("BEGIN IMMEDIATE");
    for (String table : List.of("frames", "states", "events", "settlings")) {
      database.update("DELETE FROM " + table + " WHERE run_id = ? AND frame <= ?", id, lastFrame);
    }
    for (String table : List.of("routes", "links")) {
      database.update(
          "DELETE FROM %1$s WHERE run_id = ?1 AND frame < (SELECT max(frame) FROM %1$s WHERE run_id = ?1 AND frame <= ?2)"
              .formatted(table),
          id,
          lastFrame);
    }
    // Like the last routes and links, each node's last info still holds for the frames that are
    // left.
    database.update(
        """
        DELETE FROM infos AS old WHERE run_id = ?1 AND frame < (
          SELECT max(frame) FROM infos WHERE run_id = ?1 AND node = old.node AND frame <= ?2)
        """,
        id,
        lastFrame);
    database.script("COMMIT");
    return true;
  }
}
