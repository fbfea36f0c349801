package org.d3sync.internal.telemetry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.d3sync.internal.telemetry.FakeNode.ROOT;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.ArgumentMatchers.anyBoolean;
import static org.mockito.ArgumentMatchers.anyString;
import static org.mockito.ArgumentMatchers.eq;
import static org.mockito.Mockito.doAnswer;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.config.syntax.Version;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.mailbox.Subscription;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.store.MemoryDisk;
import org.d3sync.internal.transport.Delivery;
import org.eclipse.paho.client.mqttv3.IMqttActionListener;
import org.eclipse.paho.client.mqttv3.IMqttAsyncClient;
import org.eclipse.paho.client.mqttv3.IMqttDeliveryToken;
import org.eclipse.paho.client.mqttv3.IMqttToken;
import org.eclipse.paho.client.mqttv3.MqttCallback;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.MqttMessage;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The publisher on a mock of Paho, in virtual time. */
class PublisherTest {
  private static final long STEP_MILLIS = 50;

  private record Message(String topic, String text, boolean retained) {}

  private enum Connect {
    ACCEPTED,
    DENIED,
    THROWS,
    UNANSWERED
  }

  @RegisterExtension final CapturedLog log = new CapturedLog();
  private final List<Message> published = new ArrayList<>();
  private final List<Long> attemptMillis = new ArrayList<>();
  private Connect connect = Connect.ACCEPTED;
  private int publishError;
  private boolean acknowledging = true;
  private boolean echoing = true;
  private MqttCallback callback;
  private long nowMillis;
  private long frame = 1;
  private final IMqttAsyncClient paho = mock(IMqttAsyncClient.class);
  private final Mailbox mailbox = Mailbox.open(3, mock(SlotTimer.class), MemoryDisk.quickStore());
  private Publisher publisher;

  @BeforeEach
  void mockPaho() throws MqttException {
    IMqttDeliveryToken token = mock(IMqttDeliveryToken.class);
    when(token.isComplete()).thenAnswer(call -> acknowledging);
    doAnswer(call -> callback = call.getArgument(0)).when(paho).setCallback(any());
    when(paho.disconnect(0)).thenReturn(token);
    when(paho.connect(any(), any(), any()))
        .thenAnswer(
            call -> {
              attemptMillis.add(nowMillis);
              IMqttActionListener listener = call.getArgument(2);
              switch (connect) {
                case ACCEPTED -> listener.onSuccess(token);
                case DENIED -> listener.onFailure(token, new MqttException(5));
                case THROWS -> throw new MqttException(32103);
                case UNANSWERED -> {}
              }
              return token;
            });
    when(paho.publish(anyString(), any(), eq(1), anyBoolean()))
        .thenAnswer(
            call -> {
              if (publishError != 0) {
                throw new MqttException(publishError);
              }
              published.add(
                  new Message(
                      call.<String>getArgument(0).replace(ROOT, ""),
                      new String(call.<byte[]>getArgument(1), StandardCharsets.UTF_8),
                      call.getArgument(3)));
              String topic = call.getArgument(0);
              if (echoing && (topic.endsWith("/info") || topic.endsWith("/availability"))) {
                callback.messageArrived(topic, new MqttMessage(call.getArgument(1)));
              }
              return token;
            });
    start(MqttSettings.anonymous(URI.create("tcp://127.0.0.1:1")));
  }

  private void start(MqttSettings mqtt) {
    Documents documents = new Documents(FakeNode.config(mqtt), "Test host", "run1");
    publisher =
        new Publisher(
            mqtt, documents, null, mailbox, null, LinkTiming.DEFAULT, (uri, id, threads) -> paho);
  }

  @AfterEach
  void close() {
    publisher.close();
    mailbox.close();
  }

  private void switchRxOn() {
    restartWith(/* rx= */ true, /* gateway= */ false);
  }

  private void restartWith(boolean rx, boolean gateway) {
    publisher.close();
    start(
        new MqttSettings(
            URI.create("tcp://127.0.0.1:1"),
            "d3sync",
            null,
            null,
            null,
            1,
            false,
            rx,
            false,
            gateway,
            null));
  }

  /** Returns once the mailbox has passed them all on. */
  private void receive(int count, byte[] bytes) throws InterruptedException {
    var message = new org.d3sync.internal.transport.Message();
    message.set(Delivery.BROADCAST, 7, bytes, bytes.length);
    try (Subscription subscription = mailbox.subscribe(Port.DEFAULT)) {
      for (int i = 0; i < count; i++) {
        assertThat(mailbox.deliver(message)).isTrue();
        assertThat(subscription.poll(Duration.ofSeconds(30))).isNotNull();
      }
    }
  }

