package org.d3sync.internal.cli.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.d3sync.internal.cli.Child;
import org.eclipse.paho.client.mqttv3.MqttClient;
import org.eclipse.paho.client.mqttv3.MqttException;
import org.eclipse.paho.client.mqttv3.persist.MemoryPersistence;

/**
 * An air, a dashboard with its broker, and agents, as processes. It reaches them only as users'
 * programs do, so it works with any release.
 */
final class LocalTestbed implements AutoCloseable {
  private static final long PATIENCE_SECONDS = 90;
  private static final String PREFIX = "d3sync/lab/";

  private record Published(String topic, String payload) {}

  private final Path folder;
  private final List<Child> children = new ArrayList<>();
  private final Queue<Published> published = new ConcurrentLinkedQueue<>();
  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private URI page;
  private String brokerUrl;
  private MqttClient mqtt;

  LocalTestbed(Path folder) {
    this.folder = folder;
  }

  void startAirAndDashboard() throws Exception {
    Child air = start("air", "--socket", folder.resolve("air.sock").toString());
    Child dashboard = start("dashboard", "--port", "0", "--mqtt-port", "0");
    page = URI.create(dashboard.await("Dashboard: (\\S+)\n").group(1));
    brokerUrl = dashboard.await("Embedded broker: (\\S+)\n").group(1);
    dashboard.await("connected to the broker");
    air.await("The air is at");
    mqtt = new MqttClient(brokerUrl, "corpus", new MemoryPersistence());
    mqtt.connect();
    mqtt.subscribe(
        PREFIX + "#",
        1,
        (topic, message) ->
            published.add(new Published(topic, new String(message.getPayload(), UTF_8))));
  }

  /** The radio is one that measures RSSI, and the slots leave room for a busy machine. */
  Child startAgent(String name, int id) throws IOException {
    Files.writeString(
        nodeFile(name),
        """
        [node]
        name = "%1$s"
        id = %2$s
        socket = "%1$s.sock"
        data_dir = "%1$s.data"
        host_latency = "15ms"

        [network]
        slots = 4
        slot = "40ms"

        [radio]
        board = "sim-waveshare-sx1262-lorawan"
        region = "US915"
        air = "air.sock"

        [mqtt]
        url = "%3$s"
        state_interval = "20ms"
        rx = true
        tx = true
        gateway = %4$s
        control = true
        """
            .formatted(name, id, brokerUrl, id == 1));
    return start("run", "--config", nodeFile(name).toString());
  }

  Child start(String... args) throws IOException {
    List<String> command = Child.d3syncCommand(args);
    command.add(1, "-XX:TieredStopAtLevel=1");
    Child child = new Child(folder, command);
    children.add(child);
    return child;
  }

  Path nodeFile(String name) {
    return folder.resolve(name + ".toml");
  }

  SocketClient connect(String name) throws IOException {
    return new SocketClient(folder.resolve(name + ".sock"));
  }

  /** Topics here and below start at the node's name. */
  void publish(String topic, String payload) throws MqttException {
    mqtt.publish(PREFIX + topic, payload.getBytes(UTF_8), 1, false);
  }

  private Stream<String> payloads(String topic) {
    return published.stream()
        .filter(each -> each.topic().equals(PREFIX + topic))
        .map(Published::payload);
  }

  /** Returns the first such document that has been published. */
  Optional<JsonObject> find(String topic, Predicate<JsonObject> wanted) {
    return payloads(topic).map(LocalTestbed::parse).filter(wanted).findFirst();
  }

  JsonObject awaitDocument(String topic, Predicate<JsonObject> wanted) throws Exception {
    await(() -> payloads(topic).toList(), all -> find(topic, wanted).isPresent());
    return find(topic, wanted).orElseThrow();
  }

  void awaitAvailability(String name, String word) throws Exception {
    await(() -> payloads(name + "/availability").toList(), all -> all.contains(word));
  }

  HttpResponse<Stream<String>> get(String route) throws IOException, InterruptedException {
    return http.send(
        HttpRequest.newBuilder(page.resolve(route)).build(), HttpResponse.BodyHandlers.ofLines());
  }

  HttpResponse<Stream<String>> post(String route, String contentType, String body)
      throws IOException, InterruptedException {
    return http.send(
        HttpRequest.newBuilder(page.resolve(route))
            .header("Content-Type", contentType)
            .POST(HttpRequest.BodyPublishers.ofString(body))
            .build(),
        HttpResponse.BodyHandlers.ofLines());
  }

  /** Reads until the result is as wanted, and returns that one. */
  static <T> T await(Callable<T> read, Predicate<T> wanted) throws Exception {
    long deadlineNanos = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
    while (true) {
      T value = read.call();
      if (wanted.test(value)) {
        return value;
      }
      assertThat(System.nanoTime() - deadlineNanos).as("waiting, with %s", value).isNegative();
      Thread.sleep(50);
    }
  }

  static JsonObject parse(String json) {
    return JsonParser.parseString(json).getAsJsonObject();
  }

  @Override
  public void close() throws MqttException {
    try {
      if (mqtt != null && mqtt.isConnected()) {
        mqtt.disconnect(0);
        mqtt.close();
      }
    } finally {
      children.forEach(Child::close);
    }
  }
}
