package org.d3sync.internal.lab.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.d3sync.internal.schema.Schema;
import org.d3sync.internal.schema.State;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunStoreTest {
  private static final long LIMIT_BYTES = 1 << 20;
  private static final State STATE =
      Schema.read(
          "{\"schema\":1,\"id\":1,\"phase\":\"joined\",\"slots\":60,\"slot_ns\":10000000,\"gap_after\":6}",
          State.class);

  private RunStore store;
  private RunWriter writer;

  @BeforeEach
  void open(@TempDir Path folder) {
    store = new RunStore(folder.resolve("new? földer #1"));
    writer = new RunWriter(store, LIMIT_BYTES);
  }

  @AfterEach
  void close() {
    writer.close();
  }

  private void addFrames(RunLog run, long from, long to) {
    for (long frame = from; frame < to; frame++) {
      for (int node = 0; node < 10; node++) {
        run.state(frame, 600 * frame, "pi-" + node, STATE);
      }
      run.frame(new Stored.Frame(frame, 600 * frame, true, 6, 6, "Settled"));
    }
    writer.flush();
  }

  private Stored.Run newest() {
    return store.list().get(0);
  }

  @Test
  void aWindowHasItsFramesWithTheVerdictAsItWasRevised() {
    RunLog run = writer.begin("lab", 0);
    addFrames(run, 5, 20);
    run.frame(new Stored.Frame(12, 0, null, null, null, null));
    run.revise(11, false);
    run.revise(14, true);
    run.settling(new Stored.Settling(14, 11L));
    writer.flush();
    Stored.Window window = store.window(newest(), 10, 14);
    assertThat(window.frames())
        .extracting(Stored.Frame::settled)
        .containsExactly(true, false, null, false, true);
    assertThat(window.nodes())
        .hasSize(10)
        .allMatch(node -> node.gapAfter().equals(List.of(6, 6, 6, 6, 6)));
    assertThat(window.settlings()).containsExactly(new Stored.Settling(14, 11L));
    assertThat(List.of(newest().firstFrame(), newest().lastFrame())).containsExactly(5L, 19L);
  }

  @Test
  void aMomentHasWhatHeldThenAndNothingOfTheNextFrame() {
    RunLog run = writer.begin("lab", 0);
    Stored.Site routed = site(new Stored.Way("gw", true, "open", List.of("relay", "gw")));
    Stored.Site cutOff = site(new Stored.Way(null, true, "none", List.of()));
    run.sites(2, List.of(routed));
    run.links(2, List.of(new Stored.Link("a", "relay", 1, 0.5, false)));
    run.sites(9, List.of(cutOff));
    addFrames(run, 0, 8);
    addFrames(run, 9, 12);
    Stored.Moment before = store.window(newest(), 8, 20).moment();
    assertThat(before.verdict().frame()).isEqualTo(7);
    assertThat(before.states()).hasSize(10).allMatch(state -> state.frame() == 7);
    assertThat(before.sites()).containsExactly(routed);
    Stored.Moment after = store.window(newest(), 9, 20).moment();
    assertThat(after.sites()).containsExactly(cutOff);
    assertThat(after.links()).hasSize(1).isEqualTo(before.links());
  }

  private static Stored.Site site(Stored.Way way) {
    return new Stored.Site("a", "settled", false, new Stored.Position(3, -4.5), List.of(way));
  }

  @Test
  void aDeathOutlastsAFloodOfRoutineEventsAndTheRestAreCounted() {
    RunLog run = writer.begin("lab", 0);
    for (int i = 0; i < 700; i++) {
      run.event(new Stored.Event(1, 0, "a", "neighbour_found", false, null, "hears b"));
    }
    run.event(new Stored.Event(5, 0, "b", "down", true, null, "is down"));
    addFrames(run, 2, 9);
    Stored.Window window = store.window(newest(), 2, 8);
    assertThat(window.events()).last().extracting(Stored.Event::kind).isEqualTo("down");
    assertThat(window.events().size() + window.eventsLeftOut()).isEqualTo(701);
  }

  @Test
  void aMigrationThatFailsLeavesTheFileAsItWas() throws Exception {
    Files.createDirectories(store.file().getParent());
    try (Connection old = DriverManager.getConnection("jdbc:sqlite:" + store.file().toUri());
        Statement sql = old.createStatement();
        InputStream first = Database.class.getResourceAsStream("schema-1.sql")) {
      sql.executeUpdate(new String(first.readAllBytes(), StandardCharsets.UTF_8));
      sql.executeUpdate("PRAGMA application_id = 0x44337379; PRAGMA user_version = 1");
      sql.executeUpdate("CREATE TABLE links (in_the_way)");
      assertThatThrownBy(store::list).isInstanceOf(StoreException.class);
      sql.executeUpdate("DROP TABLE links");
    }
    assertThat(store.list()).isEmpty();
  }

  @Test
  void theExportHasEventsAsTextAndADatedName() throws IOException {
    RunLog run = writer.begin("lab", 1_700_000_000_000L);
    run.event(new Stored.Event(1, 2, "=pi", "kind", true, null, "a, \"b\""));
    addFrames(run, 0, 2);
    store.label(newest().id(), "../α 0.2", null);
    assertThat(newest().exportName()).isEqualTo("d3sync-..___0.2-2023-11-14T221320Z.zip");
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    store.export(newest(), bytes);
    Map<String, String> files = new HashMap<>();
    try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(bytes.toByteArray()))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        files.put(entry.getName(), new String(zip.readAllBytes(), StandardCharsets.UTF_8));
      }
    }
    assertThat(files.get("events.csv")).endsWith("1,1,2,'=pi,kind,1,,\"a, \"\"b\"\"\"\r\n");
    assertThat(files.get("states.csv")).startsWith("run_id,frame,node,").hasLineCount(21);
    assertThat(files.get("run.json")).contains("../α 0.2");
  }

  @Test
  void unnamedRunsMakeRoomFirstThenTheOldestFramesAndNamedRunsNever() {
    for (String name : List.of("kept", "")) {
      RunLog old = writer.begin("lab", 0);
      addFrames(old, 0, 500);
      old.end();
      store.label(newest().id(), name, null);
    }
    RunLog run = writer.begin("lab", 0);
    run.sites(0, List.of(site(new Stored.Way("gw", true, "open", List.of("gw")))));
    addFrames(run, 0, 4000);
    assertThat(store.window(newest(), 3999, 3999).moment().sites()).hasSize(1);
    assertThat(store.list()).extracting(Stored.Run::id).containsExactly(3L, 1L);
    assertThat(newest().firstFrame()).isPositive();
    assertThat(newest().lastFrame()).isEqualTo(3999);
    assertThat(store.find(1).orElseThrow().firstFrame()).isZero();
    assertThat(writer.problem()).isNull();
    writer.close();
    assertThat(store.file().toFile().length()).isLessThan(LIMIT_BYTES * 5 / 4);
  }

  @Test
  void withoutRoomItSaysSoCountsWhatItLosesAndGoesOnOnceThereIsRoom() {
    RunLog named = writer.begin("lab", 0);
    addFrames(named, 0, 1);
    store.label(1, null, "a note keeps it too");
    addFrames(named, 1, 9000);
    assertThat(writer.problem())
        .contains("Nothing is being stored", "--data-limit", "rows could not be stored");
    assertThat(newest().firstFrame()).isZero();

    store.delete(1);
    writer.flush();
    assertThat(writer.problem()).doesNotContain("Nothing").contains("missing from the runs");
    assertThat(store.list()).extracting(Stored.Run::id).containsExactly(2L);
  }

  @Test
  void aFileThatIsNotOursIsRefusedAndLeftAlone() throws IOException, SQLException {
    try (Database database = Database.open(store.file())) {
      database.script("PRAGMA user_version = 4");
    }
    assertThatThrownBy(store::list)
        .hasMessageContaining("schema 4")
        .hasMessageContaining("Update d3sync");
    String text = "not a database, but somebody's notes\n".repeat(50);
    Files.writeString(store.file(), text);
    addFrames(writer.begin("lab", 0), 0, 1);
    assertThat(writer.problem()).contains("Move it away");
    assertThat(store.file()).hasContent(text);
  }

  @Test
  void aSyntheticRunReadsLikeARealOne() {
    Stored.Run run = store.find(SyntheticRun.write(store, 3, 10_010)).orElseThrow();
    assertThat(run.lastFrame()).isEqualTo(10_009);
    assertThat(store.window(run, 9995, 10_004).nodes())
        .hasSize(3)
        .allMatch(node -> node.frames().size() == 10);
  }

  @Test
  void theManualNamesEveryColumn() throws IOException, SQLException {
    List<String> manual = Files.readAllLines(Path.of("../../docs/runs.md"));
    try (Database database = Database.open(store.file())) {
      for (String table :
          Stream.concat(Stream.of("runs"), Database.FRAME_TABLES.stream()).toList()) {
        String row =
            manual.stream()
                .filter(line -> line.startsWith("| `" + table + "` |"))
                .findAny()
                .orElseThrow();
        assertThat(database.columns(table))
            .allMatch(column -> column.equals("run_id") || row.contains("`" + column + "`"));
      }
    }
  }
}
