package org.d3sync.internal.cli.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import org.d3sync.internal.cli.Child;
import org.d3sync.internal.cli.Cli;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.lab.broker.EmbeddedBroker;
import org.d3sync.internal.lab.remote.BrokerClient;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** Both pages in a real browser, on 40 nodes, with a dashboard that is killed in between. */
@Tag("programs")
@Timeout(600)
class StoredRunsPageTest {
  private static final List<String> NAMES =
      Stream.concat(
              Stream.of("north-raspberrypi", "south-raspberrypi"),
              IntStream.range(2, 40).mapToObj(i -> "t-" + i))
          .toList();
  private static final String ROWS = "#nodes tbody th";

  @TempDir Path folder;
  private Browser browser;
  private volatile boolean fair;

  @Test
  void aRunFromBeforeAKillIsComparedWithANewOne() throws Exception {
    ScheduledExecutorService nodes = Executors.newSingleThreadScheduledExecutor();
    try (EmbeddedBroker broker = EmbeddedBroker.start(0);
        BrokerClient client = BrokerClient.start(MqttSettings.anonymous(broker.url()));
        Browser opened = new Browser(folder.resolve("profile"))) {
      browser = opened;
      MadeUpRing ring = new MadeUpRing(client, NAMES);
      try (Child first = openDashboard(broker)) {
        browser.await("#advice pre", "(?s).*prefix = \"d3sync\".*");
        client.publish("d3sync/abandoned/old/availability", "offline");
        browser.await("#network", "abandoned: waiting, 0 online");
        var unused =
            nodes.scheduleAtFixedRate(() -> ring.publishFrame(fair), 0, 400, TimeUnit.MILLISECONDS);
        readTheLivePage();
        ring.publish(
            "t-2",
            "event",
            "{\"schema\":1,\"run_id\":\"a\",\"seq\":1,\"kind\":\"k\",\"message\":\"<b>before the kill\"}");
        nameTheRun();
        first.process.destroyForcibly().waitFor();
      }
      try (Child second = openDashboard(broker)) {
        compareTheRuns();
        assertThat(second.output()).contains("Runs are stored in " + folder.resolve("runs.sqlite"));
        exportAndDelete();
      }
    } finally {
      nodes.shutdownNow();
    }
  }

  private Child openDashboard(EmbeddedBroker broker) throws Exception {
    Child dashboard =
        Child.d3sync(
            folder,
            "dashboard",
            "--port",
            "0",
            "--broker",
            broker.url().toString(),
            "--data",
            folder.toString());
    try {
      dashboard.await("connected to the broker");
      browser.driver.get(dashboard.await("Dashboard: (\\S+)\n").group(1));
      return dashboard;
    } catch (Exception | AssertionError e) {
      dashboard.close();
      throw e;
    }
  }

  private void readTheLivePage() throws InterruptedException {
    browser.await("#network option:checked", "lab: converging, 40 online");
    browser.await("#in-force", "In force until Restore: 33.3 % loss at t-2\\.");
    browser.await("#dial .name", "north-r…\\|south-r…\\|t-2\\|.*");
    assertThat(
            number(
                "[...document.querySelectorAll('#nodes button')].filter(b => b.tabIndex === 0).length"))
        .isLessThan(5);
    browser.type("#nodes tbody button", Keys.ARROW_DOWN);
    assertThat(browser.read(":focus")).isEqualTo("south-raspberrypi");

    browser.click("#only-troubled");
    browser.await(ROWS, "north-raspberrypi\\|south-raspberrypi\\|t-2");
    browser.type("#node-order", "Lateness");
    browser.await(ROWS, "t-2\\|south-raspberrypi\\|north-raspberrypi");
    browser.type("#node-search", "NORTH");
    browser.await(ROWS, "north-raspberrypi");
    fair = true;
    browser.await("#headline", "Settled");
  }

  private void nameTheRun() throws InterruptedException {
    browser.click("[href='runs.html']");
    browser.await("#runs th", "Run 1");
    browser.click("[aria-label='Open run 1']");
    browser.await("#first-run .events", ".*<b>before the kill.*");
    browser.type("#first-run [name=name]", "α = 0.2");
    browser.type("#first-run [name=note]", "door open");
    browser.click("#first-run .save");
    browser.await("#runs th, #runs td:last-child", "Run 1: α = 0.2\\|door open");
  }

  private void compareTheRuns() throws InterruptedException {
    browser.await("#headline", "Settled");
    browser.emulatePhone();
    assertThat(
            number(
                "parseFloat(getComputedStyle(document.querySelector('#dial .name')).fontSize) * document.getElementById('dial').getScreenCTM().a"))
        .as("the height of a name on a phone, in pixels")
        .isGreaterThan(11);
    browser.driver.executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());

    browser.click("[href='runs.html']");
    browser.await("#runs th", "Run 2\\|Run 1: α = 0.2");
    browser.click("[aria-label='Open run 1']");
    browser.click("[aria-label='Compare run 2']");
    browser.await("#first-run .verdict", "Frame \\d+, .*: not settled.*");
    browser.await("#first-run .gaps li:first-child b", "6");
    browser.await("#second-run .gaps li:first-child b", "5");
    browser.await(
        "#gaps[aria-label^='Chart of 80 lines']:has(canvas), #first-run .title",
        "\\|Run 1: α = 0.2");
    browser.await("#first-run .events", ".*<b>before the kill.*");
    browser.type("#first-run [type=range]", Keys.END);
    browser.type("#first-run [type=range]", Keys.ARROW_LEFT);
    browser.await("#first-run .verdict", "Frame \\d+, .*: settled.*");
    assertThat(browser.errors()).noneMatch(error -> error.contains("Uncaught"));
  }

  private void exportAndDelete() throws Exception {
    String data = "--data=" + folder;
    Path zip = folder.resolve("run.zip");
    assertThat(Cli.run("runs", "export", "1", data, "--out=" + zip).code()).isZero();
    try (ZipFile files = new ZipFile(zip.toFile())) {
      assertThat(files.getInputStream(files.getEntry("events.csv")))
          .asString(StandardCharsets.UTF_8)
          .contains("before the kill");
    }
    assertThat(Cli.run("runs", "export", "2", data, "--out=" + zip).err()).contains("exists");
    assertThat(Cli.run("runs", "delete", "1", "9", data).err()).contains("no run 9");
    assertThat(Cli.run("runs", "list", data).out()).contains("α = 0.2");
    assertThat(Cli.run("runs", "delete", "1", data).code()).isZero();
    browser.await("#runs th", "Run 2");
    browser.click("#starters button");
    browser.await("#runs th", "Run 3\\|Run 2");
  }

  private double number(String expression) {
    return ((Number) browser.driver.executeScript("return " + expression)).doubleValue();
  }
}
