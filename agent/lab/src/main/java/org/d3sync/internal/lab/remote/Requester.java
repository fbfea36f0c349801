package org.d3sync.internal.lab.remote;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.d3sync.internal.lab.change.Faults;
import org.d3sync.internal.lab.change.Goal;
import org.d3sync.internal.lab.change.Member;
import org.d3sync.internal.lab.change.NetworkChange;
import org.d3sync.internal.lab.change.Outcome;
import org.d3sync.internal.schema.Request;
import org.d3sync.internal.schema.Response;
import org.d3sync.internal.schema.Schema;
import org.d3sync.internal.schema.Topics;
import org.jspecify.annotations.Nullable;

/** Sends requests to nodes, and repeats each until it is answered or its time is up. */
final class Requester {
  private static final long SECOND_NANOS = 1_000_000_000;
  private static final long ANSWER_NANOS = 5 * SECOND_NANOS;
  private static final long REPEAT_NANOS = 2 * SECOND_NANOS;

  /** A goodbye takes two frames at most, and a node does not wait over 10 s for its turn. */
  private static final double MAX_GOODBYE_NANOS = 20e9;

  private static final int RELAYED_FRAMES = 60;
  private static final int RELAYED_TRIES = 3;

  /** Whom a request is for. */
  enum Addressee {
    /** The run that was seen. The request fails as soon as the node leaves or restarts. */
    THIS_RUN,
    /** Whatever answers to the name in time. */
    ANY_RUN
  }

  private final Broker broker;
  private final Fleet fleet;
  private final PollClock clock;
  private final Map<String, Call> open = new ConcurrentHashMap<>();
  private volatile BiConsumer<String, Response> listener = (topic, response) -> {};

  Requester(Broker broker, Fleet fleet, PollClock clock) {
    this.broker = broker;
    this.fleet = fleet;
    this.clock = clock;
    broker.subscribe(Topics.ofAllNodes(broker.prefix()).response(Topics.ANY), this::onResponse);
  }

  private void onResponse(Broker.Message message) {
    Response response = Schema.tryRead(message.text(), Response.class).orElse(null);
    if (response != null) {
      listener.accept(message.topic(), response);
    }
    Call call =
        response == null ? null : open.get(Objects.requireNonNullElse(response.transaction(), ""));
    if (call != null && message.topic().equals(call.topics().response(call.request.verb()))) {
      call.response = response;
    }
  }

  /** Asks all nodes at once, and waits for the last. */
  Faults ask(List<FleetNode> nodes, Addressee addressee, Function<FleetNode, Request> requests) {
    List<Call> calls =
        nodes.stream().map(node -> call(node, addressee, requests.apply(node))).toList();
    List<Call> waiting = new ArrayList<>(calls);
    waiting.removeIf(Call::poll);
    while (!waiting.isEmpty()) {
      clock.tick();
      waiting.removeIf(Call::poll);
    }
    Faults faults = new Faults();
    calls.forEach(call -> call.fault().ifPresent(fault -> faults.add(call.node.name(), fault)));
    return faults;
  }

  /** Sees a change of the whole network out, and returns how it has ended. */
  Outcome run(String network, List<Member> members, Goal goal, Consumer<String> progress) {
    NetworkChange change =
        new NetworkChange(
            members,
            goal,
            (node, verb, text) ->
                broker.publish(
                    new Topics(broker.prefix(), network, node.name()).request(verb), text),
            clock::nowNanos,
            HexFormat.of().toHexDigits(UUID.randomUUID().hashCode()),
            progress);
    listener =
        (topic, response) ->
            members.stream()
                .filter(
                    node ->
                        topic.startsWith(
                            new Topics(broker.prefix(), network, node.name()).response("")))
                .forEach(node -> change.onResponse(node.name(), response));
    try {
      Outcome outcome = change.step();
      for (; outcome == null; outcome = change.step()) {
        clock.tick();
      }
      return outcome;
    } finally {
      listener = (topic, response) -> {};
    }
  }

  /** Returns a request that is sent at its first poll. */
  Call call(FleetNode node, Addressee addressee, Request request) {
    return new Call(node, addressee, request);
  }

  /** One request to one node. Poll it to its end, or close it. */
  final class Call implements AutoCloseable {
    private final FleetNode node;
    private final Addressee addressee;
    private final Request request;
    private final String transaction = UUID.randomUUID().toString();
    private volatile @Nullable Response response;
    private @Nullable String fault;
    private long startNanos;
    private long sendAtNanos;
    private long timeoutSeconds;
    private boolean sent;

    private Call(FleetNode node, Addressee addressee, Request request) {
      this.node = node;
      this.addressee = addressee;
      this.request = request;
    }

    /** Does what is due, and returns whether the call has ended. */
    boolean poll() {
      long nowNanos = clock.nowNanos();
      if (open.putIfAbsent(transaction, this) == null) {
        startNanos = nowNanos;
        sendAtNanos = nowNanos;
        timeoutSeconds =
            (long) Math.ceil((ANSWER_NANOS + goodbyeNanos() + airNanos()) / SECOND_NANOS);
      }
      if (hasEnded(nowNanos)) {
        close();
        return true;
      }
      if (nowNanos - sendAtNanos >= 0
          && broker.publish(topics().request(request.verb()), request.write(transaction))) {
        sent = true;
        sendAtNanos = nowNanos + Math.max(REPEAT_NANOS, (long) (airNanos() / RELAYED_TRIES));
      }
      return false;
    }

    /** Returns the time that the way through a gateway may take. */
    private double airNanos() {
      RemoteSettings settings = node.settings().orElseThrow();
      return node.info().gateway() == null
          ? 0
          : RELAYED_FRAMES * settings.slots() * (double) settings.slotNanos();
    }

    private double goodbyeNanos() {
      RemoteSettings settings = fleet.latest(node).settings().or(node::settings).orElseThrow();
      return Math.max(
          0, Math.min(MAX_GOODBYE_NANOS, 2.0 * settings.slots() * (double) settings.slotNanos()));
    }

    private boolean hasEnded(long nowNanos) {
      Optional<String> departure =
          addressee == Addressee.THIS_RUN ? fleet.departure(node) : Optional.empty();
      Response answer = response;
      if (departure.isPresent()) {
        fault = departure.get();
      } else if (answer != null) {
        String why = Objects.requireNonNullElse(answer.message(), "no reason was given");
        fault = answer.ok() ? null : "refused " + request.verb() + ": " + why;
      } else if (nowNanos - startNanos < timeoutSeconds * SECOND_NANOS) {
        return false;
      } else if (sent) {
        fault =
            "did not answer %s within %s s. Check the agent, and that the broker lets request/ and response/ topics through"
                .formatted(request.verb(), timeoutSeconds);
      } else {
        fault = "could not be sent " + request.verb() + ", because the broker is away";
      }
      return true;
    }

    /** Returns, once the call has ended, what went wrong, to follow the node's name. */
    Optional<String> fault() {
      return Optional.ofNullable(fault);
    }

    private Topics topics() {
      return new Topics(broker.prefix(), node.network(), node.name());
    }

    @Override
    public void close() {
      open.remove(transaction);
    }
  }
}
