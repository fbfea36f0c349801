package org.d3sync.internal.cli.sim;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.d3sync.internal.cli.Child;
import org.d3sync.internal.cli.Cli;
import org.d3sync.internal.lab.network.Capture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reads captures with tshark and the manual's dissector. */
@Tag("programs")
class WiresharkTest {
  private static final List<String> FIELDS =
      List.of(
          "_ws.col.Info",
          "_ws.malformed",
          "_ws.expert",
          "d3sync.node",
          "d3sync.sender",
          "d3sync.receiver",
          "d3sync.neighbour",
          "d3sync.window",
          "d3sync.chunk",
          "d3sync.type",
          "d3sync.origin",
          "d3sync.spoilt_at");

  private static final String SCENARIO =
      """
      [network]
      slots = 40
      [sim]
      nodes = 8
      frames = 70
      [[traffic]]
      from = [1]
      bytes = 30
      every = "2s"
      [[traffic]]
      from = [2]
      to = 0
      bytes = 30
      every = "2s"
      [[traffic]]
      from = [3]
      to = 0
      bytes = 30
      every = "2s"
      reliable = true
      """;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void everyKindOfARingAndAMeshIsDecoded(boolean sealed) throws Exception {
    List<Map<String, String>> packets = new ArrayList<>(simulate("d3sync", sealed));
    packets.addAll(simulate("mesh", sealed));

    assertThat(packets.stream().map(WiresharkTest::kind).distinct())
        .containsExactlyInAnyOrderElementsOf(
            Stream.of("beacon", "data", "report", "hello")
                .filter(kind -> sealed || !kind.equals("hello"))
                .map(kind -> sealed ? "sealed " + kind : kind)
                .toList());
    for (Map<String, String> packet : packets) {
      assertThat(Integer.parseInt(packet.get("d3sync.sender")))
          .as("%s", packet)
          .isEqualTo(1000 + Integer.parseInt(packet.get("d3sync.node")));
      assertThat(
              packet.get("d3sync.receiver")
                  + ","
                  + packet.get("d3sync.neighbour")
                  + packet.get("d3sync.origin"))
          .as("%s", packet)
          .matches("(100[0-7]|,)*");
      if (kind(packet).endsWith("beacon")) {
        assertThat(Integer.parseInt(packet.get("d3sync.window"))).isBetween(0, 40);
      }
    }
    if (!sealed) {
      assertThat(valuesOf("d3sync.chunk", packets)).contains("0", "1", "3");
      assertThat(valuesOf("d3sync.type", packets)).contains("1", "2", "4", "6", "7");
    }
    assertThat(packets).anyMatch(packet -> !packet.get("d3sync.spoilt_at").isEmpty());
  }

  @Test
  void aRecordingHasWhatItsNodeSentAndHeard() throws Exception {
    Path capture = folder.resolve("recording.pcap");
    String recording = "src/test/resources/corpus/0.1.0/recordings/reliable-two-way-loss.d3rec";
    assertThat(Cli.run("replay", recording, "--pcap=" + capture).code()).isZero();

    List<Map<String, String>> packets = decode(capture);

    assertThat(packets.stream().map(WiresharkTest::kind)).contains("beacon", "reliable", "ack");
    assertThat(packets.stream().map(p -> p.get("d3sync.node") + "/" + p.get("d3sync.sender")))
        .containsOnly("0/1", "/2", "/3");
  }

  /** An air also carries noise, and packets that were cut short. */
  @Test
  void noFirstByteAndNoLengthIsMalformed() throws Exception {
    Path file = folder.resolve("noise.pcap");
    Random random = new Random(1);
    int count = 0;
    try (Capture capture = new Capture(file)) {
      for (int first = 0x0F; first <= 0x30; first++) {
        for (int length = 0; length <= 40; length++) {
          for (int stated : new int[] {0, length, 0x80 + length, 0xFF}) {
            byte[] packet = new byte[42];
            random.nextBytes(packet);
            packet[0] = (byte) first;
            packet[1] = (byte) stated;
            capture.add(0, 0, count++, 0, new int[0], Arrays.copyOf(packet, length));
          }
        }
      }
    }

    assertThat(decode(file).stream().map(WiresharkTest::kind))
        .hasSize(count)
        .contains("foreign packet", "test packet", "data");
  }

  private List<Map<String, String>> simulate(String rule, boolean sealed) throws Exception {
    Path scenario = Files.writeString(folder.resolve("scenario.toml"), SCENARIO);
    Path capture = folder.resolve(rule + ".pcap");
    List<String> args =
        new ArrayList<>(List.of("sim", scenario.toString(), "--rule=" + rule, "--pcap=" + capture));
    if (sealed) {
      args.add("--secure");
    }
    Cli sim = Cli.run(args.toArray(String[]::new));
    assertThat(sim.code()).as(sim.out() + sim.err()).isZero();
    return decode(capture);
  }

  private static Stream<String> valuesOf(String field, List<Map<String, String>> packets) {
    return packets.stream().flatMap(packet -> Stream.of(packet.get(field).split(",", -1)));
  }

  private static String kind(Map<String, String> packet) {
    return packet.get("_ws.col.Info").replaceAll(", spoilt.*", "");
  }

  /**
   * Returns each packet's fields. An error in Lua shows as an expert's note, and fails the test.
   */
  private List<Map<String, String>> decode(Path capture) throws Exception {
    Path table = folder.resolve("fields.tsv");
    String command =
        "exec tshark -n -X lua_script:../../docs/wireshark/d3sync.lua -r \"$0\" -T fields -e "
            + String.join(" -e ", FIELDS)
            + " > \"$1\"";
    try (Child tshark =
        new Child(folder, List.of("sh", "-c", command, capture.toString(), table.toString()))) {
      assertThat(tshark.exitCode()).as(tshark.output()).isZero();
      assertThat(tshark.output()).doesNotContain("Lua");
    }
    List<Map<String, String>> packets = new ArrayList<>();
    for (String line : Files.readAllLines(table)) {
      String[] values = line.split("\t", -1);
      Map<String, String> packet = new HashMap<>();
      for (int i = 0; i < FIELDS.size(); i++) {
        packet.put(FIELDS.get(i), values[i]);
      }
      assertThat(packet.get("_ws.malformed") + packet.get("_ws.expert")).as(line).isEmpty();
      packets.add(packet);
    }
    return packets;
  }
}
