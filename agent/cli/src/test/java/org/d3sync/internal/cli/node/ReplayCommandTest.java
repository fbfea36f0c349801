package org.d3sync.internal.cli.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.Mockito.doThrow;
import static org.mockito.Mockito.mock;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import org.d3sync.internal.cli.Child;
import org.d3sync.internal.cli.Cli;
import org.d3sync.internal.cli.corpus.Corpus;
import org.d3sync.internal.cli.options.SizeConverter;
import org.d3sync.internal.cli.sim.AirCommandTest;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.lab.network.SimRadio;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.node.Agent;
import org.d3sync.internal.node.AgentIo;
import org.d3sync.internal.node.AgentSetup;
import org.d3sync.internal.node.AirtimeLimit;
import org.d3sync.internal.node.NodeFactory;
import org.d3sync.internal.node.PacketSize;
import org.d3sync.internal.recording.Recorder;
import org.d3sync.internal.recording.Replay;
import org.d3sync.internal.routing.DataPort;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReplayCommandTest {
  private static final AgentSetup SETUP =
      new AgentSetup(
          new NetworkSettings("lab", 60, 10_000_000, 0.2, Rule.D3SYNC),
          7,
          SimRadio.NRF24.budget(),
          PacketSize.of(SimRadio.NRF24.settings()),
          AirtimeLimit.NONE,
          1);

  @TempDir Path folder;

  /** Records an agent whose radio does not start, and a call that this agent would not make. */
  private Path recording(Consumer<Radio> strayCall) {
    Radio radio = mock(Radio.class);
    doThrow(new HardwareException("no chip answers")).when(radio).start();

    AgentIo real = new AgentIo(SETUP, mock(SlotTimer.class), radio, DataPort.NONE, () -> false);
    Path file = folder.resolve("node.d3rec");
    try (Recorder recorder = Recorder.start(real, file, 1 << 20, Instant.EPOCH)) {
      strayCall.accept(recorder.io().radio());
      assertThatThrownBy(NodeFactory.create(recorder.io())::start).hasMessage("no chip answers");
    }
    return file;
  }

  @Test
  void theListShowsEveryEntryThoughTheReplayDiffers() {
    String file = recording(Radio::cancel).toString();
    assertThat(Cli.run("replay", file).code()).isOne();

    Cli list = Cli.run("replay", file, "--list");
    assertThat(list.code()).isZero();
    assertThat(list.out())
        .containsSubsequence(
            "out  cancels the loaded packet",
            "out  starts the radio",
            "in   meets a radio fault (no chip answers)",
            "complete");
    JsonObject json =
        JsonParser.parseString(Cli.run("replay", file, "--list", "--json").out()).getAsJsonObject();
    assertThat(json.getAsJsonArray("entries").asList())
        .map(entry -> entry.getAsJsonObject().get("kind").getAsString())
        .containsSubsequence("cancel", "radio_start", "radio_fault");
    assertThat(json.get("ending").getAsString()).isEqualTo("closed");
  }

  /** Records an agent that hears a packet and runs for a few frames, and then the stray call. */
  private Path runningRecording(String name, Consumer<Radio> strayCall) {
    ScriptedNode host = new ScriptedNode();
    host.receiveAt(1_000_000, new byte[] {1, 2, 3});
    AgentIo real = new AgentIo(SETUP, host, host, DataPort.NONE, () -> false);
    Path file = folder.resolve(name);
    try (Recorder recorder = Recorder.start(real, file, 1 << 20, Instant.EPOCH)) {
      Agent agent = NodeFactory.create(recorder.io());
      while (agent.status().frame() < 5) {
        recorder.io().timer().awaitEvent(agent.step());
      }
      strayCall.accept(recorder.io().radio());
    }
    return file;
  }

  @Test
  void theJsonKeepsTheReleasesKeysAndTypes() throws IOException {
    Path same = runningRecording("same.d3rec", radio -> {});
    assertKeepsShape("identical", same);
    Corpus.assertKeepsShape(
        "commands/replay-list.json", Cli.run("replay", same.toString(), "--list", "--json").json());
    assertKeepsShape("different", runningRecording("other.d3rec", Radio::start));
    byte[] bytes = Files.readAllBytes(same);
    bytes[bytes.length - 20]++;
    assertKeepsShape("damaged", Files.write(same, bytes));
  }

  private static void assertKeepsShape(String result, Path file) {
    Corpus.assertKeepsShape(
        "commands/replay-" + result + ".json", Cli.run("replay", file.toString(), "--json").json());
  }

  @Test
  void anIdenticalReplayExitsWith0() {
    Cli replay = Cli.run("replay", recording(radio -> {}).toString());
    assertThat(replay.code()).isZero();
    assertThat(replay.out()).contains("Node 7 of network lab", "Identical", "no chip answers");
  }

  @Test
  @Tag("soak")
  void processesThatAreStoppedOrKilledLeaveRecordingsThatReplay() throws Exception {
    try (Child air = Child.d3sync(folder, "air", "--socket", folder + "/air.sock")) {
      air.await("The air is at");
      try (Child stopped = recordedAgent("a");
          Child killed = recordedAgent("b")) {
        air.await("TDM with 2 nodes");
        stopped.process.destroy();
        assertThat(stopped.exitCode()).isZero();
        while (Replay.of(folder.resolve("b.d3rec")).frame() < 3 && killed.process.isAlive()) {
          Thread.sleep(100);
        }
        killed.process.destroyForcibly().waitFor();
      }
    }
    assertReplays("a", "closed");
    assertReplays("b", "cut_off");
  }

  private Child recordedAgent(String name) throws IOException {
    Path file = Files.writeString(folder.resolve(name + ".toml"), AirCommandTest.nodeFile(name));
    return Child.d3sync(
        folder, "run", "--config=" + file, "--record=" + folder.resolve(name + ".d3rec"));
  }

  private void assertReplays(String name, String ending) {
    Cli replay = Cli.run("replay", folder.resolve(name + ".d3rec").toString(), "--json");
    assertThat(replay.code()).as(replay.out() + replay.err()).isZero();
    assertThat(replay.json().get("ending").getAsString()).isEqualTo(ending);
    assertThat(replay.json().get("frame").getAsLong()).isGreaterThanOrEqualTo(3);
  }

  @Test
  void aDifferenceExitsWith1() {
    String file = recording(Radio::transmit).toString();
    assertThat(Cli.run("replay", file).out())
        .containsPattern("recorded: +transmits\\R +now: +starts the radio");
    Cli replay = Cli.run("replay", file, "--json");
    assertThat(replay.code()).isEqualTo(1);
    assertThat(replay.json().get("result").getAsString()).isEqualTo("different");
  }

  @Test
  void damageExitsWith2() throws IOException {
    Path file = recording(radio -> {});
    byte[] bytes = Files.readAllBytes(file);
    bytes[bytes.length - 20]++;
    Cli replay = Cli.run("replay", Files.write(file, bytes).toString(), "--json");
    assertThat(replay.code()).isEqualTo(2);
    assertThat(replay.json().get("result").getAsString()).isEqualTo("damaged");
  }

  @Test
  void whatIsNoRecordingExitsWith2() throws IOException {
    Path text = Files.writeString(folder.resolve("node.toml"), "[radio]\n");
    for (Path file : List.of(text, folder, folder.resolve("missing"))) {
      Cli replay = Cli.run("replay", file.toString());
      assertThat(replay.code()).isEqualTo(2);
      assertThat(replay.err()).contains(file.toString()).hasLineCount(1);
    }
  }

  @ParameterizedTest
  @CsvSource({"5000,5000", "50MB,50000000", "1.5 gb,1500000000", "4KiB,4096", "2M,2000000"})
  void sizesAreReadWithTheirUnits(String text, long bytes) {
    assertThat(new SizeConverter().convert(text)).isEqualTo(bytes);
  }

  @ParameterizedTest
  @CsvSource({
    "--record-limit=1MB,Add --record",
    "--record=a --record-limit=50,too small",
    "--record=a --record-limit=lots,not a size"
  })
  void aBadLimitIsRefused(String flags, String message) {
    Cli run = Cli.run(("run --config=node.toml " + flags).split(" ", -1));
    assertThat(run.code()).isEqualTo(2);
    assertThat(run.err()).contains(message);
  }
}
