package org.d3sync.internal.steering;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.RemoteValues;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.node.Command;
import org.d3sync.internal.node.CommandSlot;
import org.d3sync.internal.node.NodeEvent;
import org.d3sync.internal.node.NodeMonitor;
import org.d3sync.internal.schema.Request;
import org.d3sync.internal.schema.Response;
import org.d3sync.internal.text.Printable;
import org.jspecify.annotations.Nullable;

/** Turns requests into commands, one at a time and in order, and their ends into responses. */
public final class RemoteControl {
  public static final int MAX_PER_SECOND = 20;
  public static final int MAX_WAITING = 16;
  public static final int MAX_REMEMBERED = 256;

  private static final int MAX_UNSENT = 64;
  private static final long SECOND_NANOS = 1_000_000_000;

  /** A verb goes into the response's topic, so other text gets no response. */
  private static final Pattern VERB = Pattern.compile("[A-Za-z0-9_-]{1,32}");

  /** As many as fit one message over the air. */
  private static final int MAX_EVENTS = 8;

  private static final int MAX_EVENT_CHARS = 100;

  /** A node that drops more over the air could hardly be told to stop. */
  private static final double MAX_LOSS_OVER_THE_AIR = 0.5;

  private static final Response NOT_PAUSED =
      Response.refusal(
          "not_paused",
          "the node is not paused. Send pause to every node of the network, then set");
  private static final Response BUSY =
      Response.refusal(
          "busy",
          "too many requests: a node takes %s a second and lets %s wait. Wait for its responses, then send this again"
              .formatted(MAX_PER_SECOND, MAX_WAITING));
  private static final Response NOT_ALLOWED =
      Response.refusal(
          "not_allowed",
          "the node does not allow remote control. Set control = true under [mqtt] in its node file, and restart it");

  public record Answer(String verb, Response response) {}

  /** {@code gatewayId} is {@link NodeId#NONE} for a request from the node's own broker. */
  private record Asked(Request request, int gatewayId) {}

  private record Due(Answer answer, int gatewayId) {}

  private final NodeConfig config;
  private final NodeMonitor monitor;
  private final CommandSlot commands;
  private final @Nullable Steward steward;
  private final Queue<Asked> waiting = new ArrayDeque<>();
  private final Deque<Due> unsent = new ArrayDeque<>();
  private final Map<Request, Response> answered = new LinkedHashMap<>();
  private final Map<Asked, CompletableFuture<Response>> withSteward = new LinkedHashMap<>();
  private final Queue<Long> takenAtNanos = new ArrayDeque<>();
  private final Queue<Response.PastEvent> events = new ArrayDeque<>();
  private @Nullable Asked underWay;

  /** Without a steward, it takes no part in a change of the whole network. */
  public RemoteControl(
      NodeConfig config, NodeMonitor monitor, CommandSlot commands, @Nullable Steward steward) {
    this.config = config;
    this.monitor = monitor;
    this.commands = commands;
    this.steward = steward;
  }

  static boolean isVerb(String text) {
    return VERB.matcher(text).matches();
  }

  /** Remembers an event for the request {@code details}. */
  public void add(NodeEvent event) {
    events.add(
        new Response.PastEvent(
            event.frame(), event.kind().key(), Printable.line(event.message(), MAX_EVENT_CHARS)));
    if (events.size() > MAX_EVENTS) {
      events.remove();
    }
  }

  /**
   * Takes a request that has come through this gateway, or with {@link NodeId#NONE} from the
   * broker.
   */
  public void onRequest(String verb, String text, int gatewayId, long nowNanos) {
    if (!isVerb(verb)) {
      return;
    }
    Asked asked = new Asked(Request.parse(verb, text), gatewayId);
    while (!takenAtNanos.isEmpty() && nowNanos - takenAtNanos.element() >= SECOND_NANOS) {
      takenAtNanos.remove();
    }
    Response earlier = answered.get(asked.request);
    if (!config.steering().isAllowed()) {
      send(asked, NOT_ALLOWED);
    } else if (takenAtNanos.size() < MAX_PER_SECOND
        && waiting.size() + withSteward.size() < MAX_WAITING) {
      takenAtNanos.add(nowNanos);
      waiting.add(asked);
      serveWaiting();
    } else if (earlier != null) {
      send(asked, earlier);
    } else if (!asked.equals(underWay) && !waiting.contains(asked)) {
      // Not remembered, so that the same transaction can be tried again.
      send(asked, BUSY);
    }
  }