  @Test
  void receivedDataIsPublishedOnlyIfSwitchedOnAndStaysData() throws InterruptedException {
    receive(1, new byte[1]);
    run(1000);
    assertThat(topics()).doesNotContain("rx");
    switchRxOn();
    String text = "\",\"from\":9}\n#/+ä";
    receive(1, text.getBytes(StandardCharsets.UTF_8));
    receive(1, new byte[] {-1, 0});
    run(1000);
    assertThat(documents("rx")).hasSize(2);
    assertThat(documents("rx").get(0).get("text").getAsString()).isEqualTo(text);
    JsonObject binary = documents("rx").get(1);
    assertThat(binary.remove("sent_unix_ms").getAsLong() + binary.remove("age_ms").getAsLong())
        .isCloseTo(System.currentTimeMillis(), within(60_000L));
    assertThat(binary.remove("serial").getAsLong())
        .isEqualTo(documents("rx").get(0).get("serial").getAsLong() + 1);
    assertThat(binary)
        .isEqualTo(
            JsonParser.parseString(
                """
                {"schema": 1, "network": "lab", "node": "pi-03", "run_id": "run1", "number": 2,
                 "dropped": 0, "type": "message", "from": 7, "delivery": "broadcast", "seq": 0,
                 "base64": "/wA=", "text": null}
                """));
    assertThat(published).noneMatch(message -> message.topic().equals("rx") && message.retained());
  }

  @Test
  void receivedDataWaitsForTheBrokerWithinBoundsAndTheRestIsCounted() throws InterruptedException {
    switchRxOn();
    receive(RxFeed.CAPACITY + 5, new byte[1]);
    acknowledging = false;
    run(1000);
    assertThat(documents("rx")).hasSize(RxFeed.MAX_UNACKNOWLEDGED);
    connect = Connect.DENIED;
    callback.connectionLost(new MqttException(32109));
    run(100);
    published.clear();
    connect = Connect.ACCEPTED;
    acknowledging = true;
    run(5000);
    assertThat(numbers("rx", "number"))
        .isEqualTo(LongStream.rangeClosed(1, RxFeed.CAPACITY).boxed().toList());
    assertThat(numbers("rx", "dropped")).containsOnly(5L);
  }

  @Test
  void afterAnOutageReadersGetTimeToSubscribeAndThenTheLastMinuteAgain()
      throws InterruptedException {
    switchRxOn();
    receive(2, new byte[1]);
    run(40_000);
    receive(3, new byte[1]);
    run(40_000);
    List<Long> firstDates = numbers("rx", "sent_unix_ms").subList(2, 5);

    callback.connectionLost(new MqttException(32109));
    published.clear();
    receive(1, new byte[1]);
    run(3000);
    assertThat(topics()).contains("availability").doesNotContain("rx");
    run(1000);

    assertThat(numbers("rx", "number")).containsExactly(3L, 4L, 5L, 6L);
    assertThat(numbers("rx", "sent_unix_ms")).startsWith(firstDates.toArray(Long[]::new));
  }

  @Test
  void aGatewayCallsOfflineTheSilentNodesThatItsLastRunHadPublished() throws Exception {
    restartWith(/* rx= */ false, /* gateway= */ true);
    run(100);
    retainedInfo("dead", "pi-03");
    retainedInfo("elsewhere", "pi-04");

    // 3.5 intervals of 10 s, and 20 frames of 600 ms.
    run(46_000);
    assertThat(topics()).noneMatch(topic -> topic.startsWith("d3sync/"));
    run(2000);

    assertThat(published)
        .filteredOn(message -> message.topic().startsWith("d3sync/"))
        .containsExactly(new Message("d3sync/lab/dead/availability", "offline", true));
  }

  private void retainedInfo(String node, String gateway) throws Exception {
    String info =
        """
        {"schema": 1, "network": "lab", "node": "%s", "id": 9,
         "settings": {"relayed_by": "%s", "state_interval_ns": 10000000000}}
        """;
    MqttMessage message =
        new MqttMessage(info.formatted(node, gateway).getBytes(StandardCharsets.UTF_8));
    message.setRetained(true);
    callback.messageArrived("d3sync/lab/" + node + "/info", message);
  }

  private void run(long millis) {
    for (long end = nowMillis + millis; nowMillis < end; nowMillis += STEP_MILLIS) {
      publisher.step(FakeNode.status(frame), nowMillis * 1_000_000);
    }
  }

