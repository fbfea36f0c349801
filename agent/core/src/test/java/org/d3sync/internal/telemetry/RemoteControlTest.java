package org.d3sync.internal.telemetry;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.NodeFile;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.node.Command;
import org.d3sync.internal.node.CommandSlot;
import org.d3sync.internal.schema.Request;
import org.d3sync.internal.schema.Schema;
import org.d3sync.internal.steering.RemoteControl;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Requests and responses in virtual time. The test plays the agent. */
class RemoteControlTest {
  private static final long SECOND_NANOS = 1_000_000_000;

  private final FakeNode node = new FakeNode();
  private final CommandSlot slot = new CommandSlot(() -> {});
  private final List<Command> commands = new ArrayList<>();
  private RemoteControl remote =
      new RemoteControl(
          FakeNode.config(FakeNode.mqtt("tcp://127.0.0.1:1").withControl()), node, slot, null);
  private boolean obeying = true;
  private long nowNanos;

  /** Lets the agent finish every command, and returns the responses. */
  private List<JsonObject> responses() {
    for (Command command = slot.poll(); command != null; command = slot.poll()) {
      commands.add(command);
      slot.finished(obeying);
      remote.step();
    }
    List<JsonObject> responses = new ArrayList<>();
    remote.sendResponses(answer -> responses.add(Schema.toTree(answer.response())));
    return responses;
  }

  private void send(String verb, String text) {
    remote.onRequest(verb, text.replace('\'', '"'), NodeId.NONE, nowNanos);
  }

  private JsonObject ask(String verb, String text) {
    nowNanos += SECOND_NANOS;
    send(verb, text);
    List<JsonObject> responses = responses();
    assertThat(responses).hasSize(1);
    return responses.get(0);
  }

  private static String errorOf(JsonObject response) {
    assertThat(response.get("ok").getAsBoolean()).isEqualTo(!response.has("error"));
    if (!response.has("error")) {
      return null;
    }
    String message = response.get("message").getAsString();
    assertThat(response.get("error").getAsString())
        .isEqualTo(
            message.startsWith("too many")
                ? "busy"
                : message.contains("not paused") ? "not_paused" : "bad_request");
    return message;
  }

  @Test
  void eachVerbGivesItsCommandAndCheckGivesNone() {
    for (String verb : List.of("pause", "resume", "rejoin", "restore")) {
      assertThat(ask(verb, "{'transaction': 't', 'schema': 1}"))
          .isEqualTo(
              JsonParser.parseString(
                  "{schema: 1, network: lab, node: 'pi-03', transaction: t, ok: true}"));
    }
    ask("loss", "{'loss_ratio': 0.25}");
    assertThat(errorOf(ask("check", "{'slots': 12}"))).isNull();
    ask("set", "{'slots': 12.0, 'slot_ns': 12345678, 'alpha': 0.5, 'rule': 'sweep'}");
    ask("set", "{'slot': '20ms'}");
    assertThat(commands)
        .containsExactly(
            Command.Plain.PAUSE,
            Command.Plain.RESUME,
            Command.Plain.REJOIN,
            Command.Plain.RESTORE,
            new Command.InjectLoss(0.25),
            new Command.UseSettings(new NetworkSettings("lab", 12, 12_345_678, 0.5, Rule.SWEEP)),
            new Command.UseSettings(new NetworkSettings("lab", 60, 20_000_000, 0.2, Rule.D3SYNC)));
  }