  /** Notices the end of a command. A status that is read after this call shows what it did. */
  public void step() {
    CommandSlot.Progress progress = commands.progress();
    if (underWay != null && progress != CommandSlot.Progress.UNDER_WAY) {
      answer(underWay, progress == CommandSlot.Progress.OBEYED ? Response.OK : NOT_PAUSED);
      underWay = null;
      serveWaiting();
    }
    for (var each = withSteward.entrySet().iterator(); each.hasNext(); ) {
      var call = each.next();
      if (call.getValue().isDone()) {
        send(call.getKey(), call.getValue().join());
        each.remove();
      }
    }
  }

  /** Returns whether it has responses for the broker. */
  public boolean hasResponses() {
    return unsent.stream().anyMatch(due -> due.gatewayId == NodeId.NONE);
  }

  /** Offers the responses for the broker in order, until one is not taken. */
  public void sendResponses(Predicate<Answer> taker) {
    for (Iterator<Due> each = unsent.iterator(); each.hasNext(); ) {
      Due due = each.next();
      if (due.gatewayId == NodeId.NONE) {
        if (!taker.test(due.answer)) {
          return;
        }
        each.remove();
      }
    }
  }

  /** Offers each response for a gateway. */
  void sendOverTheAir(BiPredicate<Integer, Answer> taker) {
    unsent.removeIf(due -> due.gatewayId != NodeId.NONE && taker.test(due.gatewayId, due.answer));
  }

  private void serveWaiting() {
    while (underWay == null && !waiting.isEmpty()) {
      Asked asked = waiting.remove();
      Request request = asked.request;
      Response earlier = answered.get(request);
      if (earlier != null) {
        send(asked, earlier);
      } else if (request.fault() != null) {
        answer(asked, Response.refusal("bad_request", request.fault()));
      } else if (steward != null && ChangeRequest.VERBS.contains(request.verb())) {
        // These may be served again, and must then tell how things stand by now.
        withSteward.computeIfAbsent(asked, unused -> steward.serve(request));
      } else {
        serve(asked);
      }
    }
  }

  private void serve(Asked asked) {
    try {
      Command command = commandOf(asked.request);
      if (command == null) {
        answer(asked, asked.request.verb().equals("details") ? details() : Response.OK);
      } else {
        checkReach(command, asked.gatewayId);
        underWay = asked;
        commands.give(command);
      }
    } catch (InputException refusal) {
      // A response is one line, in which a table below the first would run together.
      answer(
          asked,
          Response.refusal(
              "bad_request", String.valueOf(refusal.getMessage()).lines().findFirst().orElse("")));
    }
  }

  private static void checkReach(Command command, int gatewayId) {
    boolean deafens =
        command == Command.Plain.PAUSE
            || (command instanceof Command.InjectLoss loss && loss.share() > MAX_LOSS_OVER_THE_AIR);
    if (deafens && gatewayId != NodeId.NONE) {
      throw new InputException(
          "the node is reached only over the air, so no request could undo a pause or a loss of over half");
    }
  }

  private Response details() {
    Map<String, Long> counters = new LinkedHashMap<>();
    monitor.status().counters().forEach((counter, count) -> counters.put(counter.key(), count));
    counters.values().removeIf(count -> count == 0);
    return Response.OK.withDetails(counters, List.copyOf(events));
  }

  /** Returns null for a good request that asks nothing of the agent. */
  private @Nullable Command commandOf(Request request) {
    RemoteValues values = new RemoteValues(request.verb(), request.values());
    return switch (request.verb()) {
      case "pause", "resume", "rejoin", "restore" -> {
        values.requireNone();
        yield Command.Plain.valueOf(request.verb().toUpperCase(Locale.ROOT));
      }
      case "details" -> {
        values.requireNone();
        yield null;
      }
      case "loss" -> new Command.InjectLoss(values.loss());
      case "check", "set" -> {
        NodeConfig node = config.inForce();
        NetworkSettings wanted =
            values.network(node, monitor.status().overrides().networkOr(node.network()));
        yield request.verb().equals("set") ? new Command.UseSettings(wanted) : null;
      }
      default ->
          throw new InputException(
              "there is no request "
                  + request.verb()
                  + ". Use pause, resume, rejoin, loss, check, set, restore or details");
    };
  }

  private void answer(Asked asked, Response response) {
    if (asked.request.transaction() != null) {
      if (answered.size() == MAX_REMEMBERED) {
        answered.remove(answered.keySet().iterator().next());
      }
      answered.put(asked.request, response);
    }
    send(asked, response);
  }

  private void send(Asked asked, Response response) {
    if (unsent.size() == MAX_UNSENT) {
      unsent.remove();
    }
    Response whole = response.to(asked.request).from(config.network().name(), config.name());
    unsent.add(new Due(new Answer(asked.request.verb(), whole), asked.gatewayId));
  }
}
