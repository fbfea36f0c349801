package org.d3sync.internal.cli.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.lab.broker.EmbeddedBroker;
import org.d3sync.internal.lab.dashboard.Dashboard;
import org.d3sync.internal.lab.dashboard.Exposure;
import org.d3sync.internal.lab.dashboard.Positions;
import org.d3sync.internal.lab.store.RunLog;
import org.d3sync.internal.lab.store.RunStore;
import org.d3sync.internal.lab.store.RunWriter;
import org.d3sync.internal.lab.store.Stored;
import org.d3sync.internal.schema.Schema;
import org.d3sync.internal.schema.State;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

/** A mesh's live page and a stored run in one real browser, on made-up nodes. */
@Tag("programs")
@Timeout(600)
class MeshPageTest {
  private static final String PLACES =
      "[...document.querySelectorAll('.nodes g')].map(g => g.getAttribute('transform')).join()";

  /** Counts the points of arrows that lie inside a node. An arrow begins and ends at rims. */
  private static final String POINTS_UNDER_NODES =
      """
      const nodes = [...document.querySelectorAll('.nodes g')].map(g => g.transform.baseVal[0].matrix);
      const radius = document.querySelector('.nodes rect').width.baseVal.value / 2;
      return [...document.querySelectorAll('.routes path')].flatMap(path =>
        Array.from({length: path.getTotalLength()}, (_, at) => path.getPointAtLength(at)))
        .filter(point => nodes.some(node => Math.hypot(node.e - point.x, node.f - point.y) < radius)).length""";

  /** Counts the coloured pixels of the chart in a column, given as a share of the plot's width. */
  private static final String INK_AT =
      """
      const canvas = document.querySelector('#gaps canvas');
      const [whole, plot] = [canvas, document.querySelector('#gaps .u-over')].map(e => e.getBoundingClientRect());
      const x = (plot.left - whole.left + arguments[0] * plot.width) * canvas.width / whole.width;
      const pixels = canvas.getContext('2d').getImageData(x, 0, 1, canvas.height).data;
      return pixels.filter((red, i) => i % 4 === 0 && pixels[i + 3] > 128 && Math.abs(red - pixels[i + 2]) > 80).length""";

  @TempDir static Path folder;
  private static EmbeddedBroker broker;
  private static RunWriter writer;
  private static Dashboard dashboard;
  private static Browser browser;

  @BeforeAll
  static void start() {
    RunStore store = new RunStore(folder);
    try (RunWriter earlier = RunWriter.start(store, RunWriter.DEFAULT_LIMIT_BYTES)) {
      storeARunWithAHole(earlier.begin("stored", 0));
    }
    broker = EmbeddedBroker.start(0);
    writer = RunWriter.start(store, RunWriter.DEFAULT_LIMIT_BYTES);
    dashboard =
        Dashboard.start(
            MqttSettings.anonymous(broker.url()),
            Exposure.loopback(0),
            null,
            writer,
            Positions.NONE);
    assertThat(dashboard.client().awaitFirstAttempt().connected()).isTrue();
    browser = new Browser(folder.resolve("profile"));
  }

  /** Node a reports in every frame but 40 to 79. Node b does so in every fourth. */
  private static void storeARunWithAHole(RunLog run) {
    String state =
        "{\"schema\":1,\"id\":1,\"phase\":\"joined\",\"slots\":60,\"slot_ns\":1,\"gap_after\":%s}";
    for (int frame = 0; frame < 120; frame = frame == 39 ? 80 : frame + 1) {
      run.state(frame, 0, "a", Schema.read(state.formatted(frame < 40 ? 10 : 12), State.class));
      if (frame % 4 == 0) {
        run.state(frame, 0, "b", Schema.read(state.formatted(20), State.class));
      }
      run.frame(new Stored.Frame(frame, 0, true, null, null, "Settled"));
    }
    run.frame(new Stored.Frame(40, 0, null, null, null, "No broker"));
    for (int frame : List.of(0, 40)) {
      Stored.Way way =
          frame == 0
              ? new Stored.Way("b", true, "open", List.of("b"))
              : new Stored.Way("b", true, "none", List.of());
      run.sites(
          frame,
          List.of(
              new Stored.Site("a", "settled", false, new Stored.Position(0, 0), List.of(way)),
              new Stored.Site("b", "settled", true, new Stored.Position(0, 300), List.of())));
    }
    run.links(0, List.of(new Stored.Link("a", "b", 1, 1, false)));
  }

