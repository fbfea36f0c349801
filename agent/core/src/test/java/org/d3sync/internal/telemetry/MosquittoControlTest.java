package org.d3sync.internal.telemetry;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.node.Command;
import org.d3sync.internal.node.CommandSlot;
import org.d3sync.internal.node.Overrides;
import org.d3sync.internal.steering.RemoteControl;
import org.eclipse.paho.client.mqttv3.MqttClient;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Requests through a real broker, to an agent that obeys at once. */
@Tag("programs")
@Timeout(120)
class MosquittoControlTest {
  @RegisterExtension final CapturedLog log = new CapturedLog();
  private final FakeNode node = new FakeNode();
  private final List<Command> commands = new CopyOnWriteArrayList<>();
  private final CommandSlot slot = new CommandSlot(this::obey);
  private Mosquitto broker;
  private MqttSettings mqtt;
  private MqttClient asker;
  private Telemetry telemetry;
  private Supplier<List<String>> heard;

  private void obey() {
    Command command = slot.poll();
    commands.add(command);
    if (command instanceof Command.UseSettings settings) {
      node.overrides = new Overrides(settings.network(), 0);
    }
    slot.finished(true);
  }

  @BeforeEach
  void startBroker(@TempDir Path folder) throws Exception {
    broker = new Mosquitto(folder);
    broker.startOpen();
    mqtt = FakeNode.mqtt(broker.url());
    asker = new MqttClient(broker.url(), "asker", new MemoryPersistence());
    asker.connect();
  }

  @AfterEach
  void stop() throws MqttException {
    try {
      telemetry.close();
      asker.disconnectForcibly(1, 1, false);
      asker.close();
    } finally {
      broker.close();
    }
  }

  private void startNode(MqttSettings settings) throws IOException {
    NodeConfig config = FakeNode.config(settings);
    telemetry =
        Telemetry.start(
            config, "", node, new RemoteControl(config, node, slot, null), null, FakeNode.QUICK);
    heard = broker.awaitOnline(1, "-T", FakeNode.ROOT + "request/+");
  }

  private void publish(String topic, String text, boolean retained) {
    try {
      asker.publish(FakeNode.ROOT + topic, text.getBytes(StandardCharsets.UTF_8), 0, retained);
    } catch (MqttException e) {
      throw new AssertionError(e);
    }
  }

  private List<String> lines(String start) {
    return heard.get().stream().filter(line -> line.startsWith(start)).toList();
  }

  /** Asks until the node obeys, by when it has dealt with all that was published before. */
  private void resume() {
    Eventually.holds(
        () -> {
          publish("request/resume", "{\"transaction\": \"last\"}", false);
          assertThat(lines("response/resume")).anyMatch(line -> line.contains("\"ok\":true"));
        });
  }

  @Test
  void controlIsOffByDefault() throws IOException {
    startNode(mqtt);
    publish("request/pause", "{}", false);
    // The node answers a namesake, which shows that it has read past the request.
    String ownInfo = lines("info {\"schema").get(0).substring("info ".length());
    publish("info", " " + ownInfo.replaceFirst("\"run_id\":\"", "$0other"), false);
    Eventually.holds(() -> assertThat(lines("info {\"schema")).hasSize(2));
    assertThat(lines("info {\"schema")).allMatch(line -> line.contains("\"control\":false"));
    assertThat(commands).isEmpty();
    assertThat(lines("response/")).isEmpty();
  }

  @Test
  void infoAndStateShowTheEffectBeforeTheResponseWhateverTheInterval() throws IOException {
    long hourNanos = 3_600_000_000_000L;
    startNode(
        new MqttSettings(mqtt.url(), mqtt.prefix(), null, null, null, hourNanos).withControl());
    assertThat(lines("info").get(0)).contains("\"control\":true,\"modified\":false");
    publish("request/set", "{\"slots\": 12}", false);
    Eventually.holds(() -> assertThat(lines("response/set")).hasSize(1));
    assertThat(heard.get().stream().takeWhile(line -> !line.startsWith("response/set")))
        .anyMatch(line -> line.matches("info .*\"modified\":true.*\"slots\":12,.*"))
        .anyMatch(line -> line.matches("state .*\"slots\":12,.*"));

    publish("request/set", "{\"alpha\": 0.5}", false);
    Eventually.holds(
        () ->
            assertThat(lines("info"))
                .anyMatch(line -> line.matches(".*\"slots\":12,.*\"alpha\":0.5,.*")));
  }

  @Test
  void aStoredRequestIsIgnored() throws IOException {
    publish("request/pause", "{}", true);
    Supplier<List<String>> stored = broker.subscribe();
    Eventually.holds(() -> assertThat(stored.get()).contains("request/pause {}"));
    startNode(mqtt.withControl());
    resume();
    assertThat(commands).containsExactly(Command.Plain.RESUME);
    assertThat(lines("response/pause")).isEmpty();
  }

  @Test
  void malformedAndHugeRequestsHarmNothing() throws IOException {
    startNode(mqtt.withControl());
    publish("request/pause", "{\"transaction\"", false);
    for (int bytes : List.of(2000, 20_000, 4 << 20)) {
      publish("request/pause", "{}" + " ".repeat(bytes), false);
    }
    resume();
    assertThat(commands).containsExactly(Command.Plain.RESUME);
    assertThat(lines("response/pause"))
        .satisfiesExactly(
            line -> assertThat(line).contains("not a JSON object"),
            line -> assertThat(line).contains("over 1024 bytes"));
    assertThat(lines("availability")).containsOnly("availability online");
  }

  @Test
  void aDuplicateIsAnsweredTwiceAndObeyedOnce() throws IOException {
    startNode(mqtt.withControl());
    publish("request/rejoin", "{\"transaction\": \"t\"}", false);
    publish("request/rejoin", "{\"transaction\": \"t\"}", false);
    resume();
    assertThat(commands).containsExactly(Command.Plain.REJOIN, Command.Plain.RESUME);
    assertThat(lines("response/rejoin")).hasSize(2).allMatch(line -> line.endsWith("true}"));
  }

  @Test
  void theNodeOutlivesAFlood() throws IOException {
    startNode(mqtt.withControl());
    for (int i = 0; i < 2000; i++) {
      publish("request/check", "{\"transaction\": \"t" + i + "\"}", false);
    }
    node.frame = 2;
    resume();
    assertThat(lines("response/check")).anyMatch(line -> line.contains("too many requests"));
    assertThat(lines("state")).anyMatch(line -> line.contains("\"frame\":2,"));
    assertThat(lines("availability")).containsOnly("availability online");
  }
}
