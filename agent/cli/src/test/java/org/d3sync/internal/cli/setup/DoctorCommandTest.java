package org.d3sync.internal.cli.setup;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.d3sync.internal.cli.Child;
import org.d3sync.internal.cli.Cli;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.NodeFile;
import org.d3sync.internal.config.board.BoardPreset;
import org.d3sync.internal.doctor.Host;
import org.d3sync.internal.hal.SpiPort;
import org.d3sync.internal.lab.broker.EmbeddedBroker;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DoctorCommandTest {
  @TempDir Path folder;

  private String nodeFile(String more) throws IOException {
    String text =
        """
        [node]
        name = "a"
        socket = "a.sock"
        [network]
        slot = "10s"
        [radio]
        board = "sim-nrf24"
        air = "air.sock"
        """;
    return Files.writeString(folder.resolve("a.toml"), text + more).toString();
  }

  /** In a process of its own, since doctor raises its thread's priority. */
  private String doctor(int code, String... args) throws Exception {
    String[] command = Stream.concat(Stream.of("doctor"), Stream.of(args)).toArray(String[]::new);
    try (Child doctor = Child.d3sync(folder, command)) {
      int exitCode = doctor.exitCode();
      assertThat(exitCode).as(doctor.output()).isEqualTo(code);
      return doctor.output();
    }
  }

  @Test
  @Tag("soak")
  void passesOnTheAirAndNamesAMissingAirAndBroker() throws Exception {
    String file;
    try (EmbeddedBroker broker = EmbeddedBroker.start(0);
        Child air =
            Child.d3sync(folder, "air", "--socket", folder.resolve("air.sock").toString())) {
      file = nodeFile("[mqtt]\nurl = \"" + broker.url() + "\"\n");
      air.await("air\\.sock");
      assertThat(doctor(0, "--config", file))
          .containsPattern("ok +transmission .*GPIO 24")
          .containsPattern("ok +broker");
      assertThat(doctor(0, "--config", file, "--no-transmit"))
          .containsPattern("skipped +transmission .*--no-transmit");
    }
    assertThat(doctor(1, "--config", file, "--json"))
        .contains("\"passed\": false", "Start `d3sync air", "Start the broker");
  }

  @Test
  void seesAnAgentButNotItsStaleSocket() throws IOException {
    NodeConfig node = NodeFile.load(Path.of(nodeFile("")));
    ThisHost host = new ThisHost(folder);
    assertThat(host.runningAgent(node)).isEmpty();
    try (ServerSocketChannel agent = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      agent.bind(UnixDomainSocketAddress.of(node.socket()));
      assertThat(host.runningAgent(node)).contains(node.socket());
    }
    assertThat(host.runningAgent(node)).isEmpty();
  }

  @Test
  void aMissingDeviceIsNotAForbiddenOne() throws IOException {
    Files.createDirectory(folder.resolve("dev"));
    Host.Device spi = new ThisHost(folder).spi(new SpiPort(0, 0, 1));
    assertThat(spi.fault()).contains("does not exist", "raspi-config");
    assertThat(spi.forbidden()).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "--board nrf24 --config a.toml, Give one of them",
    "--board nrf42, nrf24",
    "--board nrf24 --measure-lag, only UART modems",
    "--measure-lag --lag-responder, on another",
    "--measure-lag --rounds 2, from 3 to 200",
    "--rounds 5, belongs to --measure-lag",
  })
  void refusesBadUsage(String flags, String words) {
    Cli result = Cli.run(("doctor " + flags).split(" "));
    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err()).contains(words);
  }

  @Test
  void boardsListsEveryPreset() {
    assertThat(Cli.run("boards").out())
        .contains("/dev/spidev0.0, ce_pin 22, irq_pin 24", "slots of 10ms");
    JsonArray boards = Cli.run("boards", "--json").json().getAsJsonArray("boards");
    assertThat(boards.size()).isEqualTo(BoardPreset.all().size());
    for (JsonElement board : boards) {
      assertThat(board.getAsJsonObject().getAsJsonObject("wiring").get("device").getAsString())
          .startsWith("/dev/");
    }
  }
}