  @AfterEach
  void leaveThePage() {
    browser.driver.executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());
    assertThat(browser.errors()).isEmpty();
  }

  @AfterAll
  static void stop() {
    browser.close();
    dashboard.close();
    writer.close();
    broker.close();
  }

  @Test
  void theGatewayIsBlamedForItsDeathAndTheMapStaysUntilItsReturn() throws InterruptedException {
    try (MadeUpMesh mesh = new MadeUpMesh(dashboard.client(), "line", 5, 1, 1)) {
      browser.driver.get(dashboard.url() + "?network=" + mesh.network());
      browser.await("#headline, .routes path", "Settled\\|{4}");
      Object places = script("return " + PLACES);

      mesh.killGateway();
      browser.await(
          "#headline, .nodes .down text, .nodes .unseen text",
          "Gateway n0 is down\\|0\\|1\\|2\\|3\\|4");
      assertThat(browser.read("#verdict-text")).endsWith("holds up the data of n1, n2, n3 and n4.");
      assertThat(browser.read("#nodes tr.bad th")).isEqualTo("n0");
      browser.driver.navigate().refresh();
      browser.await(".nodes .down text", "0");
      assertThat(script("return " + PLACES)).isEqualTo(places);

      mesh.startGateway();
      browser.await("#verdict.good #headline, .routes path", "Settled\\|{4}");
      browser.await(
          "#events", "(?=.*n0 is down)(?=.*n0 has restarted)(?=.*found a route to n0 again).*");
    }
  }

  @Test
  void oneRouteAmongFiftyIsReadOnAPhone() throws InterruptedException {
    try (MadeUpMesh mesh = new MadeUpMesh(dashboard.client(), "field", 10, 5, 0.5)) {
      browser.emulatePhone();
      browser.driver.get(dashboard.url() + "?network=" + mesh.network());
      browser.await(".routes path", "\\|{48}");
      browser.click(".mesh-map option[value='n23']");
      String words = "n23 reaches gateway n0 in 5 hops, through n22, n21, n20 and n10.";
      browser.await(".nodes .on-route text, .route-words", Pattern.quote("0|10|20|21|22|" + words));
      assertThat(script("return document.documentElement.scrollWidth")).isEqualTo(390L);
      assertThat(script(POINTS_UNDER_NODES)).isEqualTo(0L);

      browser.click(".nodes [data-name='n2']");
      browser.await(
          ".routes .chosen.weak, .route-words", "\\|n2 reaches .* n0 and n1 is weak: 50 % .*");

      pinchOpen();
      browser.await(".mesh-map > svg.zoomed .selected text", "2");
    }
  }

  @Test
  void aDisturbedChannelAndWhatANodeKeepsAreShown() throws InterruptedException {
    try (MadeUpMesh mesh = new MadeUpMesh(dashboard.client(), "hopping", 5, 1, 1)) {
      browser.driver.get(dashboard.url() + "?network=" + mesh.network());
      browser.await("#mesh-channels .disturbed > span", "2425 MHz\\|\\|20.%");
      browser.await("#nodes", "(?s).*12 kept.*");
      browser.await("body", "(?s).*n4 loses over half of the beacons at 2425 MHz.*");
      browser.click(".nodes [data-name='n4']");
      browser.await("#mesh-channels .disturbed > span", "2425 MHz\\|\\|80.%");
    }
  }

  private static void pinchOpen() {
    List<?> middle =
        (List<?>)
            script(
                """
                const map = document.querySelector('.mesh-map > svg');
                map.scrollIntoView({block: 'center'});
                const box = map.getBoundingClientRect();
                return [Math.round(box.left + box.width / 2), Math.round(box.top + box.height / 2)]""");
    long x = (Long) middle.get(0);
    Object y = middle.get(1);
    for (int apart : List.of(20, 60, 100)) {
      List<Map<String, Object>> fingers =
          List.of(Map.of("id", 0, "x", x - apart, "y", y), Map.of("id", 1, "x", x + apart, "y", y));
      touch(apart == 20 ? "touchStart" : "touchMove", fingers);
    }
    touch("touchEnd", List.of());
  }

  private static void touch(String type, List<Map<String, Object>> fingers) {
    browser.driver.executeCdpCommand(
        "Input.dispatchTouchEvent", Map.of("type", type, "touchPoints", fingers));
  }

  @Test
  void aStoredChartHasAHoleWhereNobodyReportedAndTheSliderShowsItsOwnFrame()
      throws InterruptedException {
    browser.driver.get(dashboard.url() + "runs.html?run=1&with=99");
    browser.await(
        "#first-run .gaps button, #gaps canvas, #first-run .routes path", "\\|a10\\|b20\\|");
    assertThat(browser.read("#missing-run")).startsWith("There is no run 99");
    assertThat(browser.read("#first-run .ruler[visibility=visible] text")).isEqualTo("200 m");
    long inBothLines = (Long) script(INK_AT, 22.0 / 120);
    assertThat(inBothLines).isGreaterThanOrEqualTo(2);
    assertThat(script(INK_AT, 60.0 / 120)).isEqualTo(0L);
    assertThat(script(INK_AT, 102.0 / 120)).isEqualTo(inBothLines);

    browser.type("#first-run [type=range]", Keys.ARROW_RIGHT.toString().repeat(79));
    browser.await(
        "#first-run .verdict, #first-run .gaps button, #first-run .routes path",
        "Frame 79: unknown \\(No broker\\)\\.\\|ano report\\|bno report");

    browser.type("#first-run [name=note]", "door open");
    writer.store().label(1, "named elsewhere", null);
    browser.await("#first-run .title", "Run 1: named elsewhere");
    browser.click("[aria-label='Open run 1']");
    assertThat(browser.driver.switchTo().alert().getText())
        .isEqualTo("Drop the unsaved note of run 1?");
    browser.driver.switchTo().alert().dismiss();
    browser.click("#first-run .save");
    browser.await("#result-text", "✓ Saved\\.");
    assertThat(writer.store().find(1).orElseThrow())
        .extracting(Stored.Run::name, Stored.Run::note)
        .containsExactly("named elsewhere", "door open");
  }

  private static Object script(String code, Object... args) {
    return browser.driver.executeScript(code, args);
  }
}
