package org.d3sync.internal.lab.dashboard;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.d3sync.internal.config.SharedSettings;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.lab.change.Goal;
import org.d3sync.internal.lab.change.Outcome;
import org.d3sync.internal.lab.remote.Controller;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.RuleName;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns the page's buttons into remote control, one at a time. */
final class ControlRoutes {

  private static final long NEWCOMER_TIMEOUT_NANOS = 10_000_000_000L;
  private static final Logger LOG = LoggerFactory.getLogger(ControlRoutes.class);
  private static final String WITHOUT = "without";

  /** A change over a slow air takes longer than a browser waits. */
  private static final long ANSWER_SECONDS = 150;

  private static final long POLL_NANOS = 50_000_000;

  private record Answer(int schema, boolean ok, String message) {}

  private interface Control {
    Outcome run(String network, Fields body);
  }

  private final LabModel model;
  private final Guard guard;
  private final Controller controller;
  private final Semaphore turn = new Semaphore(1);

  ControlRoutes(LabModel model, Guard guard, Controller controller) {
    this.model = model;
    this.guard = guard;
    this.controller = controller;
  }

  void addTo(RoutesConfig routes, @Nullable Playground playground) {
    routes.post(
        "/api/control/token",
        request -> {
          guard.admitControl(request);
          answer(request, new Outcome(true, "The controls are open to you."));
        });
    add(routes, "control/pause", (net, body) -> controller.pause(net, targets(net, body)), "node");
    add(
        routes,
        "control/resume",
        (net, body) -> controller.resume(net, targets(net, body)),
        "node");
    add(
        routes,
        "control/rejoin",
        (net, body) -> controller.rejoin(net, targets(net, body)),
        "node");
    add(routes, "control/loss", this::injectLoss, "node", "loss_ratio");
    add(routes, "control/set", this::change, "alpha", "rule", "slots", "slot_ns", WITHOUT);
    add(
        routes,
        "control/restore",
        (net, body) -> controller.restore(net, leftOut(net, body), LOG::info),
        WITHOUT);
    if (playground != null) {
      add(routes, "demo/add", (net, body) -> addNode(playground, net));
      add(routes, "demo/kill", (net, body) -> kill(playground, net, body), "node");
    }
  }

  private void add(RoutesConfig routes, String route, Control control, String... keys) {
    List<String> known = Stream.concat(Stream.of("network"), Stream.of(keys)).toList();
    routes.post("/api/" + route, request -> serve(request, control, known));
  }

  private void serve(Context request, Control control, List<String> keys) throws IOException {
    guard.admitControl(request);
    Fields body = Fields.read(request.req().getInputStream(), keys);
    if (!turn.tryAcquire()) {
      throw new Refusal(
          409, "busy", "Another control is waiting for the nodes. Try again shortly.");
    }
    CompletableFuture<Outcome> outcome =
        CompletableFuture.supplyAsync(() -> run(control, body), ControlRoutes::onOwnThread);
    try {
      answer(request, outcome.get(ANSWER_SECONDS, TimeUnit.SECONDS));
    } catch (TimeoutException | InterruptedException e) {
      var unused = outcome.thenAccept(late -> LOG.info("{}", late.message()));
      throw new Refusal(
          409,
          "under_way",
          "The nodes have not all answered yet, and the dashboard goes on asking. The page shows what is in force, and the dashboard's log will say how it ends.");
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException refusal
          ? refusal
          : new IllegalStateException(e);
    }
  }

  private static void onOwnThread(Runnable task) {
    Thread thread = new Thread(task, "control");
    thread.setDaemon(true);
    thread.start();
  }

  private Outcome run(Control control, Fields body) {
    try {
      return control.run(model.resolve(body.textOrNull("network")), body);
    } catch (InputException e) {
      return new Outcome(false, String.valueOf(e.getMessage()));
    } finally {
      turn.release();
    }
  }

  private List<String> leftOut(String network, Fields body) {
    if (body.has(WITHOUT) && !body.text(WITHOUT).equals("offline")) {
      throw Refusal.badRequest("without can only be \"offline\"");
    }
    return body.has(WITHOUT) ? controller.offline(network) : List.of();
  }

  static void answer(Context request, Outcome outcome) {
    if (!outcome.ok()) {
      throw new Refusal(409, "failed", outcome.message());
    }
    Dashboard.send(request, new Answer(Views.SCHEMA, true, outcome.message()));
  }