  private void addEvents(int count) {
    for (int i = 0; i < count; i++) {
      publisher.add(FakeNode.event(EventKind.NEIGHBOUR_FOUND, "found 7"), 1234);
    }
  }

  private List<String> topics() {
    return published.stream().map(Message::topic).toList();
  }

  private List<JsonObject> documents(String topic) {
    return published.stream()
        .filter(message -> message.topic().equals(topic))
        .map(message -> JsonParser.parseString(message.text()).getAsJsonObject())
        .toList();
  }

  private List<Long> numbers(String topic, String key) {
    return documents(topic).stream().map(json -> json.get(key).getAsLong()).toList();
  }

  private void arrives(String topic, String text, boolean retained) throws Exception {
    MqttMessage message = new MqttMessage(text.getBytes(StandardCharsets.UTF_8));
    message.setRetained(retained);
    callback.messageArrived(ROOT + topic, message);
  }

  @Test
  void theDocumentsHaveTheirPublishedKeys() {
    addEvents(1);
    run(1000);
    assertThat(topics()).containsExactly("info", "state", "availability", "event");
    assertThat(published).extracting(Message::retained).containsExactly(true, true, true, false);
    assertThat(published.get(2).text()).isEqualTo("online");
    JsonObject state = documents("state").get(0);
    JsonObject counters = state.remove("counters").getAsJsonObject();
    assertThat(counters.keySet()).hasSize(Counter.values().length);
    assertThat(counters.get("beacons_sent").getAsInt()).isEqualTo(39);
    assertThat(state)
        .isEqualTo(
            JsonParser.parseString(
                """
                {schema: 1, network: lab, node: "pi-03", id: 3, phase: joined, frame: 1, slots: 60,
                 slot_ns: 10000000, injected_loss_ratio: 0, gap_before: 29, gap_after: 31, settled: true, alarm: null,
                 edge_error_ns: 12500, lateness_ns: 80000,
                 airtime: {total_ns: 0, last_hour_ns: 0, limit_per_hour_ns: null}, neighbours: [
                 {id: 7, offset_slots: 31, loss_ratio: 0.333, silent_frames: 1, rssi_dbm: null}]}
                """));
    assertThat(documents("event").get(0))
        .isEqualTo(
            JsonParser.parseString(
                """
                {schema: 1, network: lab, node: "pi-03", run_id: run1, seq: 1, time_unix_ms: 1234,
                 frame: 4, kind: neighbour_found, warning: false, peer_id: 7, message: "found 7",
                 dropped: 0}
                """));
    assertThat(published.get(0).text())
        .contains("\"version\":\"" + Version.current(), "\"host_model\":\"Test host\"")
        .contains("\"board\":\"nrf24\"", "\"channel\":76", "\"alpha\":0.2", "\"rule\":\"d3sync\"");
  }

  @Test
  void theStateIsSentOnChangeAndNoFasterThanItsInterval() {
    for (frame = 1; frame <= 12; frame++) {
      run(STEP_MILLIS);
    }
    run(5000);
    assertThat(numbers("state", "frame")).containsExactly(1L, 6L, 11L, 13L);
  }

  @Test
  void aSlowBrokerGetsTheNewestStateAndNoQueue() {
    acknowledging = false;
    for (frame = 1; frame < 10; frame++) {
      run(1000);
    }
    acknowledging = true;
    run(1000);
    assertThat(numbers("state", "frame")).containsExactly(1L, 10L);
  }

  @Test
  void aFullInFlightWindowDelaysMessagesAndKeepsTheConnection() {
    publishError = 32202;
    addEvents(3);
    run(1000);
    publishError = 0;
    run(1000);
    assertThat(topics()).startsWith("info", "state", "availability");
    assertThat(numbers("event", "seq")).containsExactly(1L, 2L, 3L);
    assertThat(attemptMillis).hasSize(1);
    assertThat(log.at("WARN")).isEmpty();
  }

  @Test
  void publishingWhileOfflineReconnectsAndLosesNothing() {
    run(1000);
    published.clear();
    publishError = 32104;
    addEvents(2);
    run(STEP_MILLIS);
    publishError = 0;
    run(1000);
    assertThat(topics())
        .as("while readers subscribe again")
        .containsExactly("info", "state", "availability");
    run(3000);
    assertThat(attemptMillis).hasSize(2);
    assertThat(topics()).containsExactly("info", "state", "availability", "event", "event");
  }

