package org.d3sync.internal.lab.store;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.runtime.NativeLibraries;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;

/** One connection to the file, for one thread. It brings a new or older file up to the schema. */
final class Database implements AutoCloseable {
  static final int SCHEMA = 3;

  /** The tables that have {@code run_id} and {@code frame}. */
  static final List<String> FRAME_TABLES =
      List.of("frames", "states", "infos", "events", "settlings", "routes", "links");

  /** "D3sy", which tells this file from another program's. */
  private static final int APPLICATION_ID = 0x44337379;

  private static final int BUSY_MILLIS = 10_000;
  private static final int MAX_IDLE_LOG_BYTES = 8 << 20;

  interface RowReader {
    void read(ResultSet row) throws SQLException;
  }

  private final Connection connection;
  private final Map<String, PreparedStatement> prepared = new HashMap<>();

  private Database(Connection connection) {
    this.connection = connection;
  }

  static Database open(Path file) throws SQLException {
    try {
      NativeLibraries.loadSqlite();
      Files.createDirectories(file.resolveSibling(""));
    } catch (HardwareException e) {
      throw new StoreException(String.valueOf(e.getMessage()), false, e);
    } catch (IOException e) {
      throw new StoreException(
          "The folder " + file.getParent() + " cannot be made. Name another with --data.",
          false,
          e);
    }
    SQLiteConfig config = new SQLiteConfig();
    config.setBusyTimeout(BUSY_MILLIS);
    config.setGetGeneratedKeys(false);
    // As a URI, so that a question mark in the path stays part of it.
    Database database = new Database(config.createConnection("jdbc:sqlite:" + file.toUri()));
    try {
      database.prepareFile(file);
      return database;
    } catch (SQLException | StoreException e) {
      database.close();
      throw e;
    }
  }

  private void prepareFile(Path file) throws SQLException {
    if (number("SELECT count(*) FROM sqlite_schema") == 0) {
      script("PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL");
      upgrade();
    }
    if (number("PRAGMA application_id") != APPLICATION_ID) {
      throw new StoreException(
          file + " is another program's. Name another folder with --data.", false, null);
    }
    long version = number("PRAGMA user_version");
    if (version > SCHEMA) {
      throw new StoreException(
          "%s has schema %s, and this d3sync knows %s. Update d3sync, or name another folder with --data."
              .formatted(file, version, SCHEMA),
          false,
          null);
    }
    if (version < SCHEMA) {
      upgrade();
    }
    // A commit then outlives the process at once, and a loss of power leaves the file whole.
    script("PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = " + MAX_IDLE_LOG_BYTES);
  }

  /** Takes all steps or none. Another process may just have taken them. */
  private void upgrade() throws SQLException {
    script("BEGIN IMMEDIATE");
    for (long next = number("PRAGMA user_version") + 1; next <= SCHEMA; next++) {
      try (InputStream step =
          Objects.requireNonNull(Database.class.getResourceAsStream("schema-" + next + ".sql"))) {
        script(new String(step.readAllBytes(), StandardCharsets.UTF_8));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      script(
          "PRAGMA application_id = %s; PRAGMA user_version = %s".formatted(APPLICATION_ID, next));
    }
    script("COMMIT");
  }

  static StoreException explain(Path file, SQLException e) {
    int code = e.getErrorCode() & 0xff;
    if (code == SQLiteErrorCode.SQLITE_FULL.code || code == SQLiteErrorCode.SQLITE_IOERR.code) {
      return new StoreException(
          "The disk of " + file + " is full or failing. Make room on it.", true, e);
    }
    boolean damaged =
        code == SQLiteErrorCode.SQLITE_NOTADB.code || code == SQLiteErrorCode.SQLITE_CORRUPT.code;
    return new StoreException(
        damaged
            ? file
                + " is damaged, or is no SQLite file. Move it away, or name another folder with --data."
            : file
                + " cannot be used ("
                + e.getMessage()
                + "). Check its owner and mode, or name another folder with --data.",
        false,
        e);
  }

  void script(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.executeUpdate(sql);
    }
  }

  /** Returns how many rows were changed. */
  int update(String sql, @Nullable Object... values) throws SQLException {
    return bind(sql, values).executeUpdate();
  }

  void query(String sql, RowReader reader, @Nullable Object... values) throws SQLException {
    try (ResultSet rows = bind(sql, values).executeQuery()) {
      while (rows.next()) {
        reader.read(rows);
      }
    }
  }

  /** Returns the first column of the first row, unless there is none or it is null. */
  OptionalLong find(String sql, @Nullable Object... values) throws SQLException {
    try (ResultSet rows = bind(sql, values).executeQuery()) {
      return rows.next() && rows.getObject(1) != null
          ? OptionalLong.of(rows.getLong(1))
          : OptionalLong.empty();
    }
  }

  long number(String sql, @Nullable Object... values) throws SQLException {
    return find(sql, values).orElseThrow();
  }

  List<String> columns(String table) throws SQLException {
    List<String> names = new ArrayList<>();
    query("SELECT name FROM pragma_table_info(?)", row -> names.add(row.getString(1)), table);
    return names;
  }

  /** Leaves out free pages, which new rows fill first. */
  long usedBytes() throws SQLException {
    return (number("PRAGMA page_count") - number("PRAGMA freelist_count"))
        * number("PRAGMA page_size");
  }

  private PreparedStatement bind(String sql, @Nullable Object... values) throws SQLException {
    PreparedStatement statement = prepared.get(sql);
    if (statement == null) {
      statement = connection.prepareStatement(sql);
      prepared.put(sql, statement);
    }
    for (int i = 0; i < values.length; i++) {
      statement.setObject(i + 1, values[i]);
    }
    return statement;
  }

  /** Rolls back what is not committed. */
  @Override
  public void close() throws SQLException {
    connection.close();
  }
}
