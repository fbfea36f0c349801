package org.d3sync.internal.lab.remote;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.lab.broker.EmbeddedBroker;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class BrokerClientTest {
  @Test
  @Timeout(120)
  void outlivesItsBrokerAndAFaultyListener() throws Exception {
    BlockingQueue<BrokerClient.State> states = new LinkedBlockingQueue<>();
    BlockingQueue<String> heard = new LinkedBlockingQueue<>();
    MqttSettings settings;
    try (EmbeddedBroker gone = EmbeddedBroker.start(0)) {
      settings = MqttSettings.anonymous(gone.url());
    }
    try (BrokerClient client = BrokerClient.start(settings)) {
      client.subscribe("a/+", message -> Integer.parseInt(message.text().replace("0", "x")));
      client.subscribe("a/+", message -> heard.add(message.text()));
      assertThat(client.awaitFirstAttempt().fault()).contains("refused", "correct --broker");
      assertThat(client.publish("a/b", "never")).isFalse();
      client.watchState(states::add);
      for (int round = 0; round < 2; round++) {
        try (EmbeddedBroker broker = EmbeddedBroker.start(settings.url().getPort())) {
          await(states, true);
          assertThat(client.url()).isEqualTo(broker.url());
          for (int i = 1; i <= 100; i++) {
            assertThat(client.publish("a/b", "" + (i % 9 + 1))).isTrue();
          }
          client.publish("a/b", "0");
          for (int i = 1; i <= 100; i++) {
            assertThat(heard.poll(30, TimeUnit.SECONDS)).isEqualTo("" + (i % 9 + 1));
          }
          assertThat(heard.poll(30, TimeUnit.SECONDS)).isEqualTo("0");
          client.probe(() -> heard.add("answered"));
          assertThat(heard.poll(30, TimeUnit.SECONDS)).isEqualTo("answered");
        }
        await(states, false);
      }
    }
  }

  @Test
  void matchesFiltersLevelByLevel() {
    assertThat(BrokerClient.matches("a/+/c", "a/b/c")).isTrue();
    assertThat(BrokerClient.matches("a/#", "a")).isTrue();
    assertThat(BrokerClient.matches("a/+", "a/b/c")).isFalse();
    assertThat(BrokerClient.matches("a/+/c", "a/b")).isFalse();
  }

  private static void await(BlockingQueue<BrokerClient.State> states, boolean connected)
      throws InterruptedException {
    BrokerClient.State state;
    do {
      state = states.take();
    } while (state.connected() != connected);
  }
}
