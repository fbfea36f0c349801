package org.d3sync;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.d3sync.internal.lab.broker.EmbeddedBroker;
import org.eclipse.paho.client.mqttv3.MqttClient;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(180)
class NodeOnMqttTest {
  @TempDir Path folder;
  private final BlockingQueue<Map.Entry<String, String>> published = new LinkedBlockingQueue<>();
  private final List<JsonObject> rx = new ArrayList<>();
  private final List<String> eventKinds = new ArrayList<>();

  @Test
  void onlyANodeWithRxPublishesWhatItReceivesAndClosingSaysGoodbye() throws Exception {
    try (EmbeddedBroker broker = EmbeddedBroker.start(0);
        MqttClient client =
            new MqttClient(broker.url().toString(), "test", new MemoryPersistence());
        TestAir air = new TestAir(folder, 0)) {
      client.connect();
      try {
        client.subscribe(
            "d3sync/#",
            1,
            (topic, message) ->
                published.add(Map.entry(topic, new String(message.getPayload(), UTF_8))));
        String mqtt = "[mqtt]\nurl = \"" + broker.url() + "\"\n";
        Node on = air.start(1, mqtt + "rx = true");
        readUntil("n1", "online");
        Node off = air.start(2, mqtt);
        readUntil("n2", "online");

        assertThat(on.sendReliably(2, "private".getBytes(UTF_8)).get()).isEqualTo(Fate.DELIVERED);
        assertThat(off.sendReliably(1, "21 °C".getBytes(UTF_8)).get()).isEqualTo(Fate.DELIVERED);
        assertThat(TestAir.nextMessage(on).text()).as("the topic is a copy").isEqualTo("21 °C");
        on.close();
        readUntil("n1", "offline");
        while (!off.status().neighbours().isEmpty()) {
          Thread.sleep(10);
        }
        off.close();
        readUntil("n2", "offline");
      } finally {
        client.disconnect();
      }
    }
    assertThat(eventKinds).contains("neighbour_left");
    assertThat(rx).hasSize(1);
    rx.get(0).remove("run_id");
    assertThat(rx.get(0).remove("serial").getAsLong()).isPositive();
    assertThat(rx.get(0).remove("age_ms").getAsLong()).isNotNegative();
    assertThat(rx.get(0).remove("sent_unix_ms").getAsLong()).isNotNegative();
    assertThat(rx.get(0))
        .isEqualTo(
            JsonParser.parseString(
                """
                {schema: 1, network: lab, node: n1, number: 1, dropped: 0, type: message, from: 2,
                 delivery: reliable, seq: 0, base64: "MjEgwrBD", text: "21 °C"}
                """));
  }

  private void readUntil(String node, String availability) throws InterruptedException {
    var last = Map.entry("d3sync/lab/" + node + "/availability", availability);
    for (var next = published.take(); !next.equals(last); next = published.take()) {
      assertThat(next.getValue()).doesNotContain("private");
      if (next.getKey().endsWith("/rx")) {
        assertThat(next.getKey()).isEqualTo("d3sync/lab/n1/rx");
        rx.add(JsonParser.parseString(next.getValue()).getAsJsonObject());
      } else if (next.getKey().endsWith("n2/event")) {
        eventKinds.add(
            JsonParser.parseString(next.getValue()).getAsJsonObject().get("kind").getAsString());
      }
    }
  }
}
