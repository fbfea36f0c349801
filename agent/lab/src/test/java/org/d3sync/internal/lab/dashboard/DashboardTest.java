package org.d3sync.internal.lab.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.lab.broker.EmbeddedBroker;
import org.d3sync.internal.lab.broker.Login;
import org.d3sync.internal.lab.broker.Ports;
import org.d3sync.internal.lab.remote.BrokerClient;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The server, fed through a broker that asks for a login. */
@Timeout(120)
class DashboardTest {
  private static final Path ALERTS = Path.of("../../deploy/prometheus/alerts.yml");
  private static final String TOKEN = "0123456789abcdef";
  private static final String AUTHORIZED = "Authorization: Bearer " + TOKEN;
  private static final String JSON = "Content-Type: application/json";
  private static final String ODD_NAME = "<img src=x>\".1";

  @TempDir static Path folder;
  private static EmbeddedBroker broker;
  private static MqttSettings login;
  private static Dashboard dashboard;

  @BeforeAll
  static void start() throws Exception {
    broker = EmbeddedBroker.start(Ports.LOOPBACK, 0, new Login("lab", "sésame", "d3sync"), null);
    login = loginAs("lab", "sésame");
    dashboard =
        Dashboard.start(
            login,
            new Exposure(
                Ports.LOOPBACK,
                0,
                Set.of("wall.example"),
                true,
                Optional.of(TOKEN),
                Optional.empty()),
            null);
    assertThat(dashboard.client().awaitFirstAttempt().connected()).isTrue();
    FakeLab lab = new FakeLab();
    lab.slotOf.putAll(Map.of(ODD_NAME, 0, "pi-7", 30));
    for (lab.frame = 0; lab.frame < 3; lab.frame++) {
      for (String node : lab.slotOf.keySet()) {
        dashboard.client().publish("d3sync/lab/" + node + "/state", lab.state(node).toString());
      }
    }
    while (!get("/api/state").contains("\"accepted\":6")) {
      Thread.sleep(20);
    }
  }

  @AfterAll
  static void stop() {
    dashboard.close();
    broker.close();
  }

  private static MqttSettings loginAs(String user, String password) throws IOException {
    Path file = Files.writeString(Files.createTempFile(folder, "password", ""), password);
    return new MqttSettings(
        broker.url(), "d3sync", user, file, null, MqttSettings.DEFAULT_STATE_INTERVAL_NANOS);
  }

  /** By hand, since Java's client will not send another Host. */
  private static Socket open(Dashboard server, String request, String body, String... headers)
      throws IOException {
    List<String> lines = new ArrayList<>(List.of(request + " HTTP/1.0"));
    lines.addAll(List.of(headers));
    if (lines.stream().noneMatch(line -> line.startsWith("Host:"))) {
      lines.add("Host: " + server.url().getAuthority());
    }
    lines.addAll(List.of("Content-Length: " + body.length(), "", body));
    Socket socket = new Socket(Ports.LOOPBACK, server.url().getPort());
    socket.getOutputStream().write(String.join("\r\n", lines).getBytes(StandardCharsets.UTF_8));
    return socket;
  }

  private static String ask(Dashboard server, String request, String body, String... headers)
      throws IOException {
    try (Socket socket = open(server, request, body, headers)) {
      return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    }
  }

  private static String get(String path, String... headers) throws IOException {
    return ask(dashboard, "GET " + path, "", headers);
  }

  private static String control(String verb, String body) throws IOException {
    return ask(dashboard, "POST /api/control/" + verb, body, JSON, AUTHORIZED);
  }

  @Test
  void theTokensCaseCountsInEachRequestOfAConnection() throws Exception {
    String wrong = TOKEN.toUpperCase(Locale.ROOT);
    for (List<String> tokens :
        List.of(List.of(TOKEN, TOKEN, wrong), List.of(wrong, wrong, TOKEN))) {
      HttpClient connection = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
      for (String token : tokens) {
        HttpRequest request =
            HttpRequest.newBuilder(dashboard.url().resolve("api/control/token"))
                .header("Content-Type", "application/json")
                .header("Authorization", "Bearer " + token)
                .POST(HttpRequest.BodyPublishers.noBody())
                .build();
        assertThat(connection.send(request, HttpResponse.BodyHandlers.discarding()).statusCode())
            .isEqualTo(token.equals(TOKEN) ? 200 : 401);
      }
    }
  }

