package org.d3sync.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class SqliteDiskTest {
  private static final Disk.Boot BOOT = new Disk.Boot(1, 0);
  private static final long SEED = 1;

  @TempDir Path temp;

  private Path folder() {
    return temp.resolve("data?");
  }

  private Path file() {
    return folder().resolve(SqliteDisk.FILE_NAME);
  }

  private static byte[] valueOf(long key) {
    byte[] value = new byte[300];
    Arrays.fill(value, (byte) key);
    return value;
  }

  /** Commits two records, which must be there together or not at all. */
  private static void commitPair(Disk disk, long number) {
    CompletableFuture<String> done = new CompletableFuture<>();
    disk.commit(
        List.of(
            new Disk.Change(number, valueOf(number)),
            new Disk.Change(1000 + number, valueOf(number))),
        done::complete);
    assertThat(done.join()).isNull();
  }

  private void fill(int pairs) {
    try (Disk disk = SqliteDisk.open(folder(), BOOT)) {
      LongStream.range(0, pairs).forEach(number -> commitPair(disk, number));
    }
  }

  @Test
  void itIsTheUsersAloneAndAnIdleRunWritesNothing() throws IOException {
    try (Disk disk = SqliteDisk.open(folder(), BOOT)) {
      assertThat(disk.load().isWhole()).isFalse();
      commitPair(disk, 1);
      try (Stream<Path> files = Files.walk(folder())) {
        for (Path each : files.toList()) {
          assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(each)))
              .as("%s", each)
              .endsWith("------");
        }
      }
      assertThat(SqliteDisk.open(folder(), BOOT).unusable())
          .contains("another program", "node.data_dir");
    }
    byte[] before = Files.readAllBytes(file());
    try (Store store = new Store(SqliteDisk.open(folder(), BOOT), System::nanoTime)) {
      assertThat(store.isWhole()).isTrue();
      assertThat(Path.of(file() + "-wal").toFile().length()).isZero();
    }
    assertThat(file()).hasBinaryContent(before);
  }

  /** A power cut leaves the log with any part of the commit under way, and garbage after that. */
  @Test
  void aPowerCutInTheMiddleOfAWriteLosesNoEarlierCommit() throws IOException {
    Path log = Path.of(file() + "-wal");
    List<Long> endsBytes = new ArrayList<>();
    byte[] main;
    byte[] wholeLog;
    try (Disk disk = SqliteDisk.open(folder(), BOOT)) {
      for (int number = 0; number < 30; number++) {
        commitPair(disk, number);
        endsBytes.add(Files.size(log));
      }
      main = Files.readAllBytes(file());
      wholeLog = Files.readAllBytes(log);
    }
    Random random = new Random(SEED);
    for (int trial = 0; trial < 40; trial++) {
      int cutBytes = random.nextInt(endsBytes.get(0).intValue(), wholeLog.length);
      byte[] torn = new byte[cutBytes + random.nextInt(5000)];
      random.nextBytes(torn);
      System.arraycopy(wholeLog, 0, torn, 0, cutBytes);
      Files.write(file(), main);
      Files.write(log, torn);
      try (Disk disk = SqliteDisk.open(folder(), BOOT)) {
        long safe = endsBytes.stream().filter(end -> end <= cutBytes).count();
        assertThat(disk.load().damage()).isNull();
        assertThat(disk.load().records().keySet())
            .as("seed %d, trial %d", SEED, trial)
            .containsExactlyElementsOf(
                LongStream.concat(LongStream.range(0, safe), LongStream.range(1000, 1000 + safe))
                    .boxed()
                    .toList());
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 4096, 3 * 4096 - 100})
  void aDamagedFileIsSetAsideAsItIsAndWhatIsSoundIsSaved(int damagedByte) throws IOException {
    fill(40);
    byte[] damaged = Files.readAllBytes(file());
    damaged[damagedByte] ^= 0x55;
    for (int time = 1; time <= 2; time++) {
      Files.write(file(), damaged);
      try (Disk disk = SqliteDisk.open(folder(), BOOT)) {
        Disk.Contents contents = disk.load();
        assertThat(contents.damage()).contains("damaged-" + time + ".sqlite");
        assertThat(contents.isWhole()).isFalse();
        contents
            .records()
            .forEach((key, value) -> assertThat(value).isEqualTo(valueOf(key % 1000)));
        assertThat(contents.records()).hasSize(damagedByte > 4096 ? 79 : 0);
        commitPair(disk, 50);
      }
    }
    assertThat(folder().resolve("damaged-1.sqlite")).hasBinaryContent(damaged);
    try (Disk disk = SqliteDisk.open(folder(), BOOT)) {
      assertThat(disk.load().damage()).isNull();
    }
  }

  @Test
  void aLaterReleasesFileIsLeftAlone() throws Exception {
    fill(1);
    try (Connection connection = DriverManager.getConnection("jdbc:sqlite:" + file().toUri());
        Statement statement = connection.createStatement()) {
      statement.executeUpdate("PRAGMA user_version = " + (RecordFile.FORMAT + 1));
    }
    byte[] before = Files.readAllBytes(file());
    assertThat(SqliteDisk.open(folder(), BOOT).unusable()).contains("newer release");
    assertThat(file()).hasBinaryContent(before);
  }

  @Test
  void aFolderThatCannotBeMadeGetsTheCure() throws IOException {
    Path notes = Files.writeString(temp.resolve("notes"), "");
    assertThat(SqliteDisk.open(notes.resolve("data"), BOOT).unusable())
        .contains("refuses reliable messages", "notes", "Set node.data_dir");
  }
}
