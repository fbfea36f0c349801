package org.d3sync.internal.cli.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.d3sync.internal.cli.Child;
import org.d3sync.internal.cli.Cli;
import org.d3sync.internal.cli.SecureMosquitto;
import org.d3sync.internal.cli.sim.AirCommandTest;
import org.d3sync.internal.lab.change.Goal;
import org.d3sync.internal.lab.change.Outcome;
import org.d3sync.internal.lab.remote.BrokerClient;
import org.d3sync.internal.lab.remote.Controller;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** Three agent processes on a shared air and a real Mosquitto. The last test ends the air. */
@Tag("programs")
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class LiveTestbedTest {
  private static final String SCENARIO = "../../docs/scenarios/live-testbed.toml";
  private static final List<String> NAMES = List.of("a", "b", "c");
  private static final int FILE_SLOTS = 9;
  private static final int NEW_SLOTS = 6;
  private static final long SLOT_NANOS = 25_000_000;

  @TempDir static Path folder;
  private static final List<Child> children = new ArrayList<>();
  private static final Map<String, Child> agents = new ConcurrentHashMap<>();
  private static final Map<String, JsonObject> states = new ConcurrentHashMap<>();
  private static SecureMosquitto broker;
  private static Child air;
  private static BrokerClient client;
  private static Controller controller;

  @BeforeAll
  static void startTestbed() throws Exception {
    broker = new SecureMosquitto(folder);
    air =
        keep(
            Child.d3sync(
                folder, "air", "--socket", folder + "/air.sock", "--air-log", folder + "/air.csv"));
    air.await("The air is at");
    NAMES.forEach(LiveTestbedTest::startAgent);
    client = BrokerClient.start(broker.login());
    controller = new Controller(client);
    client.subscribe(
        "d3sync/lab/+/state",
        message -> {
          JsonObject state = JsonParser.parseString(message.text()).getAsJsonObject();
          states.put(state.get("node").getAsString(), state);
        });
    awaitRestored();
  }

  @AfterAll
  static void endTestbed() {
    children.forEach(Child::close);
    if (client != null) {
      client.close();
    }
    if (broker != null) {
      broker.close();
    }
  }

  @Test
  @Order(1)
  void aShippedScenarioPassesInVirtualTimeAndOnLiveNodes() throws Exception {
    Cli virtual = Cli.run("test", SCENARIO);
    assertThat(virtual.code()).as(virtual.out()).isZero();
    Path junit = folder.resolve("passed.xml");
    Cli live = Cli.run(liveTest(SCENARIO, "--junit", junit.toString()));
    assertThat(live.code()).as(live.out() + live.err()).isZero();
    assertThat(live.out().replaceAll("took \\d+", ""))
        .isEqualTo(virtual.out().replaceAll("took \\d+", ""));
    assertThat(junit).content().contains("tests=\"1\" failures=\"0\"");
    awaitRestored();
  }

  @Test
  @Order(2)
  void whatTheNodesCannotDoIsRefusedUpFront() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("fast.toml"),
            "[network]\nslot='5ms'\n[sim]\nnodes=3\n[[expect]]\nmin_tdm=0.5");
    Cli refused = Cli.run(liveTest(file.toString()));
    assertThat(refused.code()).isEqualTo(2);
    assertThat(refused.err()).contains("a, b, c refused check", "too short");
    Cli kill = Cli.run(liveTest(SCENARIO, "../../docs/scenarios/come-and-go.toml"));
    assertThat(kill.code()).isEqualTo(2);
    assertThat(kill.err()).contains("come-and-go.toml:", "cannot perform \"kill\"");
    assertThat(kill.out()).isEmpty();
    assertThat(Cli.run(liveTest(SCENARIO, "--processes")).code()).isEqualTo(2);

    Cli untrusting = Cli.run("test", SCENARIO, "--broker", broker.login().url().toString());
    assertThat(untrusting.code()).isEqualTo(1);
    assertThat(untrusting.err()).contains("not trusted", "--ca-file");
  }

  @Test
  @Order(2)
  void anExperimentLeavesTheTablesOfVirtualTime() throws Exception {
    Path file =
        Files.writeString(
            folder.resolve("grid.toml"),
            "[network]\nslots=6\nslot='25ms'\n[sim]\nframes=500\n[experiment]\nhold=3\n[vary]\nnodes=[2, 3]");
    Path results = folder.resolve("live");
    List<String> words =
        new ArrayList<>(List.of("experiment", file.toString(), "--out", results.toString()));
    words.addAll(broker.flags());

    Cli live = Cli.run(words.toArray(String[]::new));

    assertThat(live.code()).as(live.out() + live.err()).isZero();
    ExperimentCommandTest.assertSameTablesAsInVirtualTime(file, results);
    assertThat(ExperimentCommandTest.rows(results.resolve("trials.csv")).get(0))
        .as("telemetry sees no collisions")
        .containsEntry("collisions", "");
    awaitRestored();
  }

  @Test
  @Order(3)
  void aSignalRestoresTheNodesAndFailsTheRun() throws Exception {
    Path file =
        Files.writeString(
            folder.resolve("long.toml"),
            "[network]\nslots=4\nslot='40ms'\n[sim]\nnodes=2\nframes=100000\nloss=0.25\n[[expect]]\nmin_tdm=0");
    Path junit = folder.resolve("interrupted.xml");
    Child test = keep(Child.d3sync(folder, liveTest(file.toString(), "--junit", junit.toString())));
    await(
        "b", state -> state.get("injected_loss_ratio").getAsDouble() == 0.25 && slots(state) == 4);
    await("c", state -> state.get("phase").getAsString().equals("paused"));
    // SIGTERM takes the same path as SIGINT, which a build that runs in the background ignores.
    test.process.destroy();
    assertThat(test.exitCode()).isEqualTo(1);
    assertThat(test.output())
        .contains("Restored a, b, c.", "interrupted in frame", String.join(" ", broker.flags()))
        .doesNotContain(SecureMosquitto.PASSWORD);
    assertThat(junit).content().contains("failures=\"1\"", "interrupted");
    awaitRestored();
  }

  @Test
  @Order(4)
  void aRestartInTheMiddleOfAChangeOfFrameLeavesNoTwoGroups() throws Exception {
    assertThat(changeWhileCRestarts().message()).endsWith("so the change was undone.");
    awaitRestored();
    assertThat(change().message()).startsWith("Set a, b, c to").contains("network.slots=6");
    for (String name : NAMES) {
      await(name, state -> isSettled(state, NEW_SLOTS, 3));
    }
    air.await("(?s)c now has 6 slots.*TDM with 3 nodes, gaps 2 2 2");
    int saidBefore = air.output().length();
    assertThat(controller.pause("lab", List.of("b")).ok()).isTrue();
    air.await("(?s)^.{" + saidBefore + "}.*TDM with 2 nodes, gaps 3 3");
    assertThat(controller.resume("lab", List.of("b")).ok()).isTrue();
    air.await("(?s)^.{" + saidBefore + "}.*TDM with 3 nodes, gaps 2 2 2");
    agents.get("c").process.destroyForcibly().waitFor();
    startAgent("c");
    long beacons = counter("a", "beacons_sent");
    await("a", state -> counter("a", "beacons_sent") > beacons + 40);
    for (String name : NAMES) {
      await(name, state -> isSettled(state, NEW_SLOTS, 3));
    }
    assertThat(counter("c", "beacons_mismatched")).isZero();
    air.process.destroy();
    assertThat(air.exitCode()).isZero();
    List<String> rows = Files.readAllLines(folder.resolve("air.csv"));
    List<String[]> last =
        rows.subList(rows.size() - 12, rows.size()).stream()
            .map(row -> row.split(",", -1))
            .toList();
    assertThat(last.stream().map(row -> row[1]).distinct()).as("senders on the air").hasSize(3);
    for (int i = 1; i < last.size(); i++) {
      assertThat(Long.parseLong(last.get(i)[3]) - Long.parseLong(last.get(i - 1)[3]))
          .isGreaterThan(SLOT_NANOS / 2);
    }
  }

  /**
   * Kills c once it has the new settings, before the controller can learn that, and restarts it.
   */
  private static Outcome changeWhileCRestarts() throws Exception {
    CompletableFuture<Void> killed = new CompletableFuture<>();
    // A state comes before its response, and on the thread that brings the controller's news.
    client.subscribe(
        "d3sync/lab/c/state",
        message -> {
          if (!killed.isDone() && slots(states.get("c")) == NEW_SLOTS) {
            agents.get("c").process.destroyForcibly().onExit().join();
            killed.complete(null);
          }
        });
    CompletableFuture<Outcome> outcome = CompletableFuture.supplyAsync(LiveTestbedTest::change);
    killed.get(120, TimeUnit.SECONDS);
    Outcome failure = outcome.get();
    startAgent("c");
    return failure;
  }

  private static Outcome change() {
    return controller.change(
        "lab", new Goal.Settings(Map.of("network.slots", "" + NEW_SLOTS)), List.of(), step -> {});
  }

  private static String[] liveTest(String... args) {
    return Stream.of(List.of("test"), List.of(args), broker.flags())
        .flatMap(List::stream)
        .toArray(String[]::new);
  }

  private static void awaitRestored() throws InterruptedException {
    for (String name : NAMES) {
      await(
          name,
          state ->
              isSettled(state, FILE_SLOTS, 3)
                  && state.get("injected_loss_ratio").getAsDouble() == 0);
    }
    // A node's first state comes before its "online". To a running node, resume does nothing.
    await("a", state -> controller.resume("lab", NAMES).ok());
  }

  private static boolean isSettled(JsonObject state, int slots, int nodes) {
    return slots(state) == slots
        && state.get("settled").getAsBoolean()
        && state.getAsJsonArray("neighbours").size() == nodes - 1;
  }

  private static long counter(String name, String key) {
    return states.get(name).getAsJsonObject("counters").get(key).getAsLong();
  }

  private static int slots(JsonObject state) {
    return state.get("slots").getAsInt();
  }

  private static void await(String name, Predicate<JsonObject> wanted) throws InterruptedException {
    long deadlineNanos = System.nanoTime() + 120_000_000_000L;
    while (!states.containsKey(name) || !wanted.test(states.get(name))) {
      assertThat(System.nanoTime() - deadlineNanos).as("%s in %s", name, states).isNegative();
      Thread.sleep(10);
    }
  }

  private static void startAgent(String name) {
    String text =
        AirCommandTest.nodeFile(name)
                .replace("slots = 9", "slots = " + FILE_SLOTS + "\nrule = 'sweep'")
            + broker.mqttTable()
            + "control = true\nstate_interval = '20ms'\n";
    try {
      Path file = Files.writeString(folder.resolve(name + ".toml"), text);
      agents.put(name, keep(Child.d3sync(folder, "run", "--config", file.toString())));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Child keep(Child child) {
    children.add(child);
    return child;
  }
}
