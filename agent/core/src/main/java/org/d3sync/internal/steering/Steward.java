package org.d3sync.internal.steering;

import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.random.RandomGenerator;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.SharedSettings;
import org.d3sync.internal.config.key.KeyFile;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.mailbox.Arrival;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.mailbox.Outgoing;
import org.d3sync.internal.mailbox.Subscription;
import org.d3sync.internal.node.NodeStatus;
import org.d3sync.internal.node.Overrides;
import org.d3sync.internal.routing.Port;
import org.d3sync.internal.schema.ChangeStatus;
import org.d3sync.internal.schema.Request;
import org.d3sync.internal.schema.Response;
import org.d3sync.internal.store.Store;
import org.d3sync.internal.transport.Delivery;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A node's part in changing the settings or the key of its whole network. docs/change-protocol.md
 * has the reasoning.
 *
 * <p>One node coordinates each change, and it alone decides whether that is confirmed. All others
 * learn the times and the verdict from their neighbours, so a controller may die at any step. One
 * thread steps it; any may make requests.
 */
public final class Steward implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Steward.class);
  private static final long MILLISECOND_NANOS = 1_000_000;
  private static final int RUMOUR_FRAMES = 2;
  private static final int VERDICT_REPEATS = 4;

  /**
   * The coordinator decides so long before a trial's end, as a share of it, so that all can hear.
   */
  private static final int SPREADING_PARTS = 6;

  private final NodeConfig ofFile;
  private final Mailbox mailbox;
  private final Store store;
  private final Subscription rumours;
  private final LongSupplier clock;
  private final RandomGenerator random;
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();

  private Consumer<NodeConfig> agent = config -> {};
  private Saved saved;
  private @Nullable Trial trial;
  private @Nullable Doubt doubt;

  /** Until when a staged change may wait for its switch. */
  private long patienceNanos;

  private boolean isDeciding;
  private int verdictsOwed;
  private long spokeNanos;
  private boolean hasNews;

  /** The times of an open change. */
  private static final class Trial {
    final long switchNanos;
    final long endNanos;
    boolean hasBegun;
    boolean isLinked;

    Trial(long switchNanos, long endNanos) {
      this.switchNanos = switchNanos;
      this.endNanos = endNanos;
    }
  }

  /** Puts what the store holds in force, so make it before the agent. */
  public Steward(NodeConfig ofFile, Mailbox mailbox, LongSupplier clock, RandomGenerator random) {
    this.ofFile = ofFile;
    this.mailbox = mailbox;
    this.clock = clock;
    this.random = random;
    store = mailbox.records();
    rumours = mailbox.subscribe(Port.CHANGES);
    saved = Saved.takeFrom(store);
    spokeNanos = clock.getAsLong();
    if (saved.coordinates()) {
      // It has not confirmed the change, and no longer knows its times.
      end(false);
    } else if (saved.staged() != null) {
      doubt = new Doubt(random, spokeNanos);
    }
    enact();
  }

  /**
   * Names who is given the node's settings each time that the agent must start afresh with them.
   */
  public void onSettings(Consumer<NodeConfig> action) {
    agent = action;
  }

  /** Serves a request at the next step. The response comes once the store has what it says. */
  CompletableFuture<Response> serve(Request request) {
    CompletableFuture<Response> response = new CompletableFuture<>();
    tasks.add(() -> serve(request, response));
    return response;
  }

  private void serve(Request request, CompletableFuture<Response> response) {
    Response answer;
    try {
      ChangeRequest order = new ChangeRequest(request);
      answer =
          switch (request.verb()) {
            case "stage" -> stage(order);
            case "switch" -> beginTrial(order);
            case "confirm", "cancel" -> decide(order.number(), request.verb().equals("confirm"));
            default -> report(order);
          };
    } catch (InputException refusal) {
      answer = badRequest(refusal);
    }
    Response result = answer;
    boolean wantsSettings = Boolean.TRUE.equals(request.values().get("settings"));
    Runnable reply =
        () ->
            response.complete(
                result.with(
                    status(),
                    wantsSettings && result.ok()
                        ? settings(request.verb().equals("stage"))
                        : null));
    if (result.ok() && (saved.staged() != null || saved.decided() > 0)) {
      store.commit(() -> tasks.add(reply));
    } else {
      reply.run();
    }
  }

  private Response report(ChangeRequest order) {
    if (order.hasVerdict() && !saved.coordinates()) {
      onVerdict(order.verdict());
    }
    return Response.OK;
  }

  private Map<String, String> settings(boolean ofStaged) {
    Saved.Edition staged = saved.staged();
    boolean isStaged = ofStaged && staged != null;
    Map<String, String> values =
        new TreeMap<>((ofStaged && staged != null ? staged : saved.confirmed()).values());
    NodeConfig node = isStaged ? SharedSettings.apply(ofFile, values) : ofFile.inForce();
    SharedSettings.of(node.network()).forEach(values::putIfAbsent);
    return values;
  }

  /** For the thread that steps it. */
  public ChangeStatus status() {
    return new ChangeStatus(
        saved.decided(),
        saved.confirmed().number(),
        saved.stagedNumber(),
        trial != null && trial.isLinked,
        trial == null ? null : (trial.switchNanos - clock.getAsLong()) / MILLISECOND_NANOS,
        ofFile.keyFile() == null ? null : String.join(" ", ofFile.keyFingerprints()));
  }

  private Response stage(ChangeRequest order) {
    long number = order.number();
    // A second controller may have drawn the same number for other values.
    if (number == saved.stagedNumber()
        && order.edition(saved.confirmed(), ofFile.keyFile()).equals(saved.staged())) {
      return Response.OK;
    }
    if (!saved.coordinates()) {
      onVerdict(order.verdict());
    }
    if (store.fault() != null) {
      return Response.refusal(
          "no_store", "it could not keep the change, since it " + store.fault());
    } else if (trial != null || isDeciding || saved.isOnStaged()) {
      return Response.refusal(
          "busy", "it is still trying an earlier change. Wait for that one's end");
    } else if (number <= Math.max(saved.decided(), saved.stagedNumber())) {
      return Response.refusal("stale_number", "it knows a later change. Take a higher number");
    }
    Saved.Edition edition = order.edition(saved.confirmed(), ofFile.keyFile());
    Response refusal = check(edition.values());
    if (refusal != null) {
      return refusal;
    }
    long decided = saved.coordinates() ? saved.stagedNumber() : saved.decided();
    save(
        new Saved(
            saved.confirmed(), decided, edition, order.coordinatorId() == ofFile.id(), false));
    doubt = null;
    patienceNanos = clock.getAsLong() + order.nanos("within_ms");
    return Response.OK;
  }

  /** Returns why the node cannot run so, with the slot that would do if that is the only fault. */
  private @Nullable Response check(Map<String, String> values) {
    try {
      SharedSettings.apply(ofFile, values);
      return null;
    } catch (InputException refusal) {
      Map<String, String> withoutSlot = new TreeMap<>(values);
      withoutSlot.remove(SharedSettings.SLOT);
      long slotNanos = SharedSettings.apply(ofFile, withoutSlot).network().slotNanos();
      return badRequest(refusal).needing(slotNanos);
    }
  }

  private static Response badRequest(InputException refusal) {
    return Response.refusal(
        "bad_request", String.valueOf(refusal.getMessage()).lines().findFirst().orElse(""));
  }

  private Response beginTrial(ChangeRequest order) {
    if (order.number() != saved.stagedNumber()) {
      return notStaged();
    }
    long switchNanos = clock.getAsLong() + order.nanos("in_ms");
    learn(switchNanos, switchNanos + order.nanos("trial_ms"));
    return Response.OK;
  }

  private static Response notStaged() {
    return Response.refusal(
        "not_staged", "that change is not open on it: it has ended, or the node has restarted");
  }

  private void learn(long switchNanos, long endNanos) {
    if (trial == null && endNanos - clock.getAsLong() > 0) {
      trial = new Trial(switchNanos, endNanos);
      doubt = null;
      hasNews = true;
    }
  }

  private Response decide(long number, boolean confirms) {
    if (number != saved.stagedNumber() || isDeciding) {
      return number <= saved.decided() || isDeciding ? Response.OK : notStaged();
    }
    if (!saved.coordinates()) {
      return Response.refusal("bad_request", "only the node that coordinates a change decides it");
    }
    if (!confirms) {
      end(false);
    } else if (trial == null || !trial.hasBegun) {
      return Response.refusal("bad_request", "a change can be confirmed only during its trial");
    } else {
      // Nobody may hear of it before it is safe, since a restart without it cancels the change.
      isDeciding = true;
      saved.ended(true).putInto(store);
      store.commit(() -> tasks.add(() -> end(true)));
    }
    return Response.OK;
  }

  private void end(boolean isConfirmed) {
    LOG.info(
        "{}: change {} is {}",
        ofFile.name(),
        saved.stagedNumber() >> ChangeStatus.ID_BITS,
        isConfirmed ? "confirmed" : "cancelled");
    isDeciding = false;
    trial = null;
    doubt = null;
    verdictsOwed = VERDICT_REPEATS;
    hasNews = true;
    saved = saved.ended(isConfirmed);
    saved.putInto(store);
    store.commit();
    // Before it goes back, it tells its neighbours on the settings that they share.
    if (isConfirmed) {
      enact();
    }
  }

  private void save(Saved next) {
    saved = next;
    saved.putInto(store);
    store.commit();
    enact();
  }

  /** Returns whether it has had the agent start afresh. */
  private boolean enact() {
    KeyFile keys = ofFile.keyFile();
    if (keys != null) {
      keys.amend(saved::keysOver);
    }
    Map<String, String> values = saved.inForce().values();
    if (values.equals(ofFile.steering().changes())) {
      return false;
    }
    try {
      ofFile.steering().use(values, SharedSettings.apply(ofFile, values));
    } catch (InputException e) {
      LOG.warn(
          "{}: runs with its node file alone, which no longer fits what was changed for the network ({}): {}",
          ofFile.name(),
          SharedSettings.describe(values),
          e.getMessage());
      ofFile.steering().use(values, ofFile);
    }
    agent.accept(ofFile.inForce());
    return true;
  }

  public void step(NodeStatus status) {
    for (Runnable task = tasks.poll(); task != null; task = tasks.poll()) {
      task.run();
    }
    for (Arrival next = rumours.pollNow(); next != null; next = rumours.pollNow()) {
      if (next instanceof Arrival.Received message) {
        hear(Rumour.read(message.bytes()), clock.getAsLong() - message.age().nanos());
      }
    }
    long frameNanos = status.overrides().networkOr(ofFile.inForce().network()).frameNanos();
    if (trial != null) {
      followTrial(trial, status);
    } else if (saved.staged() != null) {
      awaitWord(status.neighbours().isEmpty(), frameNanos);
    }
    speak(frameNanos);
  }

  private void hear(@Nullable Rumour rumour, long offeredNanos) {
    if (rumour instanceof Rumour.Verdict verdict && !saved.coordinates()) {
      onVerdict(verdict);
    } else if (rumour instanceof Rumour.Question question && question.number() <= saved.decided()) {
      verdictsOwed = Math.max(1, verdictsOwed);
    } else if (rumour instanceof Rumour.Timeline times && times.number() <= saved.decided()) {
      verdictsOwed = Math.max(1, verdictsOwed);
    } else if (rumour instanceof Rumour.Timeline times
        && times.number() == saved.stagedNumber()
        && !saved.coordinates()) {
      learn(
          offeredNanos + times.switchInMillis() * MILLISECOND_NANOS,
          offeredNanos + times.endInMillis() * MILLISECOND_NANOS);
      if (trial != null && trial.hasBegun && times.isLinked() && !trial.isLinked) {
        trial.isLinked = true;
        hasNews = true;
      }
    }
  }

  private void onVerdict(Rumour.Verdict verdict) {
    if (saved.staged() != null && saved.stagedNumber() <= verdict.decided()) {
      end(saved.stagedNumber() == verdict.confirmed());
    }
  }

  private void followTrial(Trial times, NodeStatus status) {
    long nowNanos = clock.getAsLong();
    long decisionNanos = times.endNanos - (times.endNanos - times.switchNanos) / SPREADING_PARTS;
    if (isDeciding) {
      return;
    } else if (saved.coordinates() && nowNanos - decisionNanos >= 0) {
      end(false);
    } else if (nowNanos - times.endNanos >= 0) {
      trial = null;
      doubt = new Doubt(random, nowNanos);
      save(saved.on(false));
    } else if (!times.hasBegun && nowNanos - times.switchNanos >= 0) {
      times.hasBegun = true;
      times.isLinked = saved.coordinates();
      saved = saved.on(true);
      boolean isSteered =
          status.phase() == Phase.PAUSED || !status.overrides().equals(Overrides.NONE);
      // A trial also ends what single requests have done.
      if (!enact() && isSteered) {
        agent.accept(ofFile.inForce());
      }
      save(saved);
    }
  }

  private void awaitWord(boolean isAlone, long frameNanos) {
    long nowNanos = clock.getAsLong();
    boolean isOverdue = doubt != null || nowNanos - patienceNanos >= 0;
    if (saved.coordinates()) {
      if (isOverdue) {
        end(false);
      }
    } else if (doubt == null) {
      doubt = isOverdue || isAlone ? new Doubt(random, nowNanos) : null;
    } else if (doubt.isTimeToMove(saved.isOnStaged(), isAlone, frameNanos, nowNanos)) {
      save(saved.on(!saved.isOnStaged()));
    }
  }

  private void speak(long frameNanos) {
    long nowNanos = clock.getAsLong();
    if (!hasNews && nowNanos - spokeNanos < RUMOUR_FRAMES * frameNanos) {
      return;
    }
    hasNews = false;
    Rumour rumour;
    if (verdictsOwed > 0) {
      if (--verdictsOwed == 0) {
        enact();
      }
      rumour = new Rumour.Verdict(saved.decided(), saved.confirmed().number());
    } else if (trial != null) {
      rumour =
          new Rumour.Timeline(
              saved.stagedNumber(),
              millis(trial.switchNanos - nowNanos),
              millis(trial.endNanos - nowNanos),
              trial.isLinked);
    } else if (doubt != null) {
      rumour = new Rumour.Question(saved.stagedNumber());
    } else {
      return;
    }
    spokeNanos = nowNanos;
    mailbox.offer(
        Outgoing.of(Delivery.BROADCAST, NodeId.NONE, rumour.write())
            .onPort(Port.CHANGES)
            .withHops(1)
            .asLatest()
            .expiringAfter(2 * RUMOUR_FRAMES * frameNanos));
  }

  private static int millis(long nanos) {
    return (int) (nanos / MILLISECOND_NANOS);
  }

  @Override
  public void close() {
    rumours.close();
  }
}
