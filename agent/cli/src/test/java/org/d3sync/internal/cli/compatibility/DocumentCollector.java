package org.d3sync.internal.cli.compatibility;

import static java.util.stream.Collectors.joining;
import static org.d3sync.internal.cli.compatibility.LocalTestbed.await;
import static org.d3sync.internal.cli.compatibility.LocalTestbed.parse;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.d3sync.internal.cli.Child;
import org.d3sync.internal.cli.Cli;

/**
 * Uses a testbed of the nodes a and b in every documented way, and keeps one document of each kind.
 * The corpus holds the releases' answers to these requests: add to them, but change none.
 */
final class DocumentCollector {
  private static final String JSON = "application/json";
  private static final Pattern METRIC_LABEL = Pattern.compile("[{,](\\w+)=\"");

  private final JsonObject documents = new JsonObject();
  private final LocalTestbed testbed;

  private DocumentCollector(LocalTestbed testbed) {
    this.testbed = testbed;
  }

  /** Returns the documents by name. */
  static JsonObject collect(Path folder) throws Exception {
    try (LocalTestbed testbed = new LocalTestbed(folder)) {
      testbed.startAirAndDashboard();
      testbed.startAgent("a", 1);
      Child b = testbed.startAgent("b", 2);
      testbed.awaitAvailability("a", "online");
      testbed.awaitAvailability("b", "online");

      DocumentCollector collector = new DocumentCollector(testbed);
      // First, since it makes the ring settle anew while the dashboard watches.
      collector.requestOverMqtt();
      collector.readRoutes();
      collector.readTopics();
      collector.askSocket();
      collector.runCommands();
      collector.useAPortAndPing();
      collector.exchangeData();
      collector.deafenB();
      collector.controlOverHttp();
      collector.readRuns();
      collector.formAMesh();
      b.process.destroy();
      collector.keepEvent("stopped");
      collector.keepState("stopped");
      testbed.awaitAvailability("b", "offline");
      return collector.documents;
    }
  }

  private void readRoutes() throws Exception {
    documents.add("GET /api/state, settled", awaitState(DocumentCollector::isSettledWithRates));
    documents.add(
        "GET /api/links",
        await(
            () -> body(testbed.get("/api/links?network=lab")),
            links -> links.get("rssi_dbm").toString().matches(".*\\d.*")));
    for (String route : List.of("/api/links?network=x", "/api/x")) {
      keep("GET " + route, testbed.get(route));
    }
    for (String event : List.of("state", "history")) {
      try (Stream<String> lines = testbed.get("/api/stream").body()) {
        String data =
            lines
                .dropWhile(line -> !line.matches("event: ?" + event))
                .filter(line -> line.startsWith("data:"))
                .findFirst()
                .orElseThrow();
        JsonObject document = parse(data.substring("data:".length()));
        if (event.equals("state")) {
          // What a network holds depends on the moment, and is compared at /api/state.
          document.getAsJsonArray("networks").asList().replaceAll(network -> new JsonObject());
        }
        documents.add("GET /api/stream, " + event, document);
      }
    }
    documents.add("GET /api/export.csv", csvColumns());
    documents.add(
        "GET /metrics",
        await(this::metricLabels, all -> all.has("d3sync_network_settling_frames")));
  }

  private static boolean isSettledWithRates(JsonObject network) {
    JsonObject verdict = network.getAsJsonObject("verdict");
    return is("status", "settled").test(verdict)
        && !verdict.get("frames_to_settle").isJsonNull()
        && network.getAsJsonArray("nodes").asList().stream()
            .noneMatch(node -> node.getAsJsonObject().get("airtime_ratio").isJsonNull());
  }

  /** Returns a key for each column, with its place. */
  private JsonObject csvColumns() throws Exception {
    List<String> rows = testbed.get("/api/export.csv?network=lab").body().toList();
    JsonObject columns = new JsonObject();
    for (String name : rows.get(0).split(",", -1)) {
      columns.addProperty(columns.size() + " " + name, true);
    }
    return columns;
  }

  /** Returns a key for each metric, which holds a key for each of its labels. */
  private JsonObject metricLabels() throws Exception {
    JsonObject metrics = new JsonObject();
    for (String line : testbed.get("/metrics").body().toList()) {
      if (line.startsWith("d3sync_")) {
        JsonObject labels = new JsonObject();
        METRIC_LABEL.matcher(line).results().forEach(m -> labels.addProperty(m.group(1), true));
        metrics.add(line.split("[{ ]", 2)[0], labels);
      }
    }
    return metrics;
  }

  private void readTopics() throws Exception {
    documents.add("topic info", testbed.awaitDocument("b/info", info -> true));
    documents.add(
        "topic state, settled", testbed.awaitDocument("b/state", DocumentCollector::isSettled));
    for (String kind : List.of("joined", "neighbour_found", "settled")) {
      keepEvent(kind);
    }
  }

