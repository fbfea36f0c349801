package org.d3sync.internal.lab.remote;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.d3sync.internal.schema.ChangeStatus;
import org.d3sync.internal.schema.Request;
import org.d3sync.internal.schema.Response;
import org.d3sync.internal.schema.Schema;
import org.d3sync.internal.transport.Message;

/** A broker with scripted nodes in virtual time. It serves one request a tick. */
final class FakeLab implements Broker, PollClock {
  static final int FILE_SLOTS = 10;

  static final long FRAME_NANOS = 500_000_000;

  final Map<String, Node> nodes = new TreeMap<>();

  /** Every request that a node took, as "name verb". */
  final List<String> served = new ArrayList<>();

  BiConsumer<Node, String> beforeRequest = (node, verb) -> {};
  Runnable onTick = () -> {};
  boolean away;

  private final List<Map.Entry<String, Consumer<Message>>> listeners = new ArrayList<>();
  private final Queue<Message> requests = new ArrayDeque<>();
  private long nowNanos;

  final class Node {
    final String name;
    final int id = nodes.size() + 1;
    int run;
    int slots = FILE_SLOTS;
    int keptSlots = FILE_SLOTS;
    int stagedSlots;
    long staged;
    long decided;
    long confirmed;
    Long switchNanos;
    int beacons;
    int collisions;
    double loss;
    boolean settled = true;
    boolean control = true;
    boolean paused;
    boolean mute;
    String refuses = "";

    Node(String name) {
      this.name = name;
    }

    void restart() {
      run++;
      slots = keptSlots;
      switchNanos = null;
      paused = false;
      announce();
    }

    void announce() {
      sayJson(
          "info",
          "{schema:1,run_id:r%s,control:%s,modified:%s,settings:{changed:'%s',slots:%s,slot_ns:50000000,alpha:0.2,rule:d3sync,state_interval_ns:250000000}}"
              .formatted(
                  run,
                  control,
                  slots != keptSlots,
                  keptSlots == FILE_SLOTS ? "" : "network.slots=" + keptSlots,
                  slots));
      List<String> heard =
          nodes.values().stream()
              .filter(other -> other != this && !other.paused && other.slots == slots && loss < 1)
              .map(other -> "{id:" + other.id + "}")
              .toList();
      sayJson(
          "state",
          "{\"schema\":1,\"phase\":\"%s\",slots:%s,slot_ns:50000000,id:%s,settled:%s,neighbours:%s,counters:{beacons_sent:%s,collisions:%s}}"
              .formatted(
                  paused ? "paused" : "joined", slots, id, settled, heard, beacons, collisions));
      say("availability", "online");
    }

    private void sayJson(String leaf, String lenientJson) {
      say(leaf, JsonParser.parseString(lenientJson).toString());
    }

    void say(String leaf, String text) {
      Message message = new Message("d3sync/lab/" + name + "/" + leaf, text, false);
      listeners.stream()
          .filter(listener -> BrokerClient.matches(listener.getKey(), message.topic()))
          .forEach(listener -> listener.getValue().accept(message));
    }

    private void serve(String verb, JsonObject request) {
      served.add(name + " " + verb);
      boolean ok = !verb.equals(refuses) && (paused || !verb.equals("set"));
      switch (ok ? verb : "check") {
        case "pause" -> paused = true;
        case "resume", "rejoin" -> paused = false;
        case "set" -> slots = request.get("slots").getAsInt();
        case "loss" -> loss = request.get("loss_ratio").getAsDouble();
        case "restore" -> {
          slots = keptSlots;
          loss = 0;
          paused = false;
        }
        case "stage" -> {
          staged = request.get("number").getAsLong();
          stagedSlots =
              request.has("network.slots") ? request.get("network.slots").getAsInt() : FILE_SLOTS;
        }
        case "switch" -> switchNanos = nowNanos + request.get("in_ms").getAsLong() * 1_000_000;
        case "confirm", "cancel" -> end(verb.equals("confirm"));
        case "report" -> {
          if (staged != 0
              && request.has("decided")
              && request.get("decided").getAsLong() >= staged) {
            end(request.get("confirmed").getAsLong() == staged);
          }
        }
        default -> {}
      }
      announce();
      boolean isOnTrial = switchNanos != null && switchNanos < nowNanos;
      Response response = ok ? Response.OK : Response.refusal("bad_request", "no\u001b\nway");
      ChangeStatus status =
          new ChangeStatus(
              decided,
              confirmed,
              staged,
              isOnTrial,
              switchNanos == null ? null : (switchNanos - nowNanos) / 1_000_000,
              null);
      Map<String, String> settings =
          Map.of("network.slots", "" + keptSlots, "network.slot", "50ms");
      say(
          "response/" + verb,
          Schema.write(
              response.with(status, settings).to(Request.parse(verb, request.toString()))));
    }

    private void end(boolean isConfirmed) {
      decided = Math.max(decided, staged);
      if (isConfirmed) {
        confirmed = staged;
        keptSlots = stagedSlots;
      }
      slots = keptSlots;
      staged = 0;
      switchNanos = null;
    }

    private void followTrial() {
      if (switchNanos != null && switchNanos <= nowNanos && switchNanos > nowNanos - TICK_NANOS) {
        slots = stagedSlots;
        paused = false;
        loss = 0;
      }
    }
  }

  Node add(String name) {
    Node node = new Node(name);
    nodes.put(name, node);
    node.announce();
    return node;
  }

  @Override
  public String prefix() {
    return "d3sync";
  }

  @Override
  public void subscribe(String filter, Consumer<Message> listener) {
    listeners.add(Map.entry(filter, listener));
  }

  @Override
  public boolean publish(String topic, String text) {
    return !away && requests.add(new Message(topic, text, false));
  }

  @Override
  public long nowNanos() {
    return nowNanos;
  }

  @Override
  public void tick() {
    nowNanos += TICK_NANOS;
    onTick.run();
    for (Node node : nodes.values()) {
      node.followTrial();
      if (nowNanos % FRAME_NANOS == 0 && !node.mute) {
        node.beacons += node.paused ? 0 : 1;
        node.announce();
      }
    }
    Message request = requests.poll();
    if (request != null) {
      String[] levels = request.topic().split("/", -1);
      Node node = nodes.get(levels[2]);
      beforeRequest.accept(node, levels[4]);
      if (!node.mute) {
        node.serve(levels[4], JsonParser.parseString(request.text()).getAsJsonObject());
      }
    }
  }
}
