package org.d3sync.internal.lab.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.d3sync.internal.lab.dashboard.WatchedMesh.Uplinks;
import org.d3sync.internal.lab.store.RunStore;
import org.d3sync.internal.lab.store.RunWriter;
import org.d3sync.internal.lab.store.Stored;
import org.d3sync.internal.lab.topology.Shape;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the dashboard's model writes into its runs. */
class RecordedRunTest {
  @TempDir Path folder;

  private RunWriter startWriter() {
    return RunWriter.start(new RunStore(folder), RunWriter.DEFAULT_LIMIT_BYTES);
  }

  @Test
  void aRunHasEachNodesSettingsOneSettlingForADeathAndTheMapAsItWas() throws IOException {
    try (RunWriter writer = startWriter();
        WatchedMesh mesh = new WatchedMesh(Shape.LOOP.plan(), 5, 0, Uplinks.ALL, 1, writer)) {
      mesh.runFrames(60);
      mesh.kill(1);
      mesh.runFrames(90);
    }
    RunStore store = new RunStore(folder);
    Stored.Run run = store.list().get(0);
    Stored.Window before = store.window(run, 55, 150);
    assertThat(before.settlings()).hasSize(2);
    assertThat(before.settlings().get(1).startFrame()).isBetween(57L, 63L);
    assertThat(before.settlings().get(1).frame()).isGreaterThan(80);
    assertThat(before.moment().sites().get(2).ways().get(0).path()).containsExactly("n1", "n0");
    assertThat(before.moment().links()).hasSize(5).noneMatch(Stored.Link::lost);
    Stored.Moment after = store.window(run, 140, 140).moment();
    assertThat(after.verdict().headline()).isEqualTo("Settled, but n1 is down");
    assertThat(after.sites().get(1).condition()).isEqualTo("down");
    assertThat(after.links()).filteredOn(Stored.Link::lost).hasSize(2);
    assertThat(after.states().get(2).delivery().confirmed()).isGreaterThan(5);

    Path file = folder.resolve("run.zip");
    try (OutputStream out = Files.newOutputStream(file)) {
      store.export(run, out);
    }
    try (FileSystem zip = FileSystems.newFileSystem(file)) {
      assertThat(Files.readString(zip.getPath("routes.csv")))
          .contains(",n2,settled,0,n0,1,open,n3/n4/n0,");
      List<String> infos = Files.readAllLines(zip.getPath("infos.csv"));
      assertThat(infos.stream().skip(1).map(row -> row.split(",", -1)[2]).distinct()).hasSize(5);
    }
  }

  @Test
  void theCountOfFramesGoesOnAfterARestartWhicheverNodeReportsFirst() {
    try (RunWriter writer = startWriter()) {
      FakeLab first = new FakeLab(writer);
      first.place(0, 30);
      first.runFrames(200);
    }
    try (RunWriter writer = startWriter()) {
      FakeLab second = new FakeLab(writer);
      second.nowMillis += 210 * FakeLab.FRAME_MILLIS;
      second.frame = 50;
      second.place(0, 30);
      second.runFrames(1);
      assertThat(second.view().frame()).isBetween(211L, 212L);
    }
  }
}