  @Test
  void theBrokerTakesItsOneLoginOnly() throws IOException {
    for (MqttSettings wrong :
        List.of(
            MqttSettings.anonymous(broker.url()),
            loginAs("lab", "sesame"),
            loginAs("ACTIVEMQ.CLUSTER.ADMIN.USER", "CHANGE ME!!"))) {
      try (BrokerClient client = BrokerClient.start(wrong)) {
        assertThat(client.awaitFirstAttempt().fault())
            .as("%s", wrong.username())
            .containsAnyOf("login", "password");
      }
    }
  }

  @Test
  void thePageComesWithItsChartLibraryAndNothingElseOfTheClassPath() throws IOException {
    assertThat(get("/")).contains("200 OK", "default-src 'self'", "<title>d3sync");
    assertThat(get("/vendor/uplot/uPlot.iife.min.js")).contains("200 OK", "text/javascript");
    assertThat(get("/..%2FGuard.class")).doesNotContain("200 OK");
    assertThat(get("/api/nothing")).contains("404", "not_found");
    assertThat(get("/api/export.csv")).contains("d3sync-lab.csv", ",pi-7,joined,30,30,");
    assertThat(get("/api/links?network=none")).contains("404", "unknown_network");
    assertThat(get("/api/state")).doesNotContain(TOKEN, "sésame", "<img");
  }

  @Test
  void foreignHostNamesAreRefused() throws IOException {
    for (String host :
        List.of(
            "other.example", "localhost.other.example", "127.0.0.1.other.example", "192.0.2.1")) {
      assertThat(get("/api/state", "Host: " + host))
          .as(host)
          .contains("403", "foreign_host")
          .doesNotContain("pi-7");
    }
    for (String host : List.of("localhost:9000", "[::1]:9000", "Wall.Example")) {
      assertThat(get("/api/state", "Host: " + host)).as(host).contains("200 OK");
    }
  }

  @Test
  void otherSitesMayLinkToThePageAndDoNothingElse() throws IOException {
    for (String header :
        List.of(
            "Origin: http://other.example",
            "Origin: null",
            "Origin: http://127.0.0.1:1",
            "Sec-Fetch-Site: same-site")) {
      assertThat(get("/api/state", header)).as(header).contains("403", "cross_site");
      assertThat(ask(dashboard, "POST /api/control/token", "{}", JSON, AUTHORIZED, header))
          .contains("cross_site");
    }
    assertThat(get("/", "Sec-Fetch-Site: cross-site", "Sec-Fetch-Dest: document"))
        .contains("200 OK");
    assertThat(
            ask(dashboard, "POST /api/control/token", "{}", "Content-Type: text/plain", AUTHORIZED))
        .contains("415");
  }

  @Test
  void controlsNeedTheTokenAndAreOffForOtherMachinesWithoutOne() throws IOException {
    assertThat(control("token", "{}")).contains("200 OK");
    assertThat(ask(dashboard, "POST /api/control/pause", "{}", JSON))
        .contains("401", "token_needed");
    assertThat(ask(dashboard, "POST /api/control/pause", "{}", JSON, AUTHORIZED + "0"))
        .contains("401");
    InetAddress everywhere = Ports.literal("0.0.0.0").orElseThrow();
    assertThat(
            new Exposure(everywhere, 0, Set.of(), false, Optional.empty(), Optional.empty())
                .allowsControls())
        .isFalse();
    try (Dashboard open =
        Dashboard.start(
            login,
            new Exposure(Ports.LOOPBACK, 0, Set.of(), true, Optional.empty(), Optional.empty()),
            null)) {
      assertThat(ask(open, "POST /api/control/pause", "{}", JSON)).contains("403", "controls_off");
    }
  }

