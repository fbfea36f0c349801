package org.d3sync.internal.cli.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.d3sync.internal.cli.Child;
import org.d3sync.internal.cli.Cli;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.lab.broker.EmbeddedBroker;
import org.d3sync.internal.lab.dashboard.Dashboard;
import org.d3sync.internal.lab.dashboard.Exposure;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Five agent processes in a line at 10 % loss. Only the first has a broker, and is the gateway. */
@Tag("programs")
@Timeout(600)
class GatewayPageTest {
  private static final int NODES = 5;

  @TempDir Path folder;
  private final List<Child> children = new ArrayList<>();

  @AfterEach
  void endProcesses() {
    children.forEach(Child::close);
  }

  @Test
  void aFileCrossesFourHopsAndThePageShowsEveryNodeAndNamesTheOneThatDies() throws Exception {
    try (EmbeddedBroker broker = EmbeddedBroker.start(0);
        Dashboard dashboard =
            Dashboard.start(MqttSettings.anonymous(broker.url()), Exposure.loopback(0), null)) {
      Child air =
          start(
              "air",
              "--socket",
              folder + "/air.sock",
              "--loss",
              "0.1",
              "--topology",
              "line",
              "--nodes",
              "5");
      air.await("The air is at");
      List<Child> agents = new ArrayList<>();
      for (int node = 0; node < NODES; node++) {
        agents.add(
            startAgent(
                node,
                node == 0
                    ? "[mqtt]\nurl = '" + broker.url() + "'\ngateway = true\ntx = true\n"
                    : ""));
      }
      air.await("TDM with 5 nodes");
      sendAFile();
      Cli ping = Cli.run("ping", "5", "--count", "2", "--config", config(0));
      assertThat(ping.out()).containsPattern("1 > 2 .* > 3 .* > 4 .* > 5 .* > 4 .* > 1 ");
      assertThat(Cli.run("status", "--config", config(4)).out())
          .containsPattern("1 +4 +[0-9.]+ +gateway");
      dashboard
          .client()
          .publish(
              "d3sync/lab/farm-0/tx",
              "{\"to\": 5, \"port\": 7, \"reliable\": true, \"text\": \"hello\"}");
      assertThat(
              start("recv", "--config", config(4), "--port", "7", "--count", "1")
                  .await("hello")
                  .group())
          .isEqualTo("hello");

      try (Browser browser = new Browser(Files.createDirectory(folder.resolve("profile")))) {
        browser.driver.get(dashboard.url().toString());
        browser.await("#headline, .nodes .settled text", "Settled(\\|[0-4]){5}");
        assertThat(browser.read("[data-node='farm-4'] .state")).contains("through farm-0");
        agents.get(4).close();
        browser.await("#headline", ".*farm-4 is down or out of range");
        assertThat(browser.errors()).isEmpty();
      }
      agents.get(2).process.toHandle().destroy();
      assertThat(agents.get(2).exitCode()).isZero();
      assertThat(Cli.run("replay", folder + "/2.d3rec").out()).contains("Identical");
    }
  }

  private void sendAFile() throws Exception {
    byte[] file = new byte[20 * 1024];
    new Random(1).nextBytes(file);
    Path sent = Files.write(folder.resolve("sent"), file);
    Path received = folder.resolve("received");
    Process send =
        new ProcessBuilder(
                Child.d3syncCommand(
                    "send", "--config", config(4), "--to", "1", "--reliable", "--mark-end"))
            .redirectInput(sent.toFile())
            .start();
    Process recv =
        new ProcessBuilder(Child.d3syncCommand("recv", "--config", config(0), "--until-end"))
            .redirectOutput(received.toFile())
            .start();
    try {
      assertThat(send.waitFor())
          .as(new String(send.getErrorStream().readAllBytes(), StandardCharsets.UTF_8))
          .isZero();
      assertThat(recv.waitFor()).isZero();
    } finally {
      send.destroyForcibly();
      recv.destroyForcibly();
    }
    assertThat(received).hasBinaryContent(file);
  }

  private String config(int node) {
    return folder + "/" + node + ".toml";
  }

  private Child start(String... args) throws IOException {
    Child child = Child.d3sync(folder, args);
    children.add(child);
    return child;
  }

  private Child startAgent(int node, String more) throws IOException {
    Files.writeString(
        Path.of(config(node)),
"""
[node]
name = "farm-%1$d"
id = %2$d
socket = "%1$d.sock"
data_dir = "%1$d.data"
host_latency = "5ms"
[network]
rule = "mesh"
slots = 15
slot = "20ms"
[radio]
board = "sim-nrf24"
air = "air.sock"
"""
                .formatted(node, node + 1)
            + more);
    return start("run", "--config", config(node), "--record", folder + "/" + node + ".d3rec");
  }
}
