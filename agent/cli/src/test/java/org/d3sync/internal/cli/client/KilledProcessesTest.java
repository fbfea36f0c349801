package org.d3sync.internal.cli.client;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.cli.Child;
import org.d3sync.internal.control.AgentConnection;
import org.d3sync.internal.control.ControlClient;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A sensor, a gateway and Mosquitto as processes, which are killed at the worst moments. */
@Tag("programs")
@Timeout(600)
class KilledProcessesTest {
  private static final long SEED = 1;
  private static final int READINGS = 1000;
  private static final int KILLS_OF_EACH = 10;
  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(120);

  @TempDir Path folder;
  private final List<Child> children = new ArrayList<>();
  private final Map<String, Child> running = new HashMap<>();
  private int port;

  @BeforeEach
  void startAll() throws Exception {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    // The last four lines are the playbook's.
    Files.writeString(
        folder.resolve("mosquitto.conf"),
        """
        user %s
        listener %d 127.0.0.1
        allow_anonymous true
        persistence true
        persistence_location %s/
        max_queued_messages 100000
        queue_qos0_messages true
        autosave_on_changes true
        autosave_interval 10
        """
            .formatted(System.getProperty("user.name"), port, folder));
    writeNodeFile(
        "gateway", 1, "[mqtt]\nurl = 'tcp://127.0.0.1:%d'\nrx = true\ntx = true".formatted(port));
    writeNodeFile("sensor", 2, "");
    start(Child.d3syncCommand("air", "--socket", folder.resolve("air.sock").toString()))
        .await("The air is at");
    for (String name : List.of("broker", "gateway", "sensor")) {
      launch(name);
    }
  }

  private void writeNodeFile(String name, int id, String tables) throws IOException {
    Files.writeString(
        folder.resolve(name + ".toml"),
        """
        node = { name = "%1$s", id = %2$d, socket = "%1$s.sock", data_dir = "%1$s", host_latency = "5ms" }
        network = { slots = 8, slot = "15ms" }
        radio = { board = "sim-nrf24", air = "air.sock" }
        %3$s
        """
            .formatted(name, id, tables));
  }

  @AfterEach
  void killAll() {
    children.forEach(Child::close);
  }

  private Child start(List<String> command) throws IOException {
    Child child = new Child(folder, command);
    children.add(child);
    return child;
  }

  private void launch(String name) throws Exception {
    if (name.equals("broker")) {
      running.put(
          name,
          start(List.of("/usr/sbin/mosquitto", "-c", folder.resolve("mosquitto.conf").toString())));
      running.get(name).await(" running");
      return;
    }
    List<String> command =
        Child.d3syncCommand("run", "--config", folder.resolve(name + ".toml").toString());
    command.add(1, "-XX:TieredStopAtLevel=1");
    running.put(name, start(command));
    running.get(name).await("listening as node");
  }

  private void kill(String name) {
    running.get(name).close();
  }

  /** It connects again by itself. Its session is made, and saved, before anything is sent. */
  private Child startReader(String topic) throws Exception {
    List<String> command =
        List.of(
            "mosquitto_sub",
            "-h",
            "127.0.0.1",
            "-p",
            "" + port,
            "-c",
            "-i",
            "logger",
            "-q",
            "1",
            "-t",
            "d3sync/lab/gateway/" + topic);
    assertThat(start(Stream.concat(command.stream(), Stream.of("-E")).toList()).exitCode())
        .isZero();
    running.get("broker").process.destroy();
    running.get("broker").exitCode();
    launch("broker");
    return start(command);
  }

  private static List<JsonObject> documents(Child reader) throws IOException {
    return reader
        .output()
        .lines()
        .filter(line -> line.matches("\\{.*}"))
        .map(line -> JsonParser.parseString(line).getAsJsonObject())
        .toList();
  }

  private static void await(Callable<Boolean> condition) throws Exception {
    for (long startNanos = System.nanoTime();
        !condition.call() && System.nanoTime() - startNanos < PATIENCE_NANOS; ) {
      Thread.sleep(100);
    }
  }

