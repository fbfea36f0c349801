package org.d3sync.internal.lab.store;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.d3sync.internal.lab.remote.NameOrder;
import org.jspecify.annotations.Nullable;

/**
 * Reads and edits stored runs, also while a {@link RunWriter} in any process adds to them. Safe for
 * any thread. Each method may throw a {@link StoreException}.
 */
public final class RunStore {
  public static final int MAX_WINDOW_FRAMES = 600;

  private static final int MAX_WINDOW_EVENTS = 500;
  private static final int WINDOW_SCHEMA = 1;
  private static final int MAX_SETTLINGS = 200;

  /** Each subquery is one seek, however long the run. */
  private static final String RUNS =
      """
      SELECT *, (SELECT min(frame) FROM states WHERE run_id = id),
        max((SELECT ifnull(max(frame), 0) FROM states WHERE run_id = id),
            (SELECT ifnull(max(frame), 0) FROM frames WHERE run_id = id))
      FROM runs
      """;

  /** Past the limit, deaths and outages stay, then other warnings, then returns and routes. */
  private static final String EVENTS =
      """
      SELECT * FROM (
        SELECT rowid AS number, * FROM events WHERE run_id = ? AND frame BETWEEN ? AND ?
        ORDER BY warning AND kind IN ('offline', 'down', 'split', 'restarted', 'broker_lost') DESC,
          warning DESC, kind IN ('online', 'broker_back', 'route_lost', 'route_found') DESC, frame
        LIMIT %s)
      ORDER BY frame, number
      """
          .formatted(MAX_WINDOW_EVENTS);

  private interface Work<T> {
    T on(Database database) throws SQLException;
  }

  private final Path file;

  /** Touches nothing yet. */
  public RunStore(Path folder) {
    file = folder.toAbsolutePath().normalize().resolve("runs.sqlite");
  }

  public Path file() {
    return file;
  }

  /** Returns the newest first. It makes the file if there is none. */
  public List<Stored.Run> list() {
    return with(database -> runs(database, "ORDER BY id DESC"));
  }

  public Optional<Stored.Run> find(long id) {
    return with(database -> runs(database, "WHERE id = ?", id).stream().findFirst());
  }

  private static List<Stored.Run> runs(Database database, String clause, Object... values)
      throws SQLException {
    List<Stored.Run> runs = new ArrayList<>();
    database.query(
        RUNS + clause,
        row ->
            runs.add(
                new Stored.Run(
                    row.getLong(1),
                    row.getString(2),
                    row.getString(3),
                    row.getString(4),
                    row.getString(5),
                    row.getLong(6),
                    row.getLong(7),
                    row.getLong(8),
                    row.getLong(9))),
        values);
    return runs;
  }

  /** Null keeps what is there. */
  public void label(long id, @Nullable String name, @Nullable String note) {
    with(
        database ->
            database.update(
                "UPDATE runs SET name = ifnull(?, name), note = ifnull(?, note) WHERE id = ?",
                name,
                note,
                id));
  }

  /**
   * Deletes in steps, so that a writer is not kept waiting, and gives the room back to the disk.
   */
  public void delete(long id) {
    with(
        database -> {
          Pruner.deleteRun(database, id);
          return id;
        });
  }

  /** Returns the frames from the first to the last, both included. */
  public Stored.Window window(Stored.Run run, long first, long last) {
    String stretch = " WHERE run_id = ? AND frame BETWEEN ? AND ? ORDER BY frame";
    Object[] bounds = {run.id(), first, last};
    // What was learnt during the run may have happened before its first state.
    Object[] eventBounds = {run.id(), first <= run.firstFrame() ? 0 : first, last};
    List<Stored.Frame> frames = new ArrayList<>();
    Map<String, Stored.Series> nodes = new TreeMap<>(NameOrder::compare);
    List<Stored.Event> events = new ArrayList<>();
    List<Stored.Settling> settlings = new ArrayList<>();
    return with(
        database -> {
          database.script("BEGIN");
          database.query("SELECT * FROM frames" + stretch, row -> frames.add(frame(row)), bounds);
          database.query(
              "SELECT node, frame, phase, gap_after FROM states" + stretch,
              row -> addState(row, nodes),
              bounds);
          database.query(EVENTS, row -> events.add(event(row)), eventBounds);
          database.query(
              "SELECT frame, start_frame FROM settlings WHERE run_id = ? ORDER BY frame DESC LIMIT ?",
              row ->
                  settlings.add(
                      0,
                      new Stored.Settling(
                          row.getLong(1), row.getObject(2) == null ? null : row.getLong(2))),
              run.id(),
              MAX_SETTLINGS);
          return new Stored.Window(
              WINDOW_SCHEMA,
              run,
              frames,
              List.copyOf(nodes.values()),
              MomentReader.read(database, run.id(), first),
              events,
              database.number("SELECT count(*) FROM events" + stretch, eventBounds) - events.size(),
              settlings);
        });
  }

  static Stored.Frame frame(ResultSet row) throws SQLException {
    return new Stored.Frame(
        row.getLong("frame"),
        row.getLong("time_unix_ms"),
        row.getObject("settled") == null ? null : row.getBoolean("settled"),
        (Integer) row.getObject("fair_low"),
        (Integer) row.getObject("fair_high"),
        row.getString("headline"));
  }

  private static void addState(ResultSet row, Map<String, Stored.Series> nodes)
      throws SQLException {
    Stored.Series series =
        nodes.computeIfAbsent(
            row.getString(1),
            name ->
                new Stored.Series(name, new ArrayList<>(), new ArrayList<>(), new ArrayList<>()));
    series.frames().add(row.getLong(2));
    series.phase().add(row.getString(3));
    series.gapAfter().add(row.getInt(4));
  }

  private static Stored.Event event(ResultSet row) throws SQLException {
    return new Stored.Event(
        row.getLong("frame"),
        row.getLong("time_unix_ms"),
        row.getString("node"),
        row.getString("kind"),
        row.getBoolean("warning"),
        row.getString("peer"),
        row.getString("message"));
  }

  /** Writes a ZIP file, and leaves the stream open. */
  public void export(Stored.Run run, OutputStream out) throws IOException {
    try (Database database = Database.open(file)) {
      RunExport.write(database, run, out);
    } catch (SQLException e) {
      throw Database.explain(file, e);
    }
  }

  private <T> T with(Work<T> work) {
    try (Database database = Database.open(file)) {
      return work.on(database);
    } catch (SQLException e) {
      throw Database.explain(file, e);
    }
  }
}
