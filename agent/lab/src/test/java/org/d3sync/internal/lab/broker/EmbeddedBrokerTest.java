package org.d3sync.internal.lab.broker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.hal.nrf24.Nrf24Settings;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.node.NodeMonitor;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.node.Overrides;
import org.d3sync.internal.telemetry.LinkTiming;
import org.d3sync.internal.telemetry.Telemetry;
import org.eclipse.paho.client.mqttv3.IMqttDeliveryToken;
import org.eclipse.paho.client.mqttv3.MqttCallback;
import org.eclipse.paho.client.mqttv3.MqttClient;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.MqttMessage;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class EmbeddedBrokerTest {
  private static EmbeddedBroker broker;

  @BeforeAll
  static void start() {
    broker = EmbeddedBroker.start(0);
  }

  @AfterAll
  static void stop() {
    broker.close();
  }

  /** A client that writes down "topic text" or, if it was retained, "topic text retained". */
  private static final class Client implements AutoCloseable {
    final MqttClient paho;
    final BlockingQueue<String> heard = new LinkedBlockingQueue<>();

    Client(MqttConnectOptions options) throws MqttException {
      paho =
          new MqttClient(
              broker.url().toString(), MqttClient.generateClientId(), new MemoryPersistence());
      paho.connect(options);
    }

    static Client subscribedTo(String filter) throws MqttException {
      Client client = new Client(new MqttConnectOptions());
      client.paho.subscribe(
          filter,
          1,
          (topic, message) ->
              client.heard.add(topic + " " + message + (message.isRetained() ? " retained" : "")));
      return client;
    }

    @Override
    public void close() throws MqttException {
      paho.disconnectForcibly(1, 1, false);
      paho.close();
    }
  }

  private static byte[] bytes(String text) {
    return text.getBytes(StandardCharsets.UTF_8);
  }

  /** Plays a node that publishes two states and then vanishes without a word. */
  private static void liveAndDie(String root) throws Exception {
    MqttConnectOptions options = new MqttConnectOptions();
    options.setWill(root + "/availability", bytes("offline"), 1, true);
    try (Client watcher = Client.subscribedTo(root + "/availability")) {
      try (Client node = new Client(options)) {
        node.paho.publish(root + "/availability", bytes("online"), 1, true);
        node.paho.publish(root + "/state", bytes("old"), 1, true);
        node.paho.publish(root + "/state", bytes("new"), 1, true);
        assertThat(watcher.heard.take()).isEqualTo(root + "/availability online");
      }
      assertThat(watcher.heard.take()).isEqualTo(root + "/availability offline");
    }
  }

  @Test
  void anAbsentSubscriberLosesItsOldestMessagesAndSilencesNobody() throws Exception {
    MqttConnectOptions keeping = new MqttConnectOptions();
    keeping.setCleanSession(false);
    int messages = 400;
    String padding = " ".repeat(200_000);
    try (MqttClient absent =
            new MqttClient(broker.url().toString(), "logger", new MemoryPersistence());
        Client present = Client.subscribedTo("backlog/#")) {
      absent.connect(keeping);
      absent.subscribe("backlog/#", 1);
      absent.disconnect();

      for (int i = 0; i < messages; i++) {
        present.paho.publish("backlog/a", bytes(i + padding), 1, false);
        assertThat(present.heard.poll(20, TimeUnit.SECONDS)).startsWith("backlog/a " + i + " ");
      }

      BlockingQueue<String> waited = new LinkedBlockingQueue<>();
      absent.setCallback(collectorInto(waited));
      absent.connect(keeping);
      int first = Integer.parseInt(waited.take());
      assertThat(first).isBetween(1, messages - 50);
      for (int i = first + 1; i < messages; i++) {
        assertThat(waited.take()).isEqualTo("" + i);
      }
      absent.disconnect();
    }
  }

  @Test
  void aLateSubscriberReadsTheLastStateAndTheWill() throws Exception {
    liveAndDie("d3sync/lab/pi-03.local");
    try (Client late = Client.subscribedTo("d3sync/lab/+/#")) {
      assertThat(List.of(late.heard.take(), late.heard.take()))
          .containsExactlyInAnyOrder(
              "d3sync/lab/pi-03.local/availability offline retained",
              "d3sync/lab/pi-03.local/state new retained");
    }
  }

  @Test
  void aSessionOutlivesTheBrokerAndARetainedMessageDoesNot(@TempDir Path folder) throws Exception {
    MqttConnectOptions keeping = new MqttConnectOptions();
    keeping.setCleanSession(false);
    Login login = new Login("lab", "sesame", "d3sync");
    keeping.setUserName("lab");
    keeping.setPassword("sesame".toCharArray());
    try (EmbeddedBroker first = EmbeddedBroker.start(Ports.LOOPBACK, 0, login, folder);
        MqttClient reader =
            new MqttClient(first.url().toString(), "logger", new MemoryPersistence());
        MqttClient node = new MqttClient(first.url().toString(), "node", new MemoryPersistence())) {
      reader.connect(keeping);
      reader.subscribe("lab/+/rx", 1);
      reader.disconnect();
      node.connect(keeping);
      node.publish("lab/a/availability", bytes("online"), 1, true);
      node.publish("lab/a/rx", bytes("1"), 1, false);
      node.disconnect();
      assertThatThrownBy(() -> EmbeddedBroker.start(Ports.LOOPBACK, first.port(), login, folder))
          .isInstanceOf(PortInUseException.class);
    }
    try (EmbeddedBroker second = EmbeddedBroker.start(Ports.LOOPBACK, 0, login, folder);
        MqttClient reader =
            new MqttClient(second.url().toString(), "logger", new MemoryPersistence());
        MqttClient node =
            new MqttClient(second.url().toString(), "node", new MemoryPersistence())) {
      BlockingQueue<String> heard = new LinkedBlockingQueue<>();
      node.connect(keeping);
      node.publish("lab/a/rx", bytes("2"), 1, false);
      reader.setCallback(collectorInto(heard));
      reader.connect(keeping);
      assertThat(List.of(heard.take(), heard.take())).containsExactly("1", "2");
      reader.subscribe("lab/+/availability", 1);
      node.publish("lab/a/availability", bytes("offline"), 1, false);
      assertThat(heard.take()).isEqualTo("offline");
      reader.disconnect();
      node.disconnect();
    }
  }

  private static MqttCallback collectorInto(BlockingQueue<String> heard) {
    return new MqttCallback() {
      @Override
      public void messageArrived(String topic, MqttMessage message) {
        heard.add(message.toString().strip());
      }

      @Override
      public void connectionLost(Throwable cause) {}

      @Override
      public void deliveryComplete(IMqttDeliveryToken token) {}
    };
  }

  @Test
  @Tag("programs")
  void soDoesMosquittoSub() throws Exception {
    liveAndDie("site/lab/a");
    String command = "mosquitto_sub -h 127.0.0.1 -p " + broker.port() + " -t site/# -v -C 2 -W 60";
    Process sub = new ProcessBuilder(command.split(" ", -1)).redirectErrorStream(true).start();
    assertThat(new String(sub.getInputStream().readAllBytes(), StandardCharsets.UTF_8).lines())
        .containsExactlyInAnyOrder("site/lab/a/availability offline", "site/lab/a/state new");
    assertThat(sub.waitFor()).isZero();
  }

  @Test
  void carriesANodesTelemetry() throws Exception {
    NodeConfig config =
        new NodeConfig(
            "n1",
            1,
            Path.of("unused"),
            0,
            new NetworkSettings("demo", 60, 10_000_000, 0.2, Rule.D3SYNC),
            "nrf24",
            Nrf24Settings.DEFAULT,
            MqttSettings.anonymous(broker.url()));
    NodeMonitor monitor = mock(NodeMonitor.class);
    when(monitor.status())
        .thenReturn(
            new NodeStatus(
                1,
                Phase.JOINED,
                5,
                9,
                11,
                true,
                null,
                0,
                0,
                List.of(),
                Map.of(),
                new NodeStatus.Airtime(0, 0),
                Overrides.NONE));
    try (Client watcher = Client.subscribedTo("d3sync/demo/+/availability")) {
      Telemetry telemetry =
          Telemetry.start(config, "test", monitor, null, null, LinkTiming.DEFAULT);
      try (telemetry) {
        assertThat(watcher.heard.take()).endsWith(" online");
      }
      assertThat(watcher.heard.take()).endsWith(" offline");
    }
    try (Client late = Client.subscribedTo("d3sync/demo/n1/state")) {
      assertThat(late.heard.take()).contains("\"gap_after\":11").endsWith(" retained");
    }
  }

  @Test
  void aPortInUseHasItsOwnException() {
    assertThatThrownBy(() -> EmbeddedBroker.start(broker.port()))
        .isInstanceOf(PortInUseException.class)
        .hasMessageContaining("port " + broker.port() + " is in use");
    assertThatThrownBy(() -> EmbeddedBroker.start(65_536)).isInstanceOf(InputException.class);
  }

  @Test
  void writesNoFilesAndFreesItsPort() {
    EmbeddedBroker first = EmbeddedBroker.start(0);
    first.close();
    try (EmbeddedBroker second = EmbeddedBroker.start(first.port())) {
      assertThat(second.url()).hasToString("tcp://127.0.0.1:" + first.port());
    }
    assertThat(Path.of("data")).as("where Artemis keeps its journal").doesNotExist();
  }
}
