package org.d3sync.internal.store;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.SQLException;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.d3sync.internal.text.Printable;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sqlite.SQLiteErrorCode;

/** A store's file in a folder, with a thread that writes it. */
public final class SqliteDisk implements Disk {
  public static final String FILE_NAME = "messages.sqlite";

  private static final Logger LOG = LoggerFactory.getLogger(SqliteDisk.class);
  public static final String LOG_SUFFIX = "-wal";
  private static final long CLOSE_SECONDS = 5;

  private final Path path;
  private final RecordFile file;
  private final Contents contents;
  private final Boot boot;
  private final ExecutorService writer =
      Executors.newSingleThreadExecutor(
          task -> {
            Thread thread = new Thread(task, "d3sync-store");
            thread.setDaemon(true);
            return thread;
          });

  private SqliteDisk(Path path, RecordFile file, Contents contents, Boot boot) {
    this.path = path;
    this.file = file;
    this.contents = contents;
    this.boot = boot;
  }

  /** Opens or makes the store in a folder. Returns a {@link NoDisk} with the cure if it cannot. */
  public static Disk open(Path folder, Boot boot) {
    Path path = folder.resolve(FILE_NAME);
    try {
      Files.createDirectories(
          folder,
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
      return openFile(path, boot);
    } catch (RecordFile.TooNew e) {
      return none(path, e.getMessage(), "Install the newer release again");
    } catch (SQLException e) {
      if (RecordFile.is(e, SQLiteErrorCode.SQLITE_BUSY)) {
        return none(path, "another program is using it", "Give each agent its own node.data_dir");
      }
      return isOutOfRoom(e)
          ? none(path, "its disk is full or failing", "Make room, and start the agent again")
          : none(path, e.getMessage(), "Let this user write there, or set node.data_dir");
    } catch (IOException e) {
      String reason = e instanceof FileSystemException known ? known.getReason() : e.getMessage();
      return none(
          path,
          Objects.requireNonNullElse(reason, "this user cannot make it"),
          "Set node.data_dir to a folder that this user can write");
    }
  }

  private static Disk none(Path path, @Nullable String reason, String cure) {
    return new NoDisk(
        "refuses reliable messages, because it cannot use its store %s (%s). %s"
            .formatted(Printable.revealed(path), reason, cure));
  }

  private static Disk openFile(Path path, Boot boot) throws IOException, SQLException {
    NavigableMap<Long, byte[]> records = new TreeMap<>();
    RecordFile file = new RecordFile(path);
    try {
      boolean isOld = file.prepare();
      file.readInto(records);
      return new SqliteDisk(path, file, new Contents(records, isOld, null), boot);
    } catch (SQLException e) {
      // It is moved while open, since closing would otherwise write to it.
      Path aside;
      try (file) {
        if (!RecordFile.showsDamage(e)) {
          throw e;
        }
        aside = setAside(path);
      }
      return salvage(path, aside, records, boot);
    }
  }

  private static Path setAside(Path path) throws IOException {
    for (int number = 1; ; number++) {
      Path aside = path.resolveSibling("damaged-" + number + ".sqlite");
      if (Files.notExists(aside)) {
        Files.move(path, aside);
        Path log = Path.of(path + LOG_SUFFIX);
        if (Files.exists(log)) {
          Files.move(log, Path.of(aside + LOG_SUFFIX));
        }
        return aside;
      }
    }
  }

  private static Disk salvage(Path path, Path aside, NavigableMap<Long, byte[]> records, Boot boot)
      throws IOException, SQLException {
    RecordFile file = new RecordFile(path);
    try {
      file.prepare();
      file.write(
          records.entrySet().stream()
              .map(each -> new Change(each.getKey(), each.getValue()))
              .toList());
    } catch (SQLException e) {
      file.close();
      throw e;
    }
    String damage =
        "found its store damaged, and has set it aside as %s. It goes on with what it could read, so messages may be lost or repeated. Check the SD card and the supply"
            .formatted(Printable.revealed(aside));
    return new SqliteDisk(path, file, new Contents(records, false, damage), boot);
  }

  private static boolean isOutOfRoom(SQLException e) {
    return RecordFile.is(e, SQLiteErrorCode.SQLITE_FULL)
        || RecordFile.is(e, SQLiteErrorCode.SQLITE_IOERR);
  }

  @Override
  public Boot boot() {
    return boot;
  }

  @Override
  public Contents load() {
    return contents;
  }

  @Override
  public void commit(List<Change> changes, Consumer<@Nullable String> done) {
    try {
      writer.execute(() -> done.accept(write(changes)));
    } catch (RejectedExecutionException closed) {
      LOG.debug("a change came after the store was closed", closed);
    }
  }

  private @Nullable String write(List<Change> changes) {
    try {
      file.write(changes);
      return null;
    } catch (SQLException e) {
      LOG.debug("a commit failed", e);
      String cure =
          RecordFile.is(e, SQLiteErrorCode.SQLITE_FULL)
              ? "its disk is full. Make room"
              : RecordFile.showsDamage(e)
                  ? "it is damaged. Start the agent again, which sets it aside"
                  : "its disk is full or failing. Make room, or replace the SD card";
      return "holds back reliable messages, because it cannot write %s: %s"
          .formatted(Printable.revealed(path), cure);
    }
  }

  @Override
  public void close() {
    boolean isInterrupted = Thread.interrupted();
    try {
      // The commit under way may begin one more, which must come before the file's end.
      writer.submit(() -> {}).get(CLOSE_SECONDS, TimeUnit.SECONDS);
      writer.submit(this::closeFile).get(CLOSE_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      isInterrupted = true;
    } catch (ExecutionException | TimeoutException | RejectedExecutionException e) {
      LOG.debug("the store did not close", e);
    } finally {
      writer.shutdown();
    }
    if (isInterrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private void closeFile() {
    try {
      file.close();
    } catch (SQLException e) {
      LOG.debug("the store did not close", e);
    }
  }
}
