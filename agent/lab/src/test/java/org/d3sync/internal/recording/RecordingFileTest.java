package org.d3sync.internal.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.d3sync.internal.recording.SimRecording.replay;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecordingFileTest {
  private static final byte[] FILE = small();
  private static final List<Integer> STARTS = SimRecording.blockStarts(FILE);
  private static final String HEADER =
      new String(SimRecording.payloads(FILE, Blocks.HEADER), StandardCharsets.UTF_8);

  static byte[] small() {
    SimRecording sim = new SimRecording();
    sim.nodes = 2;
    sim.frames = 12;
    return sim.record(1);
  }

  @Test
  void everyTruncationReplaysUpToTheLastWholeBlock() {
    long decisions = 0;
    for (int length = 0; length < FILE.length; length++) {
      byte[] cut = Arrays.copyOf(FILE, length);
      if (length < STARTS.get(1)) {
        assertThatThrownBy(() -> replay(cut)).hasMessageContaining("before its header is whole");
        continue;
      }
      ReplayResult result = replay(cut);
      assertThat(result.ending()).as("%d bytes", length).isEqualTo(Ending.CUT_OFF);
      if (STARTS.indexOf(length) > 1) {
        assertThat(result.decisions()).isGreaterThan(decisions);
        decisions = result.decisions();
      }
      assertThat(result.decisions()).isEqualTo(decisions);
      assertThat(replay(Arrays.copyOf(cut, length + 4096)).ending())
          .as("%d bytes and zeros", length)
          .isEqualTo(
              Arrays.equals(Arrays.copyOf(cut, FILE.length), FILE)
                  ? Ending.CLOSED
                  : Ending.CUT_OFF);
    }
    assertThat(decisions).isEqualTo(replay(FILE).decisions());
  }

  @Test
  void aFlippedBitInTheMiddleIsDamageAndNoDifference() {
    for (int at = STARTS.get(1); at < STARTS.get(STARTS.size() - 2); at++) {
      byte[] flipped = FILE.clone();
      flipped[at] = (byte) (flipped[at] ^ (1 << (at % 8)));
      ReplayResult result = replay(flipped);
      assertThat(result.ending()).as("byte %d", at).isEqualTo(Ending.DAMAGED);
      assertThat(result.isIdentical()).isFalse();
    }
  }

  @Test
  void aZeroedOrMissingBlockIsDamage() {
    byte[] zeroed = FILE.clone();
    Arrays.fill(zeroed, STARTS.get(2), STARTS.get(3), (byte) 0);
    assertThat(replay(zeroed).damage()).contains("at byte " + STARTS.get(2));

    ByteArrayOutputStream without = new ByteArrayOutputStream();
    without.write(FILE, 0, STARTS.get(2));
    without.write(FILE, STARTS.get(3), FILE.length - STARTS.get(3));
    assertThat(replay(without.toByteArray()).damage()).contains("missing");
  }

  @Test
  void whatANewerReleaseWroteIsRefused() {
    byte[] version2 = FILE.clone();
    version2[Blocks.SIGNATURE.length] = 2;
    byte[] header = HEADER.getBytes(StandardCharsets.UTF_8);
    byte[] entry127 = SimRecording.fileOf(header, new byte[] {(byte) 0xF8, 0x07});
    for (byte[] file : List.of(version2, entry127, withHeader(HEADER + "duty=1\n"))) {
      assertThatThrownBy(() -> replay(file)).hasMessageContaining("newer d3sync");
    }
  }

  @Test
  void headerFieldsMayComeInAnyOrder() {
    String header = "info.note=x=y\n" + HEADER.replace("alpha=0.2\n", "") + "alpha=0.2\n";
    ReplayResult result = replay(withHeader(header));

    assertThat(result.ending()).isEqualTo(Ending.CLOSED);
    assertThat(result.header().info()).containsEntry("note", "x=y");
    assertThatThrownBy(() -> replay(withHeader(HEADER.replace("slots=30", "slots=0"))))
        .hasMessageContaining("slots is out of range");
    assertThatThrownBy(() -> replay(withHeader(HEADER.replace("alpha=0.2\n", ""))))
        .hasMessageContaining("alpha is missing");
  }

  @Test
  void anotherProtocolIsListedWhateverItsSetupAndItsPackets(@TempDir Path folder)
      throws IOException {
    byte[] file =
        withHeader(
            "revision=99\nid=1\nnetwork=lab\nslots=30\nslot_ns=10000000\nrule=?\nhops=7\ninfo.version=9.0.0\n");
    assertThatThrownBy(() -> replay(file)).hasMessageContainingAll("protocol 99", "d3sync 9.0.0");

    List<Listing.Line> lines = new ArrayList<>();
    assertThat(Listing.of(Files.write(folder.resolve("a.d3rec"), file), lines::add))
        .isEqualTo(Ending.CLOSED);
    assertThat(lines)
        .map(Listing.Line::text)
        .anyMatch(text -> text.startsWith("loads a packet of 17 bytes"))
        .noneMatch(text -> text.contains("beacon"));
  }

  private static byte[] withHeader(String header) {
    return SimRecording.fileOf(
        header.getBytes(StandardCharsets.UTF_8), SimRecording.payloads(FILE, Blocks.ENTRIES));
  }

  @Test
  void everyKindHasACodeOfItsOwn() {
    assertThat(Kind.values())
        .allMatch(
            kind -> kind.code > 0 && kind.code < Kind.CODES && Kind.ofCode(kind.code) == kind);
  }

  @Test
  void atTheLimitRecordingStopsAndTheAgentGoesOn() {
    for (long limit = Recorder.MIN_LIMIT_BYTES; limit < 7_000; limit += 701) {
      SimRecording sim = new SimRecording();
      sim.limitBytes = limit;
      byte[] file = sim.record(1);
      assertThat((long) file.length).isBetween(limit - Blocks.OVERHEAD_BYTES, limit);
      assertThat(sim.warnings).singleElement().asString().contains("--record-limit");
      ReplayResult result = replay(file);
      assertThat(result.ending()).isEqualTo(Ending.SIZE_LIMIT);
      assertThat(result.frame()).isBetween(5L, sim.agent.status().frame() - 10);
    }
  }

  @Test
  void aFullDiskLeavesAFileThatReplays() {
    SimRecording sim = new SimRecording();
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    sim.record(
        1,
        bytes -> {
          file.write(bytes, 0, Math.min(bytes.length, 5_000 - file.size()));
          if (file.size() == 5_000) {
            throw new IOException("No space left on device");
          }
        });
    assertThat(sim.warnings).singleElement().asString().contains("No space left");
    ReplayResult result = replay(file.toByteArray());
    assertThat(result.ending()).isEqualTo(Ending.CUT_OFF);
    assertThat(result.frame()).isBetween(5L, sim.agent.status().frame() - 10);
  }
}