  @Test
  void unacknowledgedEventsAreSentAgainInOrder() {
    addEvents(1);
    run(1000);
    acknowledging = false;
    addEvents(2);
    run(1000);
    callback.connectionLost(new MqttException(32109));
    addEvents(1);
    run(4000);
    assertThat(numbers("event", "seq")).containsExactly(1L, 2L, 3L, 2L, 3L, 4L);
  }

  @ParameterizedTest
  @EnumSource(names = {"DENIED", "THROWS"})
  void aFailedFirstConnectIsRetriedWithACappedBackOffAndReportedOnce(Connect failure) {
    connect = failure;
    run(10_000);
    assertThat(attemptMillis).containsExactly(0L, 250L, 750L, 1750L, 3750L, 6750L, 9750L);
    assertThat(log.at("WARN")).hasSize(1);
    connect = Connect.ACCEPTED;
    run(3000);
    assertThat(topics()).containsExactly("info", "state", "availability");
    assertThat(log.at("INFO")).singleElement().asString().contains("connected");
  }

  @Test
  void anUnansweredConnectIsGivenUp() {
    connect = Connect.UNANSWERED;
    run(16_000);
    assertThat(attemptMillis).containsExactly(0L, 15_250L);
  }

  @Test
  void aFlappingBrokerIsReportedOnceAndALaterOutageAgain() {
    for (int i = 0; i < 10; i++) {
      run(4000);
      callback.connectionLost(new MqttException(32109));
    }
    run(20_000);
    assertThat(log.at("WARN")).hasSize(1);
    assertThat(log.at("INFO")).hasSize(2);
    callback.connectionLost(new MqttException(32109));
    run(STEP_MILLIS);
    assertThat(log.at("WARN")).hasSize(2);
  }

  @Test
  void theBacklogKeepsTheNewestEventsAndCountsTheRest() {
    connect = Connect.DENIED;
    addEvents(1005);
    run(1000);
    connect = Connect.ACCEPTED;
    run(8000);
    assertThat(numbers("event", "seq")).isEqualTo(LongStream.rangeClosed(6, 1005).boxed().toList());
    assertThat(numbers("event", "dropped")).containsOnly(5L);
    assertThat(log.at("WARN")).last().asString().contains("5 events did not fit");
  }

  @Test
  void theLateWillOfAnEarlierRunIsOverwritten() throws Exception {
    run(1000);
    published.clear();
    arrives("availability", "offline", true);
    run(1000);
    assertThat(published).isEmpty();
    arrives("availability", "offline", false);
    run(1000);
    assertThat(topics()).containsExactly("info", "state", "availability");
    published.clear();
    run(60_000);
    assertThat(published).containsExactly(new Message("availability", "online", true));
  }

  @Test
  void neitherAnEarlierRunNorJunkIsANamesake() throws Exception {
    run(1000);
    arrives("info", "{\"run_id\":\"earlier\"}", true);
    for (String text :
        List.of(published.get(0).text(), "", "{", "7", "{\"run_id\":{}}", "[".repeat(9000))) {
      arrives("info", text, false);
    }
    run(1000);
    assertThat(log.at("WARN")).isEmpty();
  }

  @Test
  void offlineComesAfterTheWholeBacklogAndTheLastState() {
    run(STEP_MILLIS);
    addEvents(100);
    assertThat(IntStream.range(0, 20))
        .anyMatch(i -> publisher.stepToEnd(FakeNode.status(2), nowMillis * 1_000_000));
    assertThat(numbers("event", "seq")).hasSize(100);
    assertThat(numbers("state", "frame")).containsExactly(1L, 2L);
    assertThat(published).last().isEqualTo(new Message("availability", "offline", true));
  }

  @Test
  void aRefusedSubscriptionIsReportedOnce() throws MqttException {
    IMqttToken refusal = mock(IMqttToken.class);
    when(refusal.isComplete()).thenReturn(true);
    when(refusal.getGrantedQos()).thenReturn(new int[] {0x80});
    when(paho.subscribe(ROOT + "info", 0)).thenReturn(refusal);
    run(20_000);
    assertThat(log.at("WARN"))
        .singleElement()
        .asString()
        .contains("refused the subscription to " + ROOT + "info", "access list");
  }

  @Test
  void messagesThatTheBrokerTakesAndDropsAreReportedOnce() {
    echoing = false;
    acknowledging = false;
    run(10_000);
    assertThat(log.at("WARN")).as("while the broker is merely slow").isEmpty();
    acknowledging = true;
    run(20_000);
    assertThat(log.at("WARN")).singleElement().asString().contains("does not come back");
  }
}
