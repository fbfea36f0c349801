package org.d3sync.internal.lab.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.lab.broker.EmbeddedBroker;
import org.d3sync.internal.lab.demo.Demo;
import org.d3sync.internal.lab.demo.DemoPlan;
import org.d3sync.internal.lab.topology.TopologyPlan;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.node.NodeStatus;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Each control goes from HTTP through MQTT to the demo's agents, which are asked directly. */
@Timeout(120)
class ControlRoutesTest {
  private static final int NODES = 2;

  private final HttpClient http = HttpClient.newHttpClient();
  private Demo demo;
  private Dashboard dashboard;
  private volatile boolean goOn = true;

  @Test
  @Tag("soak")
  void eachControlReachesTheNodesThatItNamesAndRestoreUndoesThemAll() throws Exception {
    try (EmbeddedBroker broker = EmbeddedBroker.start(0);
        Demo nodes =
            new Demo(
                NODES, DemoPlan.of(NODES, Rule.D3SYNC, TopologyPlan.everyone()), 1, broker.url());
        Dashboard server =
            Dashboard.start(MqttSettings.anonymous(broker.url()), Exposure.loopback(0), nodes)) {
      demo = nodes;
      dashboard = server;
      CompletableFuture<Void> running =
          CompletableFuture.runAsync(
              () -> demo.runInRealTime(() -> goOn), task -> new Thread(task, "demo").start());
      try {
        steer();
      } finally {
        goOn = false;
        running.join();
      }
    }
  }

  private void steer() throws Exception {
    awaitAllJoined();
    // To a running node resume does nothing, so it shows when the dashboard knows of both.
    while (!post("resume", "{}").body().contains("node-0, node-1")) {
      Thread.sleep(50);
    }

    control("pause", "{'node':'node-1'}");
    assertThat(each(status -> status.phase() == Phase.PAUSED)).containsExactly(false, true);
    control("resume", "{'node':'node-1'}");
    awaitAllJoined();

    control("rejoin", "{'node':'node-0'}");
    while (rejoiners().isEmpty()) {
      Thread.sleep(20);
    }
    assertThat(rejoiners()).containsExactly("node-0");

    control("loss", "{'node':'node-0','loss_ratio':0.25}");
    assertThat(each(status -> status.overrides().injectedLoss())).containsExactly(0.25, 0.0);

    HttpResponse<String> refused = post("set", "{'slot_ns':1000}");
    assertThat(refused.statusCode()).isEqualTo(409);
    awaitFrame(NetworkSettings.DEFAULT_SLOTS, 0.2);
    control("set", "{'slots':20,'alpha':0.5}");
    awaitFrame(20, 0.5);

    control("pause", "{}");
    assertThat(each(NodeStatus::phase)).containsOnly(Phase.PAUSED);
    control("restore", "{}");
    assertThat(each(status -> status.overrides().injectedLoss())).containsOnly(0.0);
    awaitFrame(NetworkSettings.DEFAULT_SLOTS, 0.2);
  }

  private void control(String verb, String body) throws Exception {
    HttpResponse<String> answer = post(verb, body);
    assertThat(answer.statusCode()).as("%s: %s", verb, answer.body()).isEqualTo(200);
  }

  private HttpResponse<String> post(String verb, String body) throws Exception {
    return http.send(
        HttpRequest.newBuilder(dashboard.url().resolve("api/control/" + verb))
            .header("Content-Type", "application/json")
            .POST(BodyPublishers.ofString(body.replace('\'', '"')))
            .build(),
        BodyHandlers.ofString());
  }

  private JsonObject network() throws Exception {
    HttpRequest request = HttpRequest.newBuilder(dashboard.url().resolve("api/state")).build();
    JsonObject state =
        JsonParser.parseString(http.send(request, BodyHandlers.ofString()).body())
            .getAsJsonObject();
    return state.getAsJsonArray("networks").get(0).getAsJsonObject();
  }

  /** The two gaps of a ring of two make up its frame. */
  private void awaitFrame(int slots, double alpha) throws Exception {
    while (!each(status -> status.gapBefore() + status.gapAfter()).equals(List.of(slots, slots))
        || network().getAsJsonObject("settings").get("alpha").getAsDouble() != alpha) {
      Thread.sleep(20);
    }
  }

  private List<String> rejoiners() throws Exception {
    return network().getAsJsonArray("events").asList().stream()
        .map(JsonElement::getAsJsonObject)
        .filter(event -> event.get("kind").getAsString().equals("rejoining"))
        .map(event -> event.get("node").getAsString())
        .toList();
  }

  private void awaitAllJoined() throws InterruptedException {
    while (!each(NodeStatus::phase).stream().allMatch(Phase.JOINED::equals)) {
      Thread.sleep(20);
    }
  }

  private <T> List<T> each(Function<NodeStatus, T> part) {
    return IntStream.range(0, NODES)
        .mapToObj(node -> part.apply(demo.network().nodes().get(node).monitor().status()))
        .toList();
  }
}