  private void keep(int from, int to) throws Exception {
    try (AgentConnection agent = new ControlClient(folder.resolve("sensor.sock")).connect()) {
      for (int number = from; number < to; number++) {
        JsonObject request = AgentConnection.request("send");
        request.addProperty("to", 1);
        request.addProperty("keep_ms", TimeUnit.DAYS.toMillis(1));
        request.addProperty("text", "" + number);
        assertThat(agent.ask(request, PATIENCE_NANOS).get("outcome").getAsString())
            .isEqualTo("kept");
      }
    }
  }

  @Test
  @Tag("soak")
  void aReaderWithASessionHasEveryKeptReadingAndCanTellEachRepeat() throws Exception {
    Child reader = startReader("rx");
    Random random = new Random(SEED);
    List<String> victims = new ArrayList<>();
    running.keySet().stream()
        .sorted()
        .forEach(name -> victims.addAll(Collections.nCopies(KILLS_OF_EACH, name)));
    Collections.shuffle(victims, random);
    for (int round = 0; round < victims.size(); round++) {
      Thread.sleep(random.nextInt(2500));
      keep(round * READINGS / victims.size(), (round + 1) * READINGS / victims.size());
      Thread.sleep(random.nextInt(250));
      kill(victims.get(round));
      launch(victims.get(round));
    }
    await(
        () ->
            documents(reader).stream().map(each -> each.get("text")).distinct().count()
                >= READINGS);

    Map<Long, String> bySerial = new LinkedHashMap<>();
    for (JsonObject document : documents(reader)) {
      String text = document.get("text").getAsString();
      assertThat(bySerial.computeIfAbsent(document.get("serial").getAsLong(), serial -> text))
          .isEqualTo(text);
    }
    List<String> all = IntStream.range(0, READINGS).mapToObj(String::valueOf).toList();
    assertThat(new TreeMap<>(bySerial).values()).as("seed " + SEED).containsExactlyElementsOf(all);
  }

  private void command(String transaction, String keys) throws Exception {
    String text =
        "{'transaction':'%1$s','text':'%1$s','to':2%2$s}"
            .formatted(transaction, keys)
            .replace('\'', '"');
    assertThat(
            start(
                    List.of(
                        "mosquitto_pub",
                        "-h",
                        "127.0.0.1",
                        "-p",
                        "" + port,
                        "-q",
                        "1",
                        "-t",
                        "d3sync/lab/gateway/tx",
                        "-m",
                        text))
                .exitCode())
        .isZero();
  }

  private void awaitOnline() throws Exception {
    start(
            List.of(
                "mosquitto_sub",
                "-h",
                "127.0.0.1",
                "-p",
                "" + port,
                "-t",
                "d3sync/lab/gateway/availability"))
        .await("online");
  }

  @Test
  void everyCommandGetsAResultAndAStaleOneIsNotSent() throws Exception {
    kill("gateway");
    Child results = startReader("tx/result");
    launch("gateway");
    start(
            List.of(
                "mosquitto_sub",
                "-h",
                "127.0.0.1",
                "-p",
                "" + port,
                "-R",
                "-t",
                "d3sync/lab/gateway/state"))
        .await("joined");
    awaitOnline();
    kill("sensor");
    command("cut", ",'reliable':true");
    command("new", ",'keep_ms':3600000");
    results.await("new");

    kill("gateway");
    command("plain", "");
    command("brief", ",'expires_ms':1000");
    command("patient", ",'reliable':true,'expires_ms':3600000");
    launch("sensor");
    launch("gateway");
    results.await("patient");
    command("live", "");
    results.await("\"live\"");

    Map<String, String> outcomes = new HashMap<>();
    documents(results)
        .forEach(
            each ->
                outcomes.putIfAbsent(
                    each.get("transaction").getAsString(),
                    each.get(each.has("error") ? "error" : "outcome").getAsString()));
    assertThat(outcomes)
        .isEqualTo(
            Map.of(
                "cut",
                "stopped",
                "new",
                "kept",
                "plain",
                "too_late",
                "brief",
                "too_late",
                "patient",
                "delivered",
                "live",
                "sent"));
    Child received =
        start(
            Child.d3syncCommand(
                "recv",
                "--config",
                folder.resolve("sensor.toml").toString(),
                "--count",
                "3",
                "--json"));
    assertThat(received.exitCode()).isZero();
    assertThat(documents(received))
        .map(each -> each.get("text").getAsString())
        .containsExactlyInAnyOrder("new", "patient", "live");
  }
}
