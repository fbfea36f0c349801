package org.d3sync.internal.store;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32C;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;

/**
 * The SQLite file of a store, for one thread at a time and one process. Each record has a checksum,
 * since SQLite notices only damage to its own structures.
 */
final class RecordFile implements AutoCloseable {
  /** The version of the table and of all records in it. */
  static final int FORMAT = 1;

  /** "D3ms", which tells this file from another program's. */
  private static final int APPLICATION_ID = 0x44336d73;

  /** A store's log is folded into its file at about a megabyte. */
  private static final int LOG_PAGES = 250;

  private static final int CACHE_KIB = 128;

  /** The file is of a format that only a later release knows. */
  static final class TooNew extends SQLException {
    TooNew(long format) {
      super("it has format " + format + ", and this release knows " + FORMAT);
    }
  }

  private final Connection connection;

  RecordFile(Path file) throws IOException, SQLException {
    // SQLite gives its log the mode of the file.
    if (Files.notExists(file)) {
      Files.createFile(
          file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    }
    SQLiteConfig config = new SQLiteConfig();
    config.setGetGeneratedKeys(false);
    config.setBusyTimeout(0);
    // As a URI, so that a question mark in the path stays part of it.
    connection = config.createConnection("jdbc:sqlite:" + file.toUri());
  }

  /** Locks the file, and makes the table in an empty one. Returns whether it was there before. */
  boolean prepare() throws SQLException {
    script("PRAGMA locking_mode = EXCLUSIVE");
    boolean isOld = number("SELECT count(*) FROM sqlite_schema") > 0;
    if (isOld && number("PRAGMA application_id") != APPLICATION_ID) {
      throw damage("it is another program's");
    }
    if (number("PRAGMA user_version") > FORMAT) {
      throw new TooNew(number("PRAGMA user_version"));
    }
    script(
        "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA cache_size = -%s; PRAGMA wal_autocheckpoint = %s"
            .formatted(CACHE_KIB, LOG_PAGES));
    if (!isOld) {
      script(
          "BEGIN; CREATE TABLE records (key INTEGER PRIMARY KEY, value BLOB NOT NULL, crc INTEGER NOT NULL); PRAGMA application_id = %s; PRAGMA user_version = %s; COMMIT"
              .formatted(APPLICATION_ID, FORMAT));
    }
    return isOld;
  }

  /** Adds all records that are sound, and then throws if any was not. */
  void readInto(Map<Long, byte[]> records) throws SQLException {
    boolean isSound = true;
    try (Statement statement = connection.createStatement();
        ResultSet rows = statement.executeQuery("SELECT key, value, crc FROM records")) {
      while (rows.next()) {
        byte[] value = rows.getBytes(2);
        if (value != null && rows.getLong(3) == checksum(rows.getLong(1), value)) {
          records.put(rows.getLong(1), value);
        } else {
          isSound = false;
        }
      }
    }
    if (!isSound
        || number("SELECT count(*) FROM pragma_quick_check WHERE quick_check <> 'ok'") > 0) {
      throw damage("it fails its checks");
    }
  }

  void write(List<Disk.Change> changes) throws SQLException {
    try (PreparedStatement put =
            connection.prepareStatement("REPLACE INTO records VALUES (?, ?, ?)");
        PreparedStatement delete =
            connection.prepareStatement("DELETE FROM records WHERE key = ?")) {
      script("BEGIN");
      for (Disk.Change change : changes) {
        byte[] value = change.value();
        PreparedStatement statement = value == null ? delete : put;
        statement.setLong(1, change.key());
        if (value != null) {
          statement.setBytes(2, value);
          statement.setLong(3, checksum(change.key(), value));
        }
        statement.executeUpdate();
      }
      script("COMMIT");
    } catch (SQLException e) {
      rollBack(e);
      throw e;
    }
  }

  private void rollBack(SQLException cause) {
    try {
      script("ROLLBACK");
    } catch (SQLException rolledBackAlready) {
      cause.addSuppressed(rolledBackAlready);
    }
  }

  static boolean is(SQLException e, SQLiteErrorCode code) {
    return (e.getErrorCode() & 0xFF) == code.code;
  }

  static boolean showsDamage(SQLException e) {
    return is(e, SQLiteErrorCode.SQLITE_CORRUPT)
        || is(e, SQLiteErrorCode.SQLITE_NOTADB)
        || is(e, SQLiteErrorCode.SQLITE_ERROR);
  }

  private static SQLException damage(String reason) {
    return new SQLException(reason, null, SQLiteErrorCode.SQLITE_CORRUPT.code);
  }

  private static long checksum(long key, byte[] value) {
    CRC32C crc = new CRC32C();
    crc.update(ByteBuffer.allocate(Long.BYTES).putLong(key).array());
    crc.update(value);
    return crc.getValue();
  }

  private void script(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.executeUpdate(sql);
    }
  }

  private long number(String sql) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery(sql)) {
      return row.next() ? row.getLong(1) : 0;
    }
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }
}