  private static boolean isSettled(JsonObject state) {
    return is("phase", "joined").and(is("settled", "true")).test(state);
  }

  private void askSocket() throws Exception {
    try (SocketClient a = testbed.connect("a")) {
      documents.add(
          "socket status",
          await(
              () -> a.ask("{\"request\": \"status\", \"schema\": 1}"),
              reply -> isSettled(reply.getAsJsonObject("state"))));
      documents.add("socket limits", a.ask("{\"request\": \"limits\"}"));
      documents.add("socket, no JSON", a.ask("status"));
      documents.add("socket, unknown request", a.ask("{\"request\": \"x\"}"));
      documents.add("socket, unknown schema", a.ask("{\"request\": \"status\", \"schema\": 99}"));
      documents.add("socket send, no content", a.ask("{\"request\": \"send\"}"));
    }
  }

  private void runCommands() throws Exception {
    documents.add("status --json", await(() -> run("a", "status"), DocumentCollector::isSettled));
    documents.add("doctor --json", run("a", "doctor", "--no-transmit"));
  }

  private JsonObject run(String node, String... words) {
    Stream<String> flags = Stream.of("--json", "--config", testbed.nodeFile(node).toString());
    return Cli.run(Stream.concat(Stream.of(words), flags).toArray(String[]::new)).json();
  }

  private void exchangeData() throws Exception {
    try (SocketClient a = testbed.connect("a")) {
      String reliable =
          """
          {"request": "send", "to": 2, "reliable": true, "chained": false, "text": "21 °C"}""";
      documents.add("socket send, reliable", await(() -> a.ask(reliable), is("ok", "true")));
      String file = testbed.nodeFile("b").toString();
      Child recv = testbed.start("recv", "--json", "--count", "1", "--config", file);
      documents.add("recv --json", parse(recv.await("(?m)^\\{.*\n").group()));
      recv.exitCode();
      documents.add("topic rx, reliable", testbed.awaitDocument("b/rx", is("type", "message")));
      try (SocketClient b = testbed.connect("b")) {
        documents.add(
            "socket receive, ready",
            b.ask("{\"request\": \"receive\", \"from\": 1, \"delivery\": \"broadcast\"}"));
        broadcastUntil("message", a, b);
        request("loss", "lossy", ", \"loss_ratio\": 0.4");
        broadcastUntil("gap", a, b);
      }
    }
  }

  private void useAPortAndPing() throws Exception {
    try (SocketClient a = testbed.connect("a");
        SocketClient b = testbed.connect("b")) {
      documents.add(
          "socket ping",
          await(() -> a.ask("{\"request\": \"ping\", \"to\": 2}"), is("ok", "true")));
      documents.add(
          "socket ping, no answer",
          a.ask("{\"request\": \"ping\", \"to\": 9, \"timeout_ms\": 100}"));
      b.ask("{\"request\": \"receive\", \"port\": 4, \"confirm\": true}");
      testbed.publish(
          "a/tx",
          """
          {"text": "on", "to": 2, "reliable": true, "port": 4, "expires_ms": 600000,
           "transaction": "t1"}""");
      documents.add("topic tx/result", testbed.awaitDocument("a/tx/result", is("ok", "true")));
      documents.add("socket receive, port 4", b.read());
      b.write("{}");
      documents.add("topic rx/4", testbed.awaitDocument("b/rx/4", is("type", "message")));
    }
    testbed.publish("a/tx", "{}");
    documents.add(
        "topic tx/result, no content", testbed.awaitDocument("a/tx/result", is("ok", "false")));
    documents.add("ping --json", run("a", "ping", "2", "--count", "1"));
  }

  private void readRuns() throws Exception {
    keep(
        "POST /api/runs/1/label",
        testbed.post("/api/runs/1/label", JSON, "{\"name\": \"first\", \"note\": \"a note\"}"));
    for (String route : List.of("/api/runs", "/api/runs/1", "/api/runs/9")) {
      keep("GET " + route, testbed.get(route));
    }
    keep("POST /api/runs/new", testbed.post("/api/runs/new", JSON, "{\"network\": \"lab\"}"));
    keep("POST /api/runs/1/delete", testbed.post("/api/runs/1/delete", JSON, "{}"));
  }

  /** Keeps what only a mesh has, and then returns to the ring. */
  private void formAMesh() throws Exception {
    control("set", "{\"rule\": \"mesh\", \"slots\": 4, \"slot_ns\": 70000000}");
    Predicate<JsonObject> hasRoutes =
        state ->
            state.has("mesh") && state.has("routes") && !state.getAsJsonArray("routes").isEmpty();
    documents.add(
        "topic state, mesh",
        testbed.awaitDocument("b/state", hasRoutes.and(DocumentCollector::isSettled)));
    JsonObject state =
        awaitState(
            network ->
                is("status", "settled").test(network.getAsJsonObject("verdict"))
                    && network.get("mesh") instanceof JsonObject mesh
                    && !mesh.getAsJsonArray("links").isEmpty()
                    && !mesh.getAsJsonArray("hops").isEmpty());
    documents.add(
        "GET /api/state, mesh",
        state.getAsJsonArray("networks").get(0).getAsJsonObject().get("mesh"));
    control("restore", "{\"network\": \"lab\"}");
    awaitState(network -> network.get("ring").isJsonObject() && isSettledWithRates(network));
  }

