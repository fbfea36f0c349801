package org.d3sync.internal.lab.air;

import com.google.gson.JsonObject;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.d3sync.internal.control.AgentConnection;
import org.d3sync.internal.control.AgentUnavailableException;
import org.d3sync.internal.control.ControlClient;
import org.d3sync.internal.lab.traffic.Flow;
import org.d3sync.internal.lab.traffic.FlowProgram;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mailbox.Age;
import org.d3sync.internal.mailbox.Arrival;
import org.d3sync.internal.mailbox.Fate;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;

/**
 * A program's connections to one agent's socket. It belongs to one thread, which never waits for
 * the agent, and on which the listener is called and the fates complete.
 */
final class AgentClient implements FlowProgram.Sender, AutoCloseable {
  /** An agent serves 16 clients. Two places stay free for the testbed's questions. */
  static final int MAX_CONNECTIONS = 14;

  private static final long ATTACH_NANOS = 60_000_000_000L;
  private static final long FOREVER_NANOS = Long.MAX_VALUE / 2;
  private static final long NANOS_PER_MILLI = 1_000_000;

  interface Listener {
    void onArrival(Arrival arrival);

    /** The agent has sent a line that the manual does not allow here. */
    void onBadLine(String line);

    /** The agent has closed all connections, and all that it wrote has been passed on. */
    void onHungUp();
  }

  /**
   * The messages that keep their order, and so share a connection. Others get their own, since
   * replies keep their order too, and a slow fate would hold up those behind it.
   */
  private record Stream(int to, int port, Delivery delivery) {
    static Stream of(Flow flow) {
      return new Stream(flow.to(), flow.port(), flow.delivery());
    }
  }

  private record Outlet(
      AgentConnection connection, ExecutorService writer, Queue<CompletableFuture<Fate>> fates) {}

  private final ControlClient agent;
  private final Executor owner;
  private final Listener listener;
  private final List<AgentConnection> connections = new ArrayList<>();
  private final Map<Stream, Outlet> outlets = new HashMap<>();
  private int hungUp;

  /** {@code owner} runs tasks on the thread that this belongs to, in order. */
  AgentClient(ControlClient agent, Executor owner, Listener listener) {
    this.agent = agent;
    this.owner = owner;
    this.listener = listener;
  }

  /** Returns how many connections {@link #attach} opens. */
  static int connectionsOf(int node, List<Flow> flows) {
    return portsOf(flows).size() + streamsOf(node, flows).size();
  }

  private static List<Integer> portsOf(List<Flow> flows) {
    return flows.stream().map(Flow::port).distinct().toList();
  }

  private static List<Stream> streamsOf(int node, List<Flow> flows) {
    return flows.stream().filter(flow -> flow.from() == node).map(Stream::of).distinct().toList();
  }

  /** Returns once the agent has a reader on every port of the flows, and is ready for messages. */
  void attach(int node, List<Flow> flows) throws AgentUnavailableException {
    for (int port : portsOf(flows)) {
      JsonObject receive = AgentConnection.request("receive");
      receive.addProperty("port", port);
      open(receive, this::onArrival);
    }
    for (Stream stream : streamsOf(node, flows)) {
      Queue<CompletableFuture<Fate>> fates = new ArrayDeque<>();
      // After "limits" the agent lets a connection be silent for any time.
      AgentConnection connection =
          open(AgentConnection.request("limits"), reply -> onReply(reply, fates));
      outlets.put(
          stream,
          new Outlet(connection, Executors.newSingleThreadExecutor(AgentClient::daemon), fates));
    }
  }

  private AgentConnection open(JsonObject request, Consumer<JsonObject> onLine)
      throws AgentUnavailableException {
    AgentConnection connection = agent.connect();
    connections.add(connection);
    connection.ask(request, ATTACH_NANOS);
    daemon(() -> read(connection, onLine)).start();
    return connection;
  }

  private static Thread daemon(Runnable task) {
    Thread thread = new Thread(task, "flows");
    thread.setDaemon(true);
    return thread;
  }

  private void read(AgentConnection connection, Consumer<JsonObject> onLine) {
    try {
      while (true) {
        JsonObject line = Objects.requireNonNull(connection.poll(FOREVER_NANOS));
        owner.execute(() -> onLine.accept(line));
      }
    } catch (AgentUnavailableException ended) {
      owner.execute(
          () -> {
            hungUp++;
            if (hungUp == connections.size()) {
              listener.onHungUp();
            }
          });
    }
  }

  /** Counts the queue itself, since the agent's refusal would wait behind all earlier fates. */
  @Override
  public Optional<CompletableFuture<Fate>> offer(Flow flow, int receiverId, byte[] content) {
    Outlet outlet = Objects.requireNonNull(outlets.get(Stream.of(flow)));
    if (outlet.fates().size() >= Mailbox.OUTBOX_MESSAGES) {
      return Optional.empty();
    }
    CompletableFuture<Fate> fate = new CompletableFuture<>();
    outlet.fates().add(fate);
    JsonObject request = sendRequest(flow, receiverId, content);
    outlet.writer().execute(() -> outlet.connection().write(request));
    return Optional.of(fate);
  }

  private static JsonObject sendRequest(Flow flow, int receiverId, byte[] content) {
    JsonObject request = AgentConnection.request("send");
    request.addProperty("base64", Base64.getEncoder().encodeToString(content));
    request.addProperty("port", flow.port());
    request.addProperty("reliable", flow.reliable());
    request.addProperty("latest", flow.terms().latest());
    if (receiverId != NodeId.NONE) {
      request.addProperty("to", receiverId);
    }
    if (flow.hops() != Message.ANY_HOPS) {
      request.addProperty("hops", flow.hops());
    }
    if (flow.terms().expiryNanos() != Message.FOR_EVER) {
      request.addProperty(
          "expires_ms", (flow.terms().expiryNanos() + NANOS_PER_MILLI - 1) / NANOS_PER_MILLI);
    }
    return request;
  }

  private void onReply(JsonObject reply, Queue<CompletableFuture<Fate>> fates) {
    CompletableFuture<Fate> fate = fates.poll();
    if (fate == null || !reply.has("outcome")) {
      listener.onBadLine(reply.toString());
      return;
    }
    fate.complete(Fate.valueOf(constant(reply, "outcome")));
  }

  private void onArrival(JsonObject line) {
    int from = line.get("from").isJsonNull() ? NodeId.NONE : line.get("from").getAsInt();
    int port = line.has("port") ? line.get("port").getAsInt() : 0;
    Delivery delivery = Delivery.valueOf(constant(line, "delivery"));
    int sequence = line.get("seq").getAsInt();
    listener.onArrival(
        line.get("type").getAsString().equals("gap")
            ? new Arrival.Gap(from, port, delivery, sequence, line.get("count").getAsInt())
            : new Arrival.Received(
                from,
                port,
                delivery,
                sequence,
                Base64.getDecoder().decode(line.get("base64").getAsString()),
                Age.of(line.get("age_ms").getAsLong() * NANOS_PER_MILLI),
                null));
  }

  private static String constant(JsonObject line, String key) {
    return line.get(key).getAsString().toUpperCase(Locale.ROOT);
  }

  @Override
  public void close() {
    outlets.values().forEach(outlet -> outlet.writer().shutdownNow());
    connections.forEach(AgentConnection::close);
  }
}
