package org.d3sync.internal.cli.init;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.d3sync.internal.cli.Cli;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.NodeFile;
import org.d3sync.internal.config.key.KeyFile;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.lab.broker.EmbeddedBroker;
import org.d3sync.internal.lab.broker.Login;
import org.d3sync.internal.lab.broker.Ports;
import org.d3sync.internal.lab.remote.BrokerClient;
import org.d3sync.internal.telemetry.OwnCertificate;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * From the host's first command to a Pi at the broker. The certificate is for another name and a
 * later year.
 */
@Timeout(120)
class ClosedLabTest {
  @TempDir static Path keys;
  @TempDir Path folder;
  private FakeMachine host;
  private LabSecrets secrets;

  @BeforeAll
  static void makeCertificate() throws Exception {
    Path store = keys.resolve("lab.p12");
    List<String> keytool =
        List.of(
            System.getProperty("java.home") + "/bin/keytool",
            "-genkeypair",
            "-keyalg",
            "EC",
            "-alias",
            "lab",
            "-dname",
            "CN=elsewhere",
            "-startdate",
            "+5y",
            "-storepass",
            "unused",
            "-keystore",
            store.toString());
    assertThat(new ProcessBuilder(keytool).start().waitFor()).isZero();
    KeyStore made = KeyStore.getInstance(store.toFile(), "unused".toCharArray());
    Files.writeString(
        keys.resolve("pem"), pem("CERTIFICATE", made.getCertificate("lab").getEncoded()));
    Files.writeString(
        keys.resolve("key"),
        pem("PRIVATE KEY", made.getKey("lab", "unused".toCharArray()).getEncoded()));
  }

  private static String pem(String kind, byte[] bytes) {
    return "-----BEGIN %1$s-----\n%2$s\n-----END %1$s-----\n"
        .formatted(kind, Base64.getMimeEncoder().encodeToString(bytes));
  }

  @BeforeEach
  void setUpHost() throws IOException {
    host = new FakeMachine(folder);
    secrets = new LabSecrets(Files.createDirectories(folder.resolve("etc/d3sync")));
    assertThat(host.invite("pi-01").err()).contains("init --dashboard");
    Files.copy(keys.resolve("pem"), secrets.certificate());
    host.effects.put("systemctl enable", () -> host.ports.add(8080));
    assertThat(host.init("--dashboard").code()).isZero();
  }

  private Cli join(String name, String text) throws IOException {
    FakeMachine pi = new FakeMachine(Files.createDirectories(folder.resolve(name)));
    pi.input = text;
    return pi.init(folder.resolve(name + "/node.toml").toString(), "--join", "--board", "nrf24");
  }

  private NodeConfig joined(String name, String... flags) throws IOException {
    String line =
        host.invite(Stream.concat(Stream.of(name), Stream.of(flags)).toArray(String[]::new)).out();
    Cli result =
        join(
            name,
            "Here it is:\r\n" + line.replaceAll("(.{70})", "$1\r\n ") + "\r\nRegards, the lab");
    assertThat(result.code()).as(result.err()).isZero();
    return NodeFile.load(folder.resolve(name + "/node.toml"), host.facts());
  }

  @Test
  void aPiGetsTheKeyAndItsOwnLoginAndNoSecretIsShown() throws IOException {
    NodeConfig node = joined("pi-02");
    assertThat(node.name()).isEqualTo("pi-02");
    assertThat(node.keyFile().get()).isEqualTo(new KeyFile(secrets.networkKey()).get());
    String password = Files.readString(node.mqtt().passwordFile()).strip();
    assertThat(joined("pi-03").mqtt().passwordFile()).content().doesNotContain(password);
    assertThat(folder.resolve("pi-02/node.toml"))
        .content()
        .contains("ssl://")
        .doesNotContain(password);
  }

  @Test
  void aBadInvitationWritesNothing() throws IOException {
    assertThat(join("a", host.invite("a").out().substring(0, 400)).err()).contains("cut short");
    assertThat(join("a", "secret").err()).contains("d3sync invite NAME").doesNotContain("secret");
    assertThat(folder.resolve("a")).isEmptyDirectory();
    assertThat(host.invite("a/+").err()).contains("must be a name");
  }

  @Test
  @Tag("soak")
  void aLoginTouchesOnlyItsOwnTopicsOrAGatewaysWhateverTheClockSays() throws Exception {
    String password = Files.readString(secrets.password()).strip();
    try (EmbeddedBroker broker =
            EmbeddedBroker.start(Ports.LOOPBACK, 0, new Login("lab", password, "d3sync"), null);
        BrokerClient desk =
            connect(new MqttSettings(broker.url(), "d3sync", "lab", secrets.password(), null, 1))) {
      URI url =
          URI.create(
              "ssl://127.0.0.1:"
                  + broker.listenWithTls(
                      Ports.LOOPBACK,
                      0,
                      new OwnCertificate(
                          "cert", secrets.certificate(), "key", keys.resolve("key"))));
      Set<String> heard = ConcurrentHashMap.newKeySet();
      desk.subscribe("d3sync/#", message -> heard.add(message.topic() + " " + message.text()));
      MqttSettings pi = at(url, joined("pi.1"));
      MqttSettings gateway = at(url, joined("shed", "--gateway"));
      for (MqttSettings login : List.of(pi, gateway)) {
        for (String topic :
            List.of(
                "lab/pi-2/request/pause",
                "lab/pi-2/tx",
                "lab/pi-2/rx",
                "other/pi.1/state",
                "lab/pi-2/state")) {
          try (BrokerClient client = connect(login)) {
            client.publish("d3sync/" + topic, login.username());
            CountDownLatch answered = new CountDownLatch(1);
            client.probe(answered::countDown);
            var unused = answered.await(200, TimeUnit.MILLISECONDS);
          }
        }
      }
      try (BrokerClient client = connect(pi)) {
        BlockingQueue<String> requests = new LinkedBlockingQueue<>();
        client.subscribe("d3sync/lab/pi.1/request/+", message -> requests.add(message.text()));
        while (requests.poll(50, TimeUnit.MILLISECONDS) == null
            || !heard.contains("d3sync/lab/pi.1/rx/7 own")) {
          desk.publish("d3sync/lab/pi.1/request/pause", "desk");
          client.publish("d3sync/lab/pi.1/rx/7", "own");
        }
      }
      assertThat(heard)
          .containsExactlyInAnyOrder(
              "d3sync/lab/pi.1/rx/7 own",
              "d3sync/lab/pi.1/request/pause desk",
              "d3sync/lab/pi-2/state gateway:lab/shed");
      MqttSettings impostor =
          new MqttSettings(url, "d3sync", "gateway:lab/pi.1", pi.passwordFile(), pi.caFile(), 1);
      try (BrokerClient client = BrokerClient.start(impostor)) {
        assertThat(client.awaitFirstAttempt().connected()).isFalse();
      }
    }
  }

  private static MqttSettings at(URI url, NodeConfig node) {
    MqttSettings own = node.mqtt();
    return new MqttSettings(url, own.prefix(), own.username(), own.passwordFile(), own.caFile(), 1);
  }

  private static BrokerClient connect(MqttSettings settings) {
    BrokerClient client = BrokerClient.start(settings);
    assertThat(client.awaitFirstAttempt().fault()).isNull();
    return client;
  }
}
