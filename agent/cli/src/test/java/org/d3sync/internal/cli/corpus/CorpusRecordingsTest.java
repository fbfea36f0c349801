package org.d3sync.internal.cli.corpus;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.d3sync.internal.cli.Cli;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * A release's recordings open whole: today's code finds in them what {@code contents.json} says.
 */
class CorpusRecordingsTest {
  private static final Map<String, Integer> PROTOCOLS =
      Map.of("0.1.0", 1, "0.2.0", 2, "0.3.0", 3, "0.4.0", 4);
  private static final int PCAP_HEADER_BYTES = 24;
  private static final int RECORD_HEADER_BYTES = 16;

  @TempDir Path folder;

  static List<Path> recordings() {
    return Corpus.files("recordings/*.d3rec");
  }

  private static JsonElement stored(Path recording, String key) {
    return Corpus.json(recording.resolveSibling("contents.json"))
        .getAsJsonObject(recording.getFileName().toString())
        .get(key);
  }

  /** Runs {@code replay}, which must name the release that can compare the decisions. */
  private static Cli replay(int exitCode, Path recording, String... flags) {
    List<String> args = new ArrayList<>(List.of("replay", recording.toString()));
    args.addAll(List.of(flags));
    Cli replay = Cli.run(args.toArray(String[]::new));
    assertThat(replay.code()).as(replay.err()).isEqualTo(exitCode);
    assertThat(replay.err())
        .hasLineCount(1)
        .contains("not compared", "Replay it with d3sync " + Corpus.releaseOf(recording));
    return replay;
  }

  @ParameterizedTest
  @MethodSource("recordings")
  @Tag("soak")
  void theListHasEveryEntry(Path recording) throws Exception {
    JsonObject list = replay(0, recording, "--list", "--json").json();

    MessageDigest digest = MessageDigest.getInstance("SHA-256");
    int beacons = 0;
    for (JsonElement element : list.getAsJsonArray("entries")) {
      JsonObject entry = element.getAsJsonObject();
      String kind = entry.get("kind").getAsString();
      String text = entry.get("text").getAsString();
      beacons += text.contains(" a beacon of node ") ? 1 : 0;
      String held = kind.equals("load") || kind.equals("packet") ? "" : text;
      digest.update(
          (entry.get("elapsed_ns") + " " + kind + " " + entry.get("decision") + " " + held + "\n")
              .getBytes(StandardCharsets.UTF_8));
    }
    int entries = stored(recording, "entries").getAsInt();
    assertThat(list.getAsJsonArray("entries").size()).isEqualTo(entries);
    assertThat(beacons).isEqualTo(stored(recording, "beacons").getAsInt());
    assertThat(HexFormat.of().formatHex(digest.digest()))
        .isEqualTo(stored(recording, "entries_sha256").getAsString());
    assertThat(list.get("ending").getAsString()).isEqualTo("closed");
    assertThat(replay(0, recording, "--list").out())
        .hasLineCount(entries + 1)
        .contains("The recording is complete.");
  }

  @ParameterizedTest
  @MethodSource("recordings")
  void theCaptureHasEveryPacketUnderItsOwnProtocol(Path recording) throws Exception {
    Path file = folder.resolve("capture.pcap");
    replay(0, recording, "--pcap=" + file);

    byte[] bytes = Files.readAllBytes(file);
    MessageDigest digest = MessageDigest.getInstance("SHA-256");
    int packets = 0;
    for (int at = PCAP_HEADER_BYTES; at < bytes.length; packets++) {
      int length = ByteBuffer.wrap(bytes).getInt(at + 8);
      int protocolAt = at + RECORD_HEADER_BYTES;
      assertThat((int) bytes[protocolAt]).isEqualTo(PROTOCOLS.get(Corpus.releaseOf(recording)));
      digest.update(bytes, at, RECORD_HEADER_BYTES);
      digest.update(bytes, protocolAt + 1, length - 1);
      at = protocolAt + length;
    }
    assertThat(packets).isEqualTo(stored(recording, "packets").getAsInt());
    assertThat(HexFormat.of().formatHex(digest.digest()))
        .isEqualTo(stored(recording, "packets_sha256").getAsString());
  }

  @ParameterizedTest
  @MethodSource("recordings")
  void decisionsAreNotCompared(Path recording) {
    assertThat(replay(2, recording).out())
        .contains("Node 1 of network")
        .doesNotContain("Identical");
    JsonObject result = replay(2, recording, "--json").json();
    assertThat(result.get("result").getAsString()).isEqualTo("other_protocol");
    assertThat(result.get("protocol").getAsInt())
        .isEqualTo(PROTOCOLS.get(Corpus.releaseOf(recording)));
    assertThat(result.get("recorded_by").getAsString()).isEqualTo(Corpus.releaseOf(recording));
    assertThat(result.get("ending").getAsString()).isEqualTo("closed");
  }

  @Test
  void beaconsAreDescribedByTheirOwnLayout() {
    assertThat(replay(0, Corpus.files("recordings/ring.d3rec").get(0), "--list").out())
        .containsPattern("beacon of node [23] \\(slot counter \\d+, echoes node 1, confirmed\\)");
    assertThat(replay(0, Corpus.files("recordings/mesh.d3rec").get(0), "--list").out())
        .contains("beacon of node 2 (mesh, joined)")
        .doesNotContain("echoes");
  }

  @Test
  void damageIsStillFound() {
    Path damaged = Corpus.files("commands/inputs/damaged.d3rec").get(0);
    assertThat(replay(2, damaged, "--list").out()).contains("damaged");
    assertThat(replay(2, damaged, "--pcap=" + folder.resolve("a.pcap")).out()).contains("damaged");
  }
}