  private List<String> targets(String network, Fields body) {
    return body.keys().contains("node") ? List.of(node(network, body)) : List.of();
  }

  private String node(String network, Fields body) {
    String name = body.text("node");
    if (!model.read(network, tracked -> tracked.nodes().containsKey(name))) {
      throw new Refusal(
          404, "unknown_node", "There is no node " + name + ". Choose one from the table.");
    }
    return name;
  }

  private Outcome injectLoss(String network, Fields body) {
    double ratio = body.number("loss_ratio");
    if (ratio < 0 || ratio > 1) {
      throw Refusal.badRequest("loss_ratio must be from 0 to 1");
    }
    return controller.injectLoss(network, targets(network, body), ratio);
  }

  /** The nodes judge the values, by the rules of their node files. */
  private Outcome change(String network, Fields body) {
    if (Stream.of("alpha", "rule", "slots", "slot_ns").noneMatch(body::has)) {
      throw Refusal.badRequest("it needs alpha, rule, slots or slot_ns");
    }
    Map<String, String> values =
        valuesOf(
            body.has("alpha") ? body.number("alpha") : null,
            body.has("rule") ? rule(body.text("rule")).key() : null,
            body.has("slots") ? (int) body.whole("slots", 1, NetworkSettings.MAX_SLOTS) : null,
            body.has("slot_ns") ? slotNanos(body) : null);
    return controller.change(network, new Goal.Settings(values), leftOut(network, body), LOG::info);
  }

  private static Map<String, String> valuesOf(
      @Nullable Double alpha,
      @Nullable String rule,
      @Nullable Integer slots,
      @Nullable Long slotNanos) {
    Map<String, String> values = new TreeMap<>();
    Optional.ofNullable(alpha).ifPresent(given -> values.put("network.alpha", given.toString()));
    Optional.ofNullable(rule).ifPresent(given -> values.put("network.rule", given));
    Optional.ofNullable(slots).ifPresent(given -> values.put("network.slots", given.toString()));
    Optional.ofNullable(slotNanos)
        .ifPresent(given -> values.put(SharedSettings.SLOT, Durations.format(given)));
    return values;
  }

  private static long slotNanos(Fields body) {
    double nanos = body.number("slot_ns");
    if (nanos < 1 || nanos > NetworkSettings.MAX_SLOT_NANOS) {
      throw Refusal.badRequest(
          "the slot must be longer than 0, and at most "
              + Durations.format(NetworkSettings.MAX_SLOT_NANOS));
    }
    return body.whole("slot_ns", 1, NetworkSettings.MAX_SLOT_NANOS);
  }

  private static RuleName rule(String key) {
    return RuleName.of(key)
        .orElseThrow(
            () -> Refusal.badRequest("rule must be d3sync, sweep, mesh or a plug-in's name"));
  }

  private Outcome kill(Playground playground, String network, Fields body) {
    requireDemo(playground, network);
    String name = node(network, body);
    playground.kill(name);
    return new Outcome(true, "Cut the power of " + name + ".");
  }

  /** A new node has the demo's first settings. If the others have been changed, it follows them. */
  private Outcome addNode(Playground playground, String network) {
    requireDemo(playground, network);
    Views.Settings common = model.read(network, tracked -> tracked.view().settings());
    String name = playground.add();
    Optional<Report> newcomer = Optional.empty();
    long startNanos = System.nanoTime();
    while (newcomer.isEmpty() && System.nanoTime() - startNanos < NEWCOMER_TIMEOUT_NANOS) {
      LockSupport.parkNanos(POLL_NANOS);
      newcomer =
          model.read(network, TrackedNetwork::reports).stream()
              .filter(report -> report.name().equals(name) && report.settings().rule() != null)
              .findAny();
    }
    String started = "Started " + name + ".";
    if (common == null
        || newcomer
            .map(report -> model.read(network, n -> report.agreesWith(common)))
            .orElse(true)) {
      return new Outcome(true, started);
    }
    Goal goal =
        new Goal.Settings(valuesOf(common.alpha(), common.rule(), common.slots(), common.slotNs()));
    Outcome change = controller.change(network, goal, controller.offline(network), LOG::info);
    return new Outcome(
        change.ok(), started + " It lacked the changed settings. " + change.message());
  }

  private static void requireDemo(Playground playground, String network) {
    if (!network.equals(playground.networkName())) {
      throw new InputException(
          "Only the network " + playground.networkName() + " is simulated here. Choose that one.");
    }
  }
}