  @Test
  void theResponseWaitsForTheAgentAndTellsOfItsRefusal() {
    send("set", "{'slots': 12}");
    remote.step();
    assertThat(remote.hasResponses()).isFalse();
    obeying = false;
    assertThat(errorOf(responses().get(0))).contains("not paused", "Send pause");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      value = {
        "set | 'slot_ns': 100000 | too short for this radio",
        "check | 'slot_ns': 100000 | too short for this radio",
        "set | 'slot_ns': 1e300 | whole number of nanoseconds",
        "set | 'slots': 4097 | from 1 to 4096",
        "set | 'slots': 1.5 | from 1 to 4096",
        "set | 'alpha': 1 | above 0 and below 1",
        "set | 'alpha': 1e999 | above 0 and below 1",
        "set | 'rule': 'best' | d3sync",
        "set | 'name': 'other' | the keys here are alpha",
        "set | 'slot': '20ms', 'slot_ns': 20000000 | Give one",
        "set | 'slots': 12, 'slots': 13 | twice",
        "set | 'slots': [[12]] | a list",
        "set | 'slots': null | is null",
        "set | 'slots': | not a JSON object",
        "loss | 'loss_ratio': -0.1 | from 0 to 1",
        "loss | 'schema': 1 | needs loss_ratio",
        "pause | 'loss_ratio': 1 | takes no values",
        "pause | 'schema': 2 | schema 1 only",
        "reboot | 'schema': 1 | Use pause, resume",
      })
  void aBadRequestIsRefusedToItsAskerAndReachesNoAgent(String verb, String values, String error) {
    JsonObject response = ask(verb, "{'transaction': 't', " + values + "}");
    assertThat(errorOf(response)).contains(error).doesNotContain("\n");
    assertThat(response.get("transaction").getAsString()).isEqualTo("t");
    assertThat(commands).isEmpty();
  }

  @Test
  void textThatIsNoRequestIsRefusedWithoutATransaction() {
    for (String text :
        List.of(
            "",
            "pause",
            "[]",
            "{} {}",
            "{'a':" + "[".repeat(1000),
            "{'transaction': 7}",
            "{'transaction': '" + "t".repeat(129) + "'}",
            "{'transaction': 't'}" + " ".repeat(Request.MAX_BYTES))) {
      JsonObject response = ask("pause", text);
      assertThat(errorOf(response)).as(text).isNotEmpty();
      assertThat(response.get("transaction").isJsonNull()).as(text).isTrue();
    }
    send("", "{}");
    send("<b>", "{}");
    assertThat(responses()).isEmpty();
    assertThat(commands).isEmpty();
  }

  @Test
  void aFrameThatTheBandForbidsIsRefusedWithOneThatItAllows(@TempDir Path folder)
      throws IOException {
    String text =
        """
        [node]
        name = "a"
        [radio]
        board = "adafruit-rfm9x"
        region = "EU868"
        frequency_mhz = 868.1
        [mqtt]
        control = true
        """;
    NodeConfig config = NodeFile.load(Files.writeString(folder.resolve("node.toml"), text));
    remote = new RemoteControl(config, node, slot, null);
    assertThat(errorOf(ask("set", "{'slots': 30, 'slot_ns': 70000000}")))
        .contains("1 % of the time", "slots = 75");
    assertThat(commands).isEmpty();
    assertThat(errorOf(ask("set", "{'slots': 75, 'slot_ns': 70000000}"))).isNull();
  }

  @Test
  void aRepeatedRequestIsAnsweredAgainAndObeyedOnceUntilItIsForgotten() {
    send("rejoin", "{'transaction': 't'}");
    send("rejoin", "{'transaction': 't'}");
    assertThat(responses()).hasSize(2).containsOnly(ask("rejoin", "{'transaction': 't'}"));
    assertThat(commands).hasSize(1);
    for (int i = 0; i < RemoteControl.MAX_REMEMBERED; i++) {
      ask("check", "{'transaction': 'c" + i + "'}");
    }
    ask("rejoin", "{'transaction': 't'}");
    ask("rejoin", "{}");
    ask("rejoin", "{}");
    assertThat(commands).hasSize(4);
  }

  @Test
  void requestsPastTheRateAreRefusedAndMayBeSentAgain() {
    for (int i = 0; i < RemoteControl.MAX_PER_SECOND; i++) {
      send("check", "{}");
    }
    assertThat(responses()).allMatch(response -> errorOf(response) == null);
    send("pause", "{'transaction': 't'}");
    assertThat(errorOf(responses().get(0))).startsWith("too many requests");
    assertThat(errorOf(ask("pause", "{'transaction': 't'}"))).isNull();
  }

  @Test
  void aSlowAgentHasABoundedQueueThatKeepsItsOrder() {
    List<Command> taken = new ArrayList<>();
    for (int i = 0; i < 1000; i++) {
      nowNanos += SECOND_NANOS;
      send("loss", "{'loss_ratio': " + i / 1000.0 + "}");
      if (i <= RemoteControl.MAX_WAITING) {
        taken.add(new Command.InjectLoss(i / 1000.0));
      }
    }
    assertThat(responses()).hasSizeLessThan(100);
    assertThat(commands).isEqualTo(taken);
  }
}
