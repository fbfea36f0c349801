package org.d3sync.internal.cli.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.cli.Child;
import org.d3sync.internal.cli.Cli;
import org.d3sync.internal.config.key.KeyFile;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.lab.broker.EmbeddedBroker;
import org.d3sync.internal.lab.dashboard.Dashboard;
import org.d3sync.internal.lab.dashboard.Exposure;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Five agent processes in a line, with a key. Only the first has a broker. */
@Tag("programs")
@Timeout(600)
class OneDeskTest {
  private static final int NODES = 5;
  private static final String NODE_FILE =
      """
      node = {name = "farm-%1$d", id = %2$d, socket = "%1$d.sock", data_dir = "%1$d.data", host_latency = "5ms"}
      network = {rule = "mesh", slots = 15, slot = "20ms", key_file = "network.key"}
      radio = {board = "sim-nrf24", air = "air.sock"}
      [mqtt]
      control = true
      """;

  @TempDir Path folder;
  private final List<Child> children = new ArrayList<>();
  private String url;

  @AfterEach
  void endProcesses() {
    children.forEach(Child::close);
  }

  @Test
  void slotsFromThePageAndANewKeyOutlastARestartAndRestoreBringsTheFilesBack() throws Exception {
    Cli.run("keygen", folder + "/network.key");
    Path copy =
        Files.copy(
            folder.resolve("network.key"),
            folder.resolve("desk.key"),
            StandardCopyOption.COPY_ATTRIBUTES);
    try (EmbeddedBroker broker = EmbeddedBroker.start(0);
        Dashboard dashboard =
            Dashboard.start(MqttSettings.anonymous(broker.url()), Exposure.loopback(0), null)) {
      url = broker.url().toString();
      start("air", "--socket", folder + "/air.sock", "--topology", "line", "--nodes", "5")
          .await("The air is at");
      List<Child> agents = startAgents();
      awaitAll(".* yes +\\w{8} +-");
      try (Browser browser = new Browser(Files.createDirectory(folder.resolve("profile")))) {
        browser.driver.get(dashboard.url().toString());
        browser.await("#headline", "Settled");
        browser.type("#slots", "18");
        browser.click("#set-form button[data-sends]");
        browser.await("#result-text", "✓ Set farm-0.*network.slots=18.*");
      }
      Cli rekeyed =
          Cli.run("network", "change-key", "--key-file", copy.toString(), "--broker", url);
      assertThat(rekeyed.code()).as(rekeyed.err()).isZero();
      String key = new KeyFile(copy).get().keys().get(0).fingerprint();

      agents.forEach(Child::close);
      assertThat(Cli.run("check", config(4)).out())
          .contains("network.slots=18", "sends with " + key);
      startAgents();
      for (int node = 0; node < NODES; node++) {
        Cli status = Cli.run("status", "--wait-settled", "2min", "--config", config(node));
        assertThat(status.out())
            .contains("18 slots", key)
            .containsPattern("Changed .*network.slots=18");
      }
      awaitAll(".* " + key + " .*network.slots=18.*");
      Cli restored = Cli.run("network", "restore", "--broker", url);
      assertThat(restored.out()).as(restored.err()).startsWith("Restored farm-0");
      assertThat(Cli.run("status", "--config", config(4)).out()).contains("15 slots", key);
    }
  }

  private void awaitAll(String row) throws InterruptedException {
    while (Cli.run("network", "status", "--broker", url)
            .out()
            .lines()
            .filter(line -> line.matches("farm-. +yes" + row))
            .count()
        < NODES) {
      Thread.sleep(100);
    }
  }

  private String config(int node) {
    return folder + "/" + node + ".toml";
  }

  private Child start(String... args) throws IOException {
    children.add(Child.d3sync(folder, args));
    return children.get(children.size() - 1);
  }

  private List<Child> startAgents() throws Exception {
    List<Child> agents = new ArrayList<>();
    for (int node = 0; node < NODES; node++) {
      Files.writeString(
          Path.of(config(node)),
          NODE_FILE.formatted(node, node + 1)
              + (node == 0 ? "url = '" + url + "'\ngateway = true\n" : ""));
      agents.add(start("run", "--config", config(node)));
      agents.get(node).await("listening as");
    }
    return agents;
  }
}
