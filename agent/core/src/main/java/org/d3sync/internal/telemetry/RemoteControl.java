package org.d3sync.internal.telemetry;

import java.util.ArrayDeque;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Queue;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.RemoteValues;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.node.Command;
import org.d3sync.internal.node.CommandSlot;
import org.d3sync.internal.node.NodeMonitor;
import org.d3sync.internal.schema.Request;
import org.d3sync.internal.schema.Response;
import org.d3sync.internal.schema.Schema;
import org.jspecify.annotations.Nullable;

/** Turns requests into commands, one at a time and in order, and their ends into responses. */
final class RemoteControl {
  static final int MAX_PER_SECOND = 20;
  static final int MAX_WAITING = 16;
  static final int MAX_REMEMBERED = 256;

  private static final int MAX_UNSENT = 64;
  private static final long SECOND_NANOS = 1_000_000_000;

  /** A verb goes into the response's topic, so other text gets no response. */
  private static final Pattern VERB = Pattern.compile("[A-Za-z0-9_-]{1,32}");

  record Answer(String verb, String text) {}

  private record Refusal(String error, String message) {
    static final Refusal NOT_PAUSED =
        new Refusal(
            "not_paused",
            "the node is not paused. Send pause to every node of the network, then set");
    static final Refusal BUSY =
        new Refusal(
            "busy",
            "too many requests: a node takes %s a second and lets %s wait. Wait for its responses, then send this again"
                .formatted(MAX_PER_SECOND, MAX_WAITING));

    static Refusal badRequest(String message) {
      return new Refusal("bad_request", message);
    }
  }

  private final NodeConfig config;
  private final NodeMonitor monitor;
  private final CommandSlot commands;
  private final Queue<Request> waiting = new ArrayDeque<>();
  private final Queue<Answer> unsent = new ArrayDeque<>();
  private final Map<Request, Answer> answered = new LinkedHashMap<>();
  private final Queue<Long> takenAtNanos = new ArrayDeque<>();
  private @Nullable Request underWay;

  RemoteControl(NodeConfig config, NodeMonitor monitor, CommandSlot commands) {
    this.config = config;
    this.monitor = monitor;
    this.commands = commands;
  }

  void onRequest(String verb, String text, long nowNanos) {
    if (!VERB.matcher(verb).matches()) {
      return;
    }
    Request request = Request.parse(verb, text);
    while (!takenAtNanos.isEmpty() && nowNanos - takenAtNanos.element() >= SECOND_NANOS) {
      takenAtNanos.remove();
    }
    if (takenAtNanos.size() < MAX_PER_SECOND && waiting.size() < MAX_WAITING) {
      takenAtNanos.add(nowNanos);
      waiting.add(request);
      serveWaiting();
    } else if (answered.containsKey(request)) {
      send(answered.get(request));
    } else if (!request.equals(underWay) && !waiting.contains(request)) {
      // Not remembered, so that the same transaction can be tried again.
      send(response(request, Refusal.BUSY));
    }
  }

  /** Notices the end of a command. A status that is read after this call shows what it did. */
  void step() {
    CommandSlot.Progress progress = commands.progress();
    if (underWay != null && progress != CommandSlot.Progress.UNDER_WAY) {
      answer(underWay, progress == CommandSlot.Progress.OBEYED ? null : Refusal.NOT_PAUSED);
      underWay = null;
      serveWaiting();
    }
  }

  boolean hasResponses() {
    return !unsent.isEmpty();
  }

  /** Offers the responses in order, until one is not taken. */
  void sendResponses(Predicate<Answer> taker) {
    while (!unsent.isEmpty() && taker.test(unsent.element())) {
      unsent.remove();
    }
  }

  private void serveWaiting() {
    while (underWay == null && !waiting.isEmpty()) {
      Request request = waiting.remove();
      Answer earlier = answered.get(request);
      if (earlier != null) {
        send(earlier);
      } else if (request.fault() != null) {
        answer(request, Refusal.badRequest(request.fault()));
      } else {
        serve(request);
      }
    }
  }

  private void serve(Request request) {
    try {
      Command command = commandOf(request);
      if (command == null) {
        answer(request, null);
      } else {
        underWay = request;
        commands.give(command);
      }
    } catch (InputException refusal) {
      // A response is one line, in which a table below the first would run together.
      String cause = String.valueOf(refusal.getMessage()).lines().findFirst().orElse("");
      answer(request, Refusal.badRequest(cause));
    }
  }

  /** Returns null for a good request that asks nothing of the agent. */
  private @Nullable Command commandOf(Request request) {
    RemoteValues values = new RemoteValues(request.verb(), request.values());
    return switch (request.verb()) {
      case "pause", "resume", "rejoin", "restore" -> {
        values.requireNone();
        yield Command.Plain.valueOf(request.verb().toUpperCase(Locale.ROOT));
      }
      case "loss" -> new Command.InjectLoss(values.loss());
      case "check", "set" -> {
        NetworkSettings inForce = monitor.status().overrides().networkOr(config.network());
        NetworkSettings wanted = values.network(config, inForce);
        yield request.verb().equals("set") ? new Command.UseSettings(wanted) : null;
      }
      default ->
          throw new InputException(
              "there is no request "
                  + request.verb()
                  + ". Use pause, resume, rejoin, loss, check, set or restore");
    };
  }

  private void answer(Request request, @Nullable Refusal refusal) {
    Answer response = response(request, refusal);
    if (request.transaction() != null) {
      if (answered.size() == MAX_REMEMBERED) {
        answered.remove(answered.keySet().iterator().next());
      }
      answered.put(request, response);
    }
    send(response);
  }

  private void send(Answer response) {
    if (unsent.size() == MAX_UNSENT) {
      unsent.remove();
    }
    unsent.add(response);
  }

  private Answer response(Request request, @Nullable Refusal refusal) {
    Response response =
        refusal == null
            ? Response.of(config, request, null, null)
            : Response.of(config, request, refusal.error(), refusal.message());
    return new Answer(request.verb(), Schema.write(response));
  }
}
