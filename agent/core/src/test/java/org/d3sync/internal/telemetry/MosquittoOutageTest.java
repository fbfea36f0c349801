package org.d3sync.internal.telemetry;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.report.EventKind;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

@Tag("programs")
@Timeout(120)
class MosquittoOutageTest {
  @RegisterExtension final CapturedLog log = new CapturedLog();
  private final FakeNode node = new FakeNode();
  private Mosquitto broker;
  private MqttSettings mqtt;

  @BeforeEach
  void choosePort(@TempDir Path folder) throws IOException {
    broker = new Mosquitto(folder);
    mqtt = FakeNode.mqtt(broker.url());
  }

  @AfterEach
  void stop() {
    broker.close();
  }

  @Test
  void theTopicsComeBackWhenTheBrokerStartsLateAndAfterItIsKilled() throws Exception {
    Telemetry telemetry = node.report(mqtt);
    try (telemetry) {
      log.awaitFailedSessions(3);
      assertThat(log.at("WARN")).singleElement().asString().contains("refused. Start the broker");
      broker.startOpen();
      broker.awaitOnline(1);
      broker.kill();
      broker.startOpen();
      broker.awaitOnline(1);
      assertThat(log.at("WARN")).last().asString().contains("the connection was lost");
      Supplier<List<String>> retained = broker.subscribe("--retained-only");
      Eventually.holds(() -> assertThat(retained.get()).hasSize(3));
    }
  }

  @Test
  void aProbeIsAnsweredOnlyByABrokerThatRuns() throws Exception {
    broker.startOpen();
    try (var connection = new BrokerConnector(mqtt).connect((topic, payload, retained) -> {})) {
      Eventually.holds(() -> assertThat(connection.isAccepted()).isTrue());
      Eventually.holds(() -> assertThat(connection.probe()).isTrue());
      broker.signal("STOP");
      assertThat(List.of(connection.probe(), connection.probe())).containsOnly(false);
      broker.signal("CONT");
      Eventually.holds(() -> assertThat(connection.probe()).isTrue());
    }
  }

  @Test
  void aStalledBrokerHoldsUpNeitherTheEventsNorTheEnd() throws Exception {
    broker.startOpen();
    LinkTiming timing = new LinkTiming(1, 15_000_000_000L, 10_000_000, 40_000_000, 100_000_000);
    Telemetry telemetry = Telemetry.start(FakeNode.config(mqtt), "", node, null, null, timing);
    try (telemetry) {
      broker.awaitOnline(1);
      broker.signal("STOP");
      node.frame = 2;
      for (int i = 0; i < 3000; i++) {
        node.events.add(FakeNode.event(EventKind.COLLISION, "x".repeat(200)));
      }
      Eventually.holds(() -> assertThat(node.events).isEmpty());
      Eventually.holds(
          () -> assertThat(log.at("WARN")).anyMatch(line -> line.contains("does not answer")));
      node.frame = 3;
      broker.signal("CONT");
      broker.awaitOnline(3);
      broker.signal("STOP");
      telemetry.close();
      Eventually.holds(
          () ->
              assertThat(Thread.getAllStackTraces().keySet())
                  .noneMatch(thread -> thread.getName().matches("(MQTT|telemetry).*")));
    }
    broker.signal("CONT");
    Supplier<List<String>> late = broker.subscribe();
    Eventually.holds(() -> assertThat(late.get()).contains("availability offline"));
  }

  @Test
  void aCleanStopPublishesTheLastEventsAndStateAndThenOffline() throws Exception {
    broker.startOpen();
    Telemetry telemetry = node.report(mqtt);
    Supplier<List<String>> heard;
    try (telemetry) {
      heard = broker.awaitOnline(1);
      node.frame = 2;
      node.events.add(FakeNode.event(EventKind.STOPPED, "stopped"));
    }
    Eventually.holds(() -> assertThat(heard.get()).endsWith("availability offline"));
    assertThat(heard.get())
        .anyMatch(line -> line.matches("event .*\"kind\":\"stopped\".*"))
        .anyMatch(line -> line.matches("state .*\"frame\":2,.*"));
    assertThat(log.at("WARN")).isEmpty();
  }

  @Test
  void aKilledProcessReadsOfflineToALateSubscriber() throws Exception {
    broker.startOpen();
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    String classPath = System.getProperty("java.class.path");
    Process child =
        new ProcessBuilder(java, "-cp", classPath, FakeNode.class.getName(), broker.url()).start();
    Supplier<List<String>> early;
    try {
      early = broker.awaitOnline(1);
    } finally {
      child.destroyForcibly().waitFor();
    }
    assertThat(child.waitFor()).as("killed by signal 9").isEqualTo(128 + 9);
    Eventually.holds(() -> assertThat(early.get()).endsWith("availability offline"));
    Supplier<List<String>> late = broker.subscribe();
    Eventually.holds(() -> assertThat(late.get()).hasSize(3).contains("availability offline"));
  }

  @Test
  void twoNodesOfOneNameBothSaySoAndTheSurvivorStaysOnline() throws Exception {
    broker.startOpen();
    Telemetry first = node.report(mqtt);
    try (first) {
      Supplier<List<String>> heard = broker.awaitOnline(1);
      FakeNode twin = new FakeNode();
      twin.frame = 77;
      Telemetry second = twin.report(mqtt);
      try (second) {
        Eventually.holds(() -> assertThat(log.at("WARN")).hasSize(2));
      }
      Eventually.holds(
          () ->
              assertThat(heard.get())
                  .containsSubsequence("availability offline", "availability online"));
      broker.awaitOnline(1);
    }
    assertThat(log.at("WARN")).hasSize(2).allMatch(line -> line.contains("its own node.name"));
  }
}
