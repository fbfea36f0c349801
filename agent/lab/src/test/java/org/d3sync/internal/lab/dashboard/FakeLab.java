package org.d3sync.internal.lab.dashboard;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.d3sync.internal.lab.remote.Broker;
import org.d3sync.internal.lab.store.RunWriter;

/** Feeds a model with the messages of made-up nodes, on a clock that the test moves. */
final class FakeLab implements LabModel.Clock {
  static final long FRAME_MILLIS = 600;

  final LabModel model;

  /** Where each node fires. Its ID is the number in its name, plus one. */
  final Map<String, Integer> slotOf = new TreeMap<>();

  /** "listener<sender" for each link that is missing. */
  final Set<String> deaf = new HashSet<>();

  /** Nodes that fire but publish nothing. */
  final Set<String> mute = new HashSet<>();

  /** Nodes whose states wait for {@link #release}. */
  final Set<String> late = new HashSet<>();

  private final Map<String, Long> lastFrames = new HashMap<>();
  private final List<Runnable> held = new ArrayList<>();
  final Map<String, Consumer<JsonObject>> tweaks = new HashMap<>();
  String network = "lab";
  long nowMillis = 1_000_000;
  long frame;

  FakeLab() {
    this(null);
  }

  FakeLab(RunWriter writer) {
    model =
        new LabModel(
            "site/d3sync",
            this,
            writer,
            writer == null ? List.of() : writer.store().list(),
            Positions.NONE);
  }

  @Override
  public long steadyMillis() {
    return nowMillis;
  }

  @Override
  public long unixMillis() {
    return 1_700_000_000_000L + nowMillis;
  }

  void send(String node, String leaf, Object text) {
    send(node, leaf, text, false);
  }

  void send(String node, String leaf, Object text, boolean retained) {
    String topic = "site/d3sync/" + network + "/" + node + "/" + leaf;
    model.fleet().accept(new Broker.Message(topic, text.toString(), retained));
  }

  /** Makes a node fall silent, on the air too. The others keep its slot until it is removed. */
  void cutPower(String node) {
    mute.add(node);
    lastFrames.put(node, frame);
  }

  /** Sends the states that were held back, in order, and holds no more. */
  void release() {
    late.clear();
    held.forEach(Runnable::run);
    held.clear();
  }

  /** Puts pi-0, pi-1, ... on these slots of 60. */
  void place(int... slots) {
    for (int i = 0; i < slots.length; i++) {
      if (slotOf.put("pi-" + i, slots[i]) == null) {
        send("pi-" + i, "availability", "online");
        send("pi-" + i, "info", "{\"schema\":1,\"settings\":{\"alpha\":0.2,\"rule\":\"d3sync\"}}");
      }
    }
  }

  void runFrames(int frames) {
    for (int i = 0; i < frames; i++) {
      frame++;
      nowMillis += FRAME_MILLIS;
      slotOf.keySet().stream().filter(node -> !mute.contains(node)).forEach(this::report);
      model.tick();
    }
  }

  private void report(String node) {
    JsonObject state = state(node);
    if (late.contains(node)) {
      held.add(() -> send(node, "state", state));
    } else {
      send(node, "state", state);
    }
  }

  JsonObject state(String node) {
    TreeMap<Integer, String> heard = new TreeMap<>();
    slotOf.forEach(
        (other, slot) -> {
          if (!other.equals(node) && !deaf.contains(node + "<" + other)) {
            heard.put(Math.floorMod(slot - slotOf.get(node), 60), other);
          }
        });
    JsonArray neighbours = new JsonArray();
    boolean fair = !heard.isEmpty();
    int before = 0;
    for (var each : heard.entrySet()) {
      neighbours.add(
          JsonParser.parseString(
              "{id:%s,offset_slots:%s,loss_ratio:0.25,silent_frames:%s,rssi_dbm:-61}"
                  .formatted(
                      id(each.getValue()),
                      each.getKey(),
                      frame - lastFrames.getOrDefault(each.getValue(), frame))));
      fair &= Math.abs(each.getKey() - before - 60.0 / (heard.size() + 1)) < 1;
      before = each.getKey();
    }
    JsonObject state =
        JsonParser.parseString(
                "{schema:1,id:%s,phase:joined,frame:%s,slots:60,slot_ns:10000000,gap_before:%s,gap_after:%s,settled:%s,airtime:{total_ns:%s},counters:{bytes_sent:%s}}"
                    .formatted(
                        id(node),
                        frame + 1000 * (id(node) - 1L),
                        60 - before,
                        heard.isEmpty() ? 60 : heard.firstKey(),
                        fair,
                        frame * 6_000_000,
                        frame * 60))
            .getAsJsonObject();
    state.add("neighbours", neighbours);
    tweaks.getOrDefault(node, json -> {}).accept(state);
    return state;
  }

  /** Takes a node off the air, while it goes on reporting this phase. */
  void silence(String node, String phase) {
    slotOf.keySet().forEach(other -> deaf.addAll(List.of(other + "<" + node, node + "<" + other)));
    tweaks.put(
        node,
        state -> {
          state.addProperty("phase", phase);
          state.addProperty("gap_after", 0);
        });
  }

  Views.Network view() {
    return model.read(network, TrackedNetwork::view);
  }

  Views.Verdict verdict() {
    return view().verdict();
  }

  List<String> culprits() {
    return view().nodes().stream().filter(Views.Node::atFault).map(Views.Node::name).toList();
  }

  private static int id(String node) {
    return Integer.parseInt(node.replaceAll("\\D", "")) + 1;
  }
}