  /** Sends bytes that are no text, until an arrival has that type. */
  private void broadcastUntil(String type, SocketClient sender, SocketClient receiver)
      throws Exception {
    Predicate<JsonObject> wanted = is("type", type).and(is("delivery", "broadcast"));
    documents.add(
        "socket send, broadcast",
        await(
            () -> sender.ask("{\"request\": \"send\", \"base64\": \"/w==\", \"wait\": false}"),
            reply -> testbed.find("b/rx", wanted).isPresent()));
    documents.add("topic rx, broadcast " + type, testbed.awaitDocument("b/rx", wanted));
    while (!documents.has("socket receive, " + type)) {
      JsonObject arrival = receiver.read();
      documents.add("socket receive, " + arrival.get("type").getAsString(), arrival);
    }
  }

  private void deafenB() throws Exception {
    control("loss", "{\"network\": \"lab\", \"node\": \"b\", \"loss_ratio\": 1}");
    documents.add(
        "GET /api/state, blocked",
        awaitState(
            network ->
                is("status", "blocked").test(network.getAsJsonObject("verdict"))
                    && !network.getAsJsonArray("deaf_pairs").isEmpty()
                    && network.get("ring").isJsonObject()));
    keepEvent("loss_changed");
    keepEvent("neighbour_lost");
  }

  private void requestOverMqtt() throws Exception {
    request("check", "fits", ", \"schema\": 1, \"slots\": 5, \"slot\": \"50ms\"");
    request("check", "too short", ", \"slot_ns\": 1000");
    request("set", "running", ", \"alpha\": 0.3");
    request("pause", "running", "");
    keepState("paused");
    request("set", "paused", ", \"alpha\": 0.3, \"rule\": \"sweep\"");
    documents.add("topic info, modified", testbed.awaitDocument("b/info", is("modified", "true")));
    request("restore", "modified", "");
    request("resume", "running", "");
    request("rejoin", "running", "");
    for (String kind : List.of("paused", "settings_changed", "resumed", "rejoining")) {
      keepEvent(kind);
    }
    testbed.publish("b/request/x", "{}");
    documents.add("topic response/x", testbed.awaitDocument("b/response/x", response -> true));
  }

  private void request(String verb, String transaction, String values) throws Exception {
    testbed.publish(
        "b/request/" + verb, "{\"transaction\": \"" + transaction + "\"" + values + "}");
    documents.add(
        "topic response/" + verb + ", " + transaction,
        testbed.awaitDocument("b/response/" + verb, is("transaction", transaction)));
  }

  private void controlOverHttp() throws Exception {
    control("token", "{}");
    for (String verb : List.of("pause", "resume", "rejoin")) {
      control(verb, "{\"node\": \"b\"}");
    }
    control("set", "{\"alpha\": 0.3, \"rule\": \"sweep\", \"slots\": 5, \"slot_ns\": 41000000}");
    control("restore", "{}");
    control("set", "{\"slot_ns\": 1000}");
    control("pause", "{\"node\": \"x\"}");
    control("pause", "{\"x\": 1}");
    keep("POST as text", testbed.post("/api/control/pause", "text/plain", "{}"));
  }

  private void control(String verb, String body) throws Exception {
    String route = "/api/control/" + verb;
    keep("POST " + route + " " + body.replace("\"", ""), testbed.post(route, JSON, body));
  }

  private JsonObject awaitState(Predicate<JsonObject> wantedNetwork) throws Exception {
    return await(
        () -> body(testbed.get("/api/state")),
        state ->
            state.getAsJsonArray("networks").asList().stream()
                .map(JsonElement::getAsJsonObject)
                .anyMatch(wantedNetwork));
  }

  private void keep(String name, HttpResponse<Stream<String>> response) {
    documents.add(name + " gives " + response.statusCode(), body(response));
  }

  private void keepEvent(String kind) throws Exception {
    documents.add("topic event, " + kind, testbed.awaitDocument("b/event", is("kind", kind)));
  }

  private void keepState(String phase) throws Exception {
    documents.add("topic state, " + phase, testbed.awaitDocument("b/state", is("phase", phase)));
  }

  private static JsonObject body(HttpResponse<Stream<String>> response) {
    return parse(response.body().collect(joining("\n")));
  }

  private static Predicate<JsonObject> is(String key, String value) {
    return document ->
        document.has(key)
            && document.get(key).isJsonPrimitive()
            && document.get(key).getAsString().equals(value);
  }
}
