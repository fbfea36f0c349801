package org.d3sync.internal.cli.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.lab.broker.EmbeddedBroker;
import org.d3sync.internal.lab.dashboard.Dashboard;
import org.d3sync.internal.lab.dashboard.Exposure;
import org.d3sync.internal.lab.demo.Demo;
import org.d3sync.internal.lab.demo.DemoPlan;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.mac.Rule;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The real page in a real browser, on the demo's nodes. */
@Tag("programs")
@Timeout(600)
class DashboardPageTest {
  private static final String RING = "#headline, #dial .slots";
  private static final String MARKUP = "<img src=x id=injected>";

  @TempDir Path profile;

  @Test
  void sixSettleOneIsKilledFiveSettleAndThePageOutlivesTheBroker() throws Exception {
    EmbeddedBroker broker = EmbeddedBroker.start(0);
    AtomicBoolean goOn = new AtomicBoolean(true);
    try (Browser browser = new Browser(profile);
        Demo demo =
            new Demo(6, DemoPlan.of(6, Rule.D3SYNC, TopologyPlan.everyone()), 5, broker.url());
        Dashboard dashboard =
            Dashboard.start(MqttSettings.anonymous(broker.url()), Exposure.loopback(0), demo)) {
      CompletableFuture<Void> running =
          CompletableFuture.runAsync(() -> demo.runInRealTime(goOn::get));
      try {
        browser.driver.get(dashboard.url().toString());
        browser.await(RING, "Settled(\\|10){6}");

        browser.click("[aria-label='Kill node-3']");
        browser.await(RING, "Settled(\\|12){5}");
        assertThat(browser.read("[data-node='node-3'] .state")).contains("offline");

        broker.close();
        browser.await("#headline", "No broker");
        broker = EmbeddedBroker.start(broker.port());
        browser.await(RING, "Settled(\\|12){5}");

        // Remote control works over the new connections too.
        browser.click("#switch-rule");
        browser.await("#result-text", "✕ Offline: node-3\\..*");
        browser.click("#without");
        browser.click("#switch-rule");
        browser.await(
            "#result-text", "✓ Set .*rule=sweep.* Left out, with the old settings: node-3\\.");
        browser.click("#add-node");
        browser.await("#result-text", "✓ Started node-3.*");
        browser.await(RING + ", #facts div:last-child dd", "Settled\\|sweep(\\|10){6}");

        browser.type("#alpha", "0.5");
        browser.click("#restore");
        browser.await("#result-text", "✓ Restored.*");
        assertThat(browser.driver.executeScript("return document.getElementById('alpha').value"))
            .isEqualTo("");

        dashboard.client().publish("d3sync/demo/" + MARKUP + "/availability", "online");
        browser.await("#verdict-text", Pattern.quote(MARKUP) + ".*");
        assertThat(browser.driver.getPageSource()).doesNotContain("id=\"injected\"");
        // The browser logs the change that was refused.
        assertThat(browser.errors()).singleElement().asString().contains("api/control/set", "409");
      } finally {
        goOn.set(false);
        running.join();
      }
    } finally {
      broker.close();
    }
  }
}
