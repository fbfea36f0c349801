package org.d3sync.internal.telemetry;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.NodeFile;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.report.EventKind;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("programs")
@Timeout(120)
class MosquittoLoginTest {
  private static final String PASSWORD = "open-sesame-41";

  @TempDir static Path keys;
  @RegisterExtension final CapturedLog log = new CapturedLog();
  private final FakeNode node = new FakeNode();
  private Mosquitto broker;

  @BeforeAll
  static void makeKeys() throws Exception {
    String request = "openssl req -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes ";
    for (String name : List.of("ca", "stranger")) {
      Mosquitto.run(
          keys,
          request + "-x509 -days 2 -subj /CN=%1$s -keyout %1$s.key -out %1$s.pem".formatted(name));
    }
    Mosquitto.run(keys, request + "-subj /CN=broker -keyout broker.key -out broker.csr");
    Files.writeString(keys.resolve("names"), "subjectAltName=IP:127.0.0.1\n");
    String sign =
        "openssl x509 -req -in broker.csr -CA ca.pem -CAkey ca.key -set_serial 1 -days 2 -out ";
    Mosquitto.run(keys, sign + "broker.pem -extfile names");
    Mosquitto.run(keys, sign + "unnamed.pem");
    Mosquitto.run(keys, request + "-subj /CN=pi-03 -keyout node.key -out node.csr");
    Mosquitto.run(keys, sign.replace("broker.csr", "node.csr") + "node.pem");
    Mosquitto.run(keys, "openssl x509 -in ca.pem -outform DER -out ca.der");
    Mosquitto.run(keys, "mosquitto_passwd -c -b users lab " + PASSWORD);
    Files.writeString(keys.resolve("right"), PASSWORD + "\n");
    Files.writeString(keys.resolve("wrong"), PASSWORD + "0\n");
    String bundle =
        Files.readString(keys.resolve("stranger.pem")) + Files.readString(keys.resolve("ca.pem"));
    Files.writeString(
        keys.resolve("windows.pem"),
        "\uFEFF" + bundle.replace("\n", "\r\n"),
        StandardCharsets.UTF_16LE);
  }

  @BeforeEach
  void choosePort(@TempDir Path folder) throws IOException {
    broker = new Mosquitto(folder);
  }

  @AfterEach
  void stop() {
    broker.close();
  }

  private static Path key(String name) {
    return name == null ? null : keys.resolve(name);
  }

  private void startBroker(String certificate) throws IOException {
    broker.start(
        "password_file " + key("users"),
        certificate == null ? "" : "certfile " + key(certificate),
        certificate == null ? "" : "keyfile " + key("broker.key"));
  }

  private Telemetry report(String scheme, String password, String ca) {
    String url = scheme + "://127.0.0.1:" + broker.port;
    return node.report(FakeNode.mqtt(url, password == null ? null : "lab", key(password), key(ca)));
  }

  @ParameterizedTest
  @CsvSource({
    ", tcp, wrong, , or its password. Check mqtt.username and mqtt.password_file",
    ", tcp, , , it asks for a login. Set mqtt.username",
    ", ssl, right, ca.pem, write tcp:// in mqtt.url",
    "broker.pem, tcp, right, , write ssl:// in mqtt.url",
    "broker.pem, ssl, right, , not trusted by this JVM. Set mqtt.ca_file",
    "broker.pem, ssl, right, stranger.pem, stranger.pem. Set mqtt.ca_file",
    "unnamed.pem, ssl, right, ca.pem, not made out to 127.0.0.1"
  })
  void eachMistakeGetsOneMessageWithItsCure(
      String certificate, String scheme, String password, String ca, String message)
      throws IOException {
    startBroker(certificate);
    Telemetry telemetry = report(scheme, password, ca);
    try (telemetry) {
      log.awaitFailedSessions(2);
    }
    assertThat(log.at("WARN")).singleElement().asString().startsWith("pi-03: ").contains(message);
    assertThat(log.at("INFO")).isEmpty();
    assertThat(log.all()).noneMatch(line -> line.contains(PASSWORD));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ca.pem", "ca.der", "windows.pem"})
  void aTrustedCertificateWorksAndThePasswordStaysSecret(String ca) throws IOException {
    startBroker("broker.pem");
    Telemetry telemetry = report("ssl", "right", ca);
    Supplier<List<String>> heard;
    try (telemetry) {
      heard = broker.awaitOnline(1, "--cafile", "" + key("ca.pem"), "-u", "lab", "-P", PASSWORD);
      node.events.add(FakeNode.event(EventKind.STOPPED, "stopped"));
    }
    Eventually.holds(() -> assertThat(heard.get()).endsWith("availability offline"));
    assertThat(log.at("WARN")).isEmpty();
    assertThat(heard.get()).noneMatch(line -> line.contains(PASSWORD));
    assertThat(log.all()).noneMatch(line -> line.contains(PASSWORD));
  }

  @ParameterizedTest
  @CsvSource({"node, true", "stranger, false", ", false"})
  void aBrokerThatRequiresCertificatesTakesOnlyThoseOfItsAuthority(String name, boolean taken)
      throws IOException {
    broker.start(
        "certfile " + key("broker.pem"),
        "keyfile " + key("broker.key"),
        "cafile " + key("ca.pem"),
        "require_certificate true",
        "use_identity_as_username true");
    String text =
        "node.name = 'pi-03'\nradio.board = 'nrf24'\n[mqtt]\nurl = 'ssl://127.0.0.1:%s'\nca_file = 'ca.pem'\n"
                .formatted(broker.port)
            + (name == null ? "" : "cert_file = '%1$s.pem'\nkey_file = '%1$s.key'".formatted(name));
    NodeConfig config = NodeFile.load(Files.writeString(key("node.toml"), text));

    Optional<BrokerProbe.Fault> fault = BrokerProbe.fault(config.mqtt(), config, true);
    if (taken) {
      assertThat(fault).isEmpty();
    } else {
      assertThat(fault.orElseThrow().text()).contains("mqtt.cert_file");
    }
  }

  @ParameterizedTest
  @CsvSource({"read, true", "readwrite, false"})
  void anAccessListThatDropsTheNodesMessagesIsNoticed(String right, boolean drops)
      throws IOException {
    Path list = Files.writeString(key("acl-" + right), "user lab\ntopic " + right + " d3sync/#\n");
    broker.start("password_file " + key("users"), "acl_file " + list);
    MqttSettings mqtt = FakeNode.mqtt(broker.url(), "lab", key("right"), null);
    String words = "d3sync/lab/pi-03/availability does not come back";

    Telemetry telemetry = node.report(mqtt);
    try (telemetry) {
      Optional<BrokerProbe.Fault> fault = BrokerProbe.fault(mqtt, FakeNode.config(mqtt), true);
      if (drops) {
        assertThat(fault.orElseThrow().loggedIn()).isTrue();
        assertThat(fault.orElseThrow().text()).contains(words, "access list");
        Eventually.holds(() -> assertThat(log.at("WARN")).anyMatch(line -> line.contains(words)));
      } else {
        assertThat(fault).isEmpty();
        assertThat(log.at("WARN")).isEmpty();
      }
    }
  }
}
