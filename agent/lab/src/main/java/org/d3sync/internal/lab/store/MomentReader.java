package org.d3sync.internal.lab.store;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.d3sync.internal.lab.remote.NameOrder;
import org.jspecify.annotations.Nullable;

/** Reads what held in one frame of a run: of each thing, the last row up to that frame. */
final class MomentReader {
  /** A node whose last state is older is left out. */
  private static final int MAX_STATE_AGE_FRAMES = RunStore.MAX_WINDOW_FRAMES;

  private final Database database;
  private final long runId;
  private final long frame;

  private MomentReader(Database database, long runId, long frame) {
    this.database = database;
    this.runId = runId;
    this.frame = frame;
  }

  static Stored.Moment read(Database database, long runId, long frame) throws SQLException {
    MomentReader reader = new MomentReader(database, runId, frame);
    List<Stored.Frame> verdicts = new ArrayList<>();
    reader.queryLast("frames", row -> verdicts.add(RunStore.frame(row)));
    return new Stored.Moment(
        verdicts.isEmpty() ? null : verdicts.get(0),
        reader.states(),
        reader.sites(),
        reader.links());
  }

  private void queryLast(String table, Database.RowReader reader) throws SQLException {
    database.query(
        "SELECT * FROM %1$s WHERE run_id = ?1 AND frame = (SELECT max(frame) FROM %1$s WHERE run_id = ?1 AND frame <= ?2)"
            .formatted(table),
        reader,
        runId,
        frame);
  }

  /** Beside {@code max}, SQLite gives the other columns of the row that has it. */
  private List<Stored.NodeState> states() throws SQLException {
    List<Stored.NodeState> states = new ArrayList<>();
    database.query(
        "SELECT *, max(frame) FROM states WHERE run_id = ? AND frame BETWEEN ? AND ? GROUP BY node",
        row ->
            states.add(
                new Stored.NodeState(
                    row.getString("node"),
                    row.getLong("frame"),
                    row.getString("phase"),
                    row.getInt("gap_after"),
                    delivery(row))),
        runId,
        frame - MAX_STATE_AGE_FRAMES,
        frame);
    states.sort(Comparator.comparing(Stored.NodeState::name, NameOrder::compare));
    return states;
  }

  private static Stored.@Nullable Delivery delivery(ResultSet row) throws SQLException {
    return row.getObject("confirmed") == null
        ? null
        : new Stored.Delivery(
            row.getLong("confirmed"),
            row.getLong("failed"),
            row.getLong("relayed"),
            row.getInt("waiting"),
            row.getLong("waiting_age_ns"),
            row.getObject("confirmed_age_ns") == null ? null : row.getLong("confirmed_age_ns"),
            row.getObject("duty_cycle_ratio") == null ? null : row.getDouble("duty_cycle_ratio"),
            row.getObject("stored") == null ? null : row.getInt("stored"),
            row.getObject("kept") == null ? null : row.getInt("kept"),
            row.getObject("kept_age_ns") == null ? null : row.getLong("kept_age_ns"));
  }

  private List<Stored.Site> sites() throws SQLException {
    Map<String, Stored.Site> sites = new LinkedHashMap<>();
    queryLast(
        "routes",
        row -> {
          Stored.Site site =
              new Stored.Site(
                  row.getString("node"),
                  row.getString("condition"),
                  row.getBoolean("is_gateway"),
                  row.getObject("x_m") == null
                      ? null
                      : new Stored.Position(row.getDouble("x_m"), row.getDouble("y_m")),
                  new ArrayList<>());
          List<Stored.Way> ways = sites.computeIfAbsent(site.name(), name -> site).ways();
          if (row.getString("status") != null) {
            String path = row.getString("path");
            ways.add(
                new Stored.Way(
                    row.getString("receiver"),
                    row.getBoolean("to_gateway"),
                    row.getString("status"),
                    path == null ? List.of() : List.of(path.split(RunLog.PATH_SEPARATOR))));
          }
        });
    return List.copyOf(sites.values());
  }

  private List<Stored.Link> links() throws SQLException {
    List<Stored.Link> links = new ArrayList<>();
    queryLast(
        "links",
        row ->
            links.add(
                new Stored.Link(
                    row.getString("a"),
                    row.getString("b"),
                    row.getDouble("forward_ratio"),
                    row.getDouble("back_ratio"),
                    row.getBoolean("lost"))));
    return links;
  }
}