  @Test
  void badControlsNameTheirFault() throws IOException {
    assertThat(control("pause", "{\"nodes\":\"pi-7\"}")).contains("400", "network, node");
    assertThat(control("pause", "{\"node\":null}")).contains("400", "node must be a text");
    assertThat(control("pause", "{\"neighbours\":[]}")).contains("400");
    assertThat(control("pause", "{\"node\":\"pi-8\"}")).contains("404", "unknown_node");
    assertThat(control("pause", "{\"node\":\"pi-7\"}")).contains("409", "Nothing has changed");
    assertThat(control("loss", "{\"loss_ratio\":2}")).contains("400", "from 0 to 1");
    assertThat(control("set", "{\"rule\":\"the best\"}")).contains("400", "d3sync, sweep, mesh");
    assertThat(control("set", " ".repeat((16 << 10) + 1))).contains("413");
    assertThat(ask(dashboard, "POST /api/demo/add", "{}", JSON, AUTHORIZED)).contains("404");
  }

  @Test
  void aHugeMessageIsSkippedAndTheNextOneArrives() throws Exception {
    dashboard.client().publish("d3sync/lab/pi-7/info", " ".repeat(300_000));
    dashboard.client().publish("d3sync/lab/pi-7/info", "{\"schema\":1,\"version\":\"after\"}");
    while (!get("/api/state").contains("\"version\":\"after\"")) {
      Thread.sleep(20);
    }
    assertThat(get("/api/state")).contains("\"connected\":true", "\"malformed\":0");
  }

  @Test
  void streamsAreLimitedAndOneThatEndsFreesItsSeat() throws Exception {
    List<Socket> clients = new ArrayList<>();
    for (int i = 0; i < EventStream.MAX_CLIENTS; i++) {
      clients.add(open(dashboard, "GET /api/stream", ""));
      assertThat(firstLines(clients.get(i), 1)).contains("200 OK");
    }
    assertThat(get("/api/stream")).contains("503", "too_many_clients");
    for (Socket client : clients) {
      client.close();
    }
    String answer;
    do {
      Thread.sleep(50);
      try (Socket client = open(dashboard, "GET /api/stream", "")) {
        answer = firstLines(client, 20);
      }
    } while (answer.contains("too_many_clients"));
    assertThat(answer)
        .contains("text/event-stream", "event: state", "event: history", "\"reset\":true");
  }

  private static String firstLines(Socket socket, int count) throws IOException {
    return new BufferedReader(
            new InputStreamReader(socket.getInputStream(), StandardCharsets.UTF_8))
        .lines()
        .limit(count)
        .collect(Collectors.joining("\n"));
  }

  @Test
  @Tag("programs")
  void promtoolAcceptsTheMetrics() throws Exception {
    String metrics = get("/metrics").split("\r\n\r\n", 2)[1];
    // Whether the node is online is unknown by now if the earlier tests were slow.
    assertThat(metrics).contains("d3sync_node_stale{network=\"lab\",node=\"<img src=x>\\\".1\"} ");
    Process promtool =
        new ProcessBuilder("promtool", "check", "metrics")
            .redirectInput(Files.writeString(folder.resolve("metrics"), metrics).toFile())
            .redirectErrorStream(true)
            .start();
    assertThat(new String(promtool.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
        .isEmpty();
    assertThat(promtool.waitFor()).isZero();
  }

  @Test
  @Tag("programs")
  void promtoolAcceptsTheExampleAlerts() throws Exception {
    Process promtool =
        new ProcessBuilder("promtool", "check", "rules", ALERTS.toString())
            .redirectErrorStream(true)
            .start();
    String output = new String(promtool.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(promtool.waitFor()).as(output).isZero();
  }

  @Test
  void theExampleAlertsAndTheManualNameOnlyMetricsThatExist() throws Exception {
    String metrics = get("/metrics");
    String texts = Files.readString(ALERTS) + Files.readString(Path.of("../../docs/metrics.md"));
    assertThat(Pattern.compile("d3sync_\\w+").matcher(texts).results().map(MatchResult::group))
        .hasSizeGreaterThan(10)
        .allMatch(name -> metrics.contains("# TYPE " + name + " "));
  }
}
