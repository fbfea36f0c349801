package org.d3sync.internal.telemetry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.report.EventKind;
import org.eclipse.paho.client.mqttv3.MqttConnectOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What needs no broker. */
@Timeout(120)
class TelemetryTest {
  @RegisterExtension final CapturedLog log = new CapturedLog();
  @TempDir Path folder;
  private final FakeNode node = new FakeNode();

  private static Set<Thread> reportingThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().matches("(MQTT|telemetry).*"))
        .collect(Collectors.toSet());
  }

  @Test
  void withoutABrokerEventsStillReachTheLog() {
    Telemetry telemetry = node.report(null);
    node.events.add(FakeNode.event(EventKind.JOINED, "joined {}"));
    node.events.add(FakeNode.event(EventKind.RADIO_FAULT, "check the wires"));
    telemetry.close();
    assertThat(log.all()).containsExactly("INFO pi-03: joined {}", "WARN pi-03: check the wires");
  }

  @Test
  void warningsAreLimitedForEachKindAndTheRestCounted() {
    EventLog events = new EventLog("n");
    for (int i = 0; i < 50; i++) {
      events.write(FakeNode.event(EventKind.CORRUPT_BEACON, "corrupt"), i);
    }
    events.write(FakeNode.event(EventKind.RADIO_FAULT, "fault"), 50);
    events.advance(EventLog.WINDOW_NANOS - 1);
    assertThat(log.at("WARN"))
        .containsExactly("n: corrupt", "n: corrupt", "n: corrupt", "n: fault");
    events.advance(EventLog.WINDOW_NANOS);
    events.write(FakeNode.event(EventKind.CORRUPT_BEACON, "again"), EventLog.WINDOW_NANOS);
    assertThat(log.at("WARN"))
        .endsWith("n: 47 more of the event corrupt_beacon in the last minute", "n: again");
  }

  @Test
  void aServerThatHangsUpAtOnceLeaksNoThread() throws Exception {
    Set<Thread> before = reportingThreads();
    try (ServerSocket server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
      Telemetry telemetry = node.report(FakeNode.mqtt("tcp://127.0.0.1:" + server.getLocalPort()));
      try (telemetry) {
        for (int i = 0; i < 8; i++) {
          server.accept().close();
        }
        log.awaitFailedSessions(8);
      }
    }
    assertThat(log.at("WARN")).singleElement().asString().contains("without an MQTT answer");
    Eventually.holds(() -> assertThat(reportingThreads()).isSubsetOf(before));
  }

  @ParameterizedTest
  @ValueSource(strings = {"tcp", "ssl"})
  void aServerThatNeverAnswersIsReportedAndLeaksNoThread(String scheme) throws Exception {
    Set<Thread> before = reportingThreads();
    LinkTiming shortTimeouts = new LinkTiming(5, 400_000_000, 1, 1, 1);
    try (ServerSocket server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
      MqttSettings mqtt = FakeNode.mqtt(scheme + "://127.0.0.1:" + server.getLocalPort());
      Telemetry telemetry =
          Telemetry.start(FakeNode.config(mqtt), "", node, null, null, shortTimeouts);
      try (telemetry) {
        Eventually.holds(
            () -> assertThat(log.at("WARN")).anyMatch(line -> line.contains("does not answer")));
      }
      Eventually.holds(() -> assertThat(reportingThreads()).isSubsetOf(before));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, '', ''",
    "UTF-8, '', LF",
    "UTF-8, BOM, CRLF",
    "UTF-8, '', LFLF",
    "UTF-16LE, BOM, CRLF",
    "UTF-16BE, BOM, ''"
  })
  void thePasswordIsTheSameHoweverTheFileWasSaved(String charset, String start, String end)
      throws IOException {
    String text =
        start.replace("BOM", "\uFEFF") + "pä ss" + end.replace("CR", "\r").replace("LF", "\n");
    Path file = Files.write(folder.resolve("password"), text.getBytes(charset));
    MqttConnectOptions options = new MqttConnectOptions();
    new Credentials(FakeNode.mqtt("tcp://127.0.0.1:1", "u", file, null)).logIn(options);
    assertThat(new String(options.getPassword())).isEqualTo("pä ss");
  }

  @Test
  void anUnusableFileIsRefusedAtTheStartWithoutQuotingIt() throws IOException {
    Map<Path, String> faults =
        Map.of(
            folder.resolve("missing"),
            "does not exist",
            folder,
            "is a folder",
            Files.writeString(folder.resolve("empty"), "\n"),
            "is empty|no certificate|other than",
            Files.writeString(folder.resolve("two"), "user\nsesame\n"),
            "has 2 lines|other than",
            Files.writeString(folder.resolve("latin"), "sesameä", StandardCharsets.ISO_8859_1),
            "not UTF-8",
            Files.write(folder.resolve("huge"), new byte[2 << 20]),
            "larger than");
    faults.forEach(
        (file, fault) ->
            Map.of(
                    "mqtt.password_file", FakeNode.mqtt("tcp://127.0.0.1:1", "u", file, null),
                    "mqtt.ca_file", FakeNode.mqtt("ssl://127.0.0.1:1", null, null, file))
                .forEach(
                    (key, mqtt) ->
                        assertThatThrownBy(() -> node.report(mqtt))
                            .isInstanceOf(InputException.class)
                            .hasMessageStartingWith(key + ": " + file)
                            .hasMessageFindingMatch(fault)
                            .hasMessageNotContaining("sesame")));
  }

  @Test
  void eachDifferentBugIsLoggedAndRepeatsAreCounted() {
    List<String> lines = new ArrayList<>();
    BugLog bugs = new BugLog((text, bug) -> lines.add(text + ": " + bug.getMessage()));
    RuntimeException first = new IllegalStateException("first");
    for (int i = 0; i < 5; i++) {
      bugs.write(first, i);
    }
    bugs.write(new ArithmeticException("second"), 5);
    assertThat(lines).hasSize(2);
    bugs.write(first, BugLog.REPEAT_NANOS);
    assertThat(lines).hasSize(3).last().asString().contains("5 more times", "first");
  }
}
