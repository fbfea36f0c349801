package org.d3sync.internal.cli.node;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Predicate;
import org.d3sync.internal.cli.Child;
import org.d3sync.internal.cli.sim.AirCommandTest;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.lab.broker.EmbeddedBroker;
import org.d3sync.internal.lab.remote.BrokerClient;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A Pi boots with a wrong date, and NTP steps it. Here that happens to one agent process. */
@Tag("programs")
@Timeout(120)
class WallClockTest {
  private static final int WATCHED_FRAMES = 12;

  @TempDir Path folder;
  private final BlockingQueue<JsonObject> states = new LinkedBlockingQueue<>();
  private final BlockingQueue<JsonObject> events = new LinkedBlockingQueue<>();
  private final List<String> availability = new CopyOnWriteArrayList<>();

  @Test
  void stepsOfYearsChangeOnlyTheDatesOfEvents() throws Exception {
    setClock(0);
    try (EmbeddedBroker broker = EmbeddedBroker.start(0);
        BrokerClient client = listen(broker);
        Child air = Child.d3sync(folder, "air", "--socket", folder + "/air.sock")) {
      assertThat(client.awaitFirstAttempt().connected()).isTrue();
      air.await("The air is at");
      try (Child stepped = new Child(folder, withSteppedClock(runCommand("a", broker)))) {
        for (int days : new int[] {3650, -3650}) {
          try (Child peer = new Child(folder, runCommand("b", broker))) {
            events.clear();
            JsonObject before = next(states, WallClockTest::isSettledWithPeer);
            setClock(days);
            long frame = before.get("frame").getAsLong();
            JsonObject after =
                next(states, state -> state.get("frame").getAsLong() >= frame + WATCHED_FRAMES);
            assertThat(isSettledWithPeer(after)).as("%s", after).isTrue();
            assertThat(turns(after) - turns(before))
                .as("neither a pause in the firing nor a leap")
                .isBetween(WATCHED_FRAMES - 1L, 10L * WATCHED_FRAMES);
            assertThat(events).noneMatch(event -> kind(event).equals("neighbour_lost"));

            peer.process.destroy();
            JsonObject goodbye = next(events, event -> kind(event).equals("neighbour_left"));
            assertThat(peer.exitCode()).isZero();
            long aheadMillis = goodbye.get("time_unix_ms").getAsLong() - System.currentTimeMillis();
            assertThat(Duration.ofMillis(aheadMillis).minusDays(days).abs())
                .as("the step reached the agent")
                .isLessThan(Duration.ofHours(1));
            next(states, state -> state.getAsJsonArray("neighbours").isEmpty());
          }
        }
        assertThat(availability).as("one connection throughout").containsOnly("online");
        stepped.process.destroy();
        assertThat(stepped.exitCode()).isZero();
      }
    }
  }

  private BrokerClient listen(EmbeddedBroker broker) {
    BrokerClient client = new BrokerClient(MqttSettings.anonymous(broker.url()));
    client.subscribe("d3sync/lab/a/state", message -> states.add(json(message.text())));
    client.subscribe("d3sync/lab/a/event", message -> events.add(json(message.text())));
    client.subscribe("d3sync/lab/a/availability", message -> availability.add(message.text()));
    client.connect();
    return client;
  }

  private List<String> runCommand(String name, EmbeddedBroker broker) throws IOException {
    String text = AirCommandTest.nodeFile(name) + "[mqtt]\nurl = '" + broker.url() + "'\n";
    Path file = Files.writeString(folder.resolve(name + ".toml"), text);
    return Child.d3syncCommand("run", "--config", file.toString());
  }

  private List<String> withSteppedClock(List<String> command) throws Exception {
    String library = folder.resolve("clock.so").toString();
    String source = "src/test/resources/stepped-clock.c";
    try (Child gcc = new Child(folder, List.of("gcc", "-shared", "-fPIC", "-o", library, source))) {
      assertThat(gcc.exitCode()).as(gcc.output()).isZero();
    }
    List<String> words =
        new ArrayList<>(
            List.of("env", "LD_PRELOAD=" + library, "CLOCK_STEP_FILE=" + folder.resolve("clock")));
    words.addAll(command);
    return words;
  }

  private void setClock(int aheadDays) throws IOException {
    Path draft =
        Files.writeString(folder.resolve("draft"), "" + Duration.ofDays(aheadDays).toSeconds());
    Files.move(draft, folder.resolve("clock"), StandardCopyOption.ATOMIC_MOVE);
  }

  private static JsonObject next(BlockingQueue<JsonObject> messages, Predicate<JsonObject> wanted)
      throws InterruptedException {
    while (true) {
      JsonObject message = messages.take();
      if (wanted.test(message)) {
        return message;
      }
    }
  }

  private static boolean isSettledWithPeer(JsonObject state) {
    return state.get("settled").getAsBoolean()
        && state.get("phase").getAsString().equals("joined")
        && state.getAsJsonArray("neighbours").size() == 1;
  }

  private static long turns(JsonObject state) {
    JsonObject counters = state.getAsJsonObject("counters");
    return counters.get("beacons_sent").getAsLong() + counters.get("beacons_skipped").getAsLong();
  }

  private static String kind(JsonObject event) {
    return event.get("kind").getAsString();
  }

  private static JsonObject json(String text) {
    return JsonParser.parseString(text).getAsJsonObject();
  }
}
