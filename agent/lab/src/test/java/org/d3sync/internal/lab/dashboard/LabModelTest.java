package org.d3sync.internal.lab.dashboard;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.io.StringWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.d3sync.internal.schema.State;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class LabModelTest {
  private final FakeLab lab = new FakeLab();

  @Test
  void unusableMessagesAreCountedAndChangeNothing() {
    lab.place(0, 30);
    lab.runFrames(3);
    Views.Network before = lab.view();
    String good = lab.state("pi-0").toString();
    List<String> malformed =
        List.of(
            "null",
            "[]",
            "{}",
            good + good,
            good.substring(0, good.length() - 9),
            good.replace("\"slots\":60", "\"slots\":0"),
            good.replace("\"slots\":60", "\"slots\":1e999999999"),
            good.replace("\"frame\":3", "\"frame\":\"3\""),
            good.replace("0.25", "NaN"),
            good.replace("0.25", "7"),
            good.replace("joined", "<b>"),
            "{\"schema\":1,\"x\":" + "[".repeat(100_000));
    malformed.forEach(text -> lab.send("stranger", "state", text));
    lab.send("pi-0", "availability", "maybe");
    lab.send("line\nbreak", "availability", "online");
    lab.send("x".repeat(65), "availability", "online");
    lab.send("pi-0", "state", "{\"schema\":2,\"neighbours\":{}}");
    String neighbour = "{\"id\":1,\"offset_slots\":1}";
    lab.send(
        "pi-0",
        "state",
        good.replaceFirst("\"neighbours\":.*", "\"neighbours\":[")
            + (neighbour + ",").repeat(State.MAX_NEIGHBOURS)
            + neighbour
            + "]}");
    assertThat(lab.view()).isEqualTo(before);
    assertThat(lab.model.fleet().messageCounts())
        .containsEntry("malformed", malformed.size() + 3L)
        .containsEntry("unknown_schema", 1L)
        .containsEntry("too_large", 1L);
  }

  @Test
  @Tag("soak")
  void noMixOfValidButSenselessStatesBreaksAView() {
    long seed = 6;
    SplittableRandom random = new SplittableRandom(seed);
    lab.place(0, 10, 20, 30, 40, 50);
    List<String> phases =
        List.of("joined", "joined", "joining", "listening", "paused", "full", "new_phase");
    for (int i = 0; i < 3000; i++) {
      String node = "pi-" + random.nextInt(6);
      JsonObject state = lab.state(node);
      state.addProperty("phase", phases.get(random.nextInt(phases.size())));
      state.addProperty(
          List.of("id", "slots", "frame", "slot_ns").get(random.nextInt(4)), random.nextInt(1, 8));
      state
          .getAsJsonArray("neighbours")
          .get(0)
          .getAsJsonObject()
          .addProperty("offset_slots", random.nextInt());
      lab.send(node, "state", state);
      lab.send(node, "availability", random.nextInt(9) == 0 ? "offline" : "online");
      lab.frame++;
      lab.nowMillis += random.nextInt(2000);
      Views.Ring ring = lab.view().ring();
      if (ring != null) {
        assertThat(ring.shares().stream().mapToInt(Views.Share::shareSlots).sum())
            .as("seed %s, step %s", seed, i)
            .isEqualTo(ring.slots());
      }
    }
    assertThat(lab.model.fleet().messageCounts()).containsEntry("malformed", 0L);
  }

  @Test
  void pastTheLimitsOnlyTheOfflineMakeRoom() {
    for (int i = 0; i <= LabModel.MAX_NODES; i++) {
      lab.send("pi-" + i, "availability", "online");
    }
    assertThat(lab.view().nodes()).hasSize(LabModel.MAX_NODES);
    lab.send("pi-2", "availability", "offline");
    lab.send("late", "availability", "online");
    assertThat(lab.view().nodes())
        .extracting(Views.Node::name)
        .startsWith("late", "pi-0", "pi-1", "pi-3");
    assertThat(lab.model.fleet().messageCounts()).containsEntry("over_limit", 1L);

    FakeLab many = new FakeLab();
    for (int i = 0; i <= LabModel.MAX_NETWORKS; i++) {
      many.network = "lab" + i;
      many.send("pi-0", "availability", "online");
    }
    assertThat(many.model.views()).hasSize(LabModel.MAX_NETWORKS);
  }

  @Test
  void networksAreApartAndClearedTopicsAreForgotten() {
    lab.place(0, 30);
    lab.runFrames(2);
    lab.network = "other";
    lab.send("pi-0", "availability", "online");
    assertThat(lab.model.views())
        .extracting(each -> each.verdict().status())
        .containsExactly(Views.Status.SETTLED, Views.Status.WAITING);
    assertThatThrownBy(() -> lab.model.resolve(null)).hasMessageContaining("lab, other");
    lab.send("pi-0", "availability", "");
    assertThat(lab.model.resolve(null)).isEqualTo("lab");
  }

  @Test
  void aRestartOrAWildCounterDoesNotMoveTheNetworksFrame() {
    lab.place(0, 20, 40);
    lab.runFrames(10);
    lab.tweaks.put("pi-0", state -> state.addProperty("frame", lab.frame - 11));
    lab.tweaks.put("pi-1", state -> state.addProperty("frame", lab.frame * 1_000_000));
    lab.runFrames(10);
    assertThat(lab.view().frame()).isEqualTo(20);
  }

  @Test
  void ratesComeFromTheNodesOwnFrames() {
    lab.place(0, 30);
    lab.runFrames(12);
    assertThat(lab.view().nodes().get(0).airtimeRatio()).isEqualTo(0.01);
    assertThat(lab.view().nodes().get(0).sentBytesPerS()).isEqualTo(100);
  }

  @Test
  void eventsNameTheirPeerComeOnceAndKeepWarningsLongest() {
    lab.place(0, 30);
    lab.runFrames(1);
    String event =
        "{\"schema\":1,\"run_id\":\"a\",\"seq\":%s,\"kind\":\"k\",\"warning\":%s,\"peer_id\":2,\"message\":\"hears node 2\"}";
    lab.send("pi-0", "event", event.formatted(1, true));
    lab.send("pi-0", "event", event.formatted(1, true));
    IntStream.range(2, 500).forEach(seq -> lab.send("pi-0", "event", event.formatted(seq, false)));
    assertThat(lab.view().events())
        .hasSize(EventList.MAX_EVENTS)
        .filteredOn(Views.Event::warning)
        .extracting(Views.Event::message)
        .containsExactly("hears pi-1");
  }

  @Test
  void aClientGetsEachFrameOnceOrAFreshStart() {
    Map<Long, Long> bookmarks = new HashMap<>();
    lab.place(0, 25);
    lab.runFrames(3);
    Views.History first = lab.model.historiesAfter(bookmarks).get(0);
    assertThat(first.reset()).isTrue();
    assertThat(first.nodes().get(1)).isEqualTo(new Views.Gaps("pi-1", List.of(35, 35)));
    assertThat(lab.model.historiesAfter(bookmarks)).isEmpty();
    lab.runFrames(2);
    Views.History next = lab.model.historiesAfter(bookmarks).get(0);
    assertThat(next.reset()).isFalse();
    assertThat(next.frames()).containsExactly(3L, 4L);
    lab.runFrames(RunHistory.FRAMES_CHARTED + 1);
    Views.History late = lab.model.historiesAfter(bookmarks).get(0);
    assertThat(late.reset()).isTrue();
    assertThat(late.frames()).hasSize(RunHistory.FRAMES_CHARTED);
  }

  @Test
  void theHistoryKeepsTheNewestWholeFrames() {
    lab.place(0, 5, 10, 15, 20, 25, 30, 35, 40, 45);
    lab.runFrames(1);
    List<Report> reports = lab.model.read("lab", TrackedNetwork::reports);
    RunHistory history = new RunHistory();
    for (int frame = 0; frame < 30_000; frame++) {
      history.add(frame, 0, true, null, reports);
    }
    List<RunHistory.Row> rows = history.rows();
    assertThat(rows).hasSize(RunHistory.MAX_ROWS / 10 * 10);
    assertThat(rows.get(0).figures().node()).isEqualTo("pi-0");
    assertThat(rows.get(rows.size() - 1).frame().number()).isEqualTo(29_999);
  }

  @Test
  void namesStayTextInTheCsv() throws IOException {
    lab.slotOf.putAll(Map.of("=A1,\"x\"", 0, "pi-7", 30));
    lab.runFrames(2);
    StringWriter csv = new StringWriter();
    Exports.writeCsv("lab", lab.model.read("lab", network -> network.history().rows()), csv);
    assertThat(csv.toString().split("\r\n"))
        .hasSize(3)
        .contains("lab,1001,1700001001200,true,30,30,\"'=A1,\"\"x\"\"\",joined,30,30,0,0,0,0");
  }

  @Test
  void linksHaveListenersInRows() throws IOException {
    lab.place(0, 30);
    lab.deaf.add("pi-1<pi-0");
    lab.runFrames(1);
    StringWriter json = new StringWriter();
    Exports.writeLinks("lab", lab.model.read("lab", TrackedNetwork::reports), json);
    assertThat(json.toString())
        .contains("\"loss_ratio\":[[null,0.25],[null,null]],\"rssi_dbm\":[[null,-61],[null,null]]");
  }
}
