package org.d3sync.internal.lab.change;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.d3sync.internal.config.SharedSettings;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.schema.ChangeStatus;
import org.d3sync.internal.schema.Request;
import org.d3sync.internal.schema.Response;
import org.jspecify.annotations.Nullable;

/**
 * The controller's side of one change of a whole network: stage it everywhere, switch, hear from
 * every node, confirm. It decides nothing by itself, and reports only what the coordinating node
 * has told it. One thread steps it; any may hand it responses.
 */
public final class NetworkChange {
  /** Where requests go. */
  public interface Desk {
    /** Returns false if it could not be sent. */
    boolean send(Member node, String verb, String text);
  }

  /** What an outcome says if the change may or may not have been confirmed. */
  public static final String NOT_KNOWN = "it is not known whether the change holds";

  private static final long SECOND_NANOS = 1_000_000_000;
  private static final long DIRECT_NANOS = 8 * SECOND_NANOS;
  private static final long LEAST_TRIAL_NANOS = 40 * SECOND_NANOS;

  /** For a request and its response over many hops, with a route to be found. */
  private static final int RELAYED_FRAMES = 120;

  /** For a mesh to form with a key, and then for the same. The last sixth spreads the verdict. */
  private static final int TRIAL_FRAMES = 210;

  private static final int LEAST_COUNTDOWN_FRAMES = 6;
  private static final int MOST_COUNTDOWN_FRAMES = 30;
  private static final int MAX_STAGINGS = 4;
  private static final String UNCHANGED = " Nothing has changed.";

  private record Heard(String node, Response response) {}

  private final List<Member> members;
  private final List<Member> coordinator;
  private final List<Member> others;
  private final Goal goal;
  private final Desk desk;
  private final LongSupplier clock;
  private final Consumer<String> progress;
  private final String name;
  private final Queue<Heard> heard = new ConcurrentLinkedQueue<>();
  private final Map<String, Object> values = new TreeMap<>();

  private @Nullable Round round;
  private Consumer<Round> next = unused -> {};
  private long wakeNanos;
  private int rounds;
  private int stagings;
  private long number;
  private long frameNanos = SECOND_NANOS;
  private long newFrameNanos = SECOND_NANOS;
  private boolean changesAir;
  private @Nullable Outcome outcome;

  /**
   * Begins the change.
   *
   * @param members the first coordinates, and must not be relayed
   * @param name a short text that no other controller's transactions begin with
   * @param progress is told each step, as a sentence
   */
  public NetworkChange(
      List<Member> members,
      Goal goal,
      Desk desk,
      LongSupplier clock,
      String name,
      Consumer<String> progress) {
    this.members = members;
    this.goal = goal;
    this.desk = desk;
    this.clock = clock;
    this.name = name;
    this.progress = progress;
    coordinator = members.subList(0, 1);
    others = members.subList(1, members.size());
    ask(coordinator, Request.of("report", Map.of("settings", true)), this::onFirstReport);
  }

  public void onResponse(String node, Response response) {
    heard.add(new Heard(node, response));
  }

  /** Returns the number of the change as it was last staged, or 0. */
  public long number() {
    return number;
  }

  /** Does what is due. Returns how the change has ended, or null while it goes on. */
  public @Nullable Outcome step() {
    long nowNanos = clock.getAsLong();
    Round current = round;
    for (Heard each = heard.poll(); each != null && current != null; each = heard.poll()) {
      current.onResponse(each.node, each.response, nowNanos);
    }
    if (outcome == null
        && current != null
        && nowNanos - wakeNanos >= 0
        && current.step(desk, nowNanos)) {
      next.accept(current);
    }
    return outcome;
  }

  private void ask(List<Member> nodes, Request request, Consumer<Round> then) {
    askUntil(
        nodes,
        request,
        (node, response) -> !"busy".equals(response.error()),
        clock.getAsLong() + patienceNanos(nodes),
        then);
  }

  private void askUntil(
      List<Member> nodes,
      Request request,
      BiPredicate<Member, Response> suffices,
      long endNanos,
      Consumer<Round> then) {
    wakeNanos = clock.getAsLong();
    round = new Round(nodes, request, name + rounds++, suffices, frameNanos, wakeNanos, endNanos);
    next = then;
  }

  private long patienceNanos(List<Member> nodes) {
    return DIRECT_NANOS
        + (nodes.stream().anyMatch(Member::isRelayed) ? RELAYED_FRAMES * frameNanos : 0);
  }

  private static ChangeStatus statusOf(@Nullable Response response) {
    ChangeStatus status = response == null ? null : response.change();
    return status == null ? new ChangeStatus(0, 0, 0, false, null, null) : status;
  }

  private ChangeStatus coordinatorsStatus(Round done) {
    return statusOf(done.responses().get(coordinator.get(0)));
  }

  private Map<String, String> coordinatorsSettings(Round done) {
    Response response = Objects.requireNonNull(done.responses().get(coordinator.get(0)));
    return Objects.requireNonNullElse(response.settings(), Map.of());
  }

  private static long frameNanosOf(Map<String, String> settings) {
    return Long.parseLong(settings.getOrDefault("network.slots", "1"))
        * Durations.parseNanos(settings.getOrDefault(SharedSettings.SLOT, "1s"));
  }

  private void onFirstReport(Round done) {
    if (!done.faults().isEmpty()) {
      outcome = new Outcome(false, done.faults().describe() + UNCHANGED);
      return;
    }
    ChangeStatus status = coordinatorsStatus(done);
    Map<String, String> inForce = coordinatorsSettings(done);
    frameNanos = frameNanosOf(inForce);
    if (goal instanceof Goal.Settings settings) {
      values.putAll(inForce);
      values.putAll(settings.values());
    } else if (goal instanceof Goal.Exactly exactly) {
      values.putAll(exactly.values());
    } else if (goal instanceof Goal.NextKey key) {
      values.put("key_from", Objects.requireNonNullElse(status.keys(), "").split(" ", -1)[0]);
      values.put("key_salt", key.salt());
    }
    changesAir = goal instanceof Goal.NextKey || !radioOf(inForce).equals(radioOf(values));
    stage(status.highest(), status);
  }

  private static Map<String, Object> radioOf(Map<String, ?> settings) {
    Map<String, Object> radio = new TreeMap<>(settings);
    radio.keySet().removeIf(key -> !key.startsWith("radio."));
    return radio;
  }

  /** The coordinator comes first, so that no node has a change that nobody will decide. */
  private void stage(long highest, ChangeStatus before) {
    stagings++;
    number =
        ((highest >> ChangeStatus.ID_BITS) + 1) << ChangeStatus.ID_BITS | coordinator.get(0).id();
    progress.accept("Staging the change on " + members.size() + " nodes.");
    Map<String, Object> order = stageOrder(before);
    order.put("settings", true);
    ask(
        coordinator,
        Request.of("stage", order),
        first -> {
          if (isStaged(first, before)) {
            newFrameNanos = frameNanosOf(coordinatorsSettings(first));
            ChangeStatus latest = coordinatorsStatus(first);
            ask(
                others,
                Request.of("stage", stageOrder(latest)),
                rest -> {
                  if (isStaged(rest, latest)) {
                    beginTrial();
                  }
                });
          }
        });
  }

  private Map<String, Object> stageOrder(ChangeStatus ofCoordinator) {
    Map<String, Object> order = new TreeMap<>(values);
    order.putAll(verdictOf(ofCoordinator));
    order.put("number", number);
    order.put(
        "within_ms", TimeUnit.NANOSECONDS.toMillis(patienceNanos(members) + 2 * DIRECT_NANOS));
    return order;
  }

  private static Map<String, Object> verdictOf(ChangeStatus ofCoordinator) {
    return Map.of("decided", ofCoordinator.decided(), "confirmed", ofCoordinator.confirmed());
  }

  /** If not, it stages again with the slot or the number that the nodes need, or gives up. */
  private boolean isStaged(Round done, ChangeStatus ofCoordinator) {
    if (done.faults().isEmpty()) {
      return true;
    }
    List<Response> refusals =
        done.responses().values().stream().filter(each -> !each.ok()).toList();
    boolean maySetSlot =
        goal instanceof Goal.Settings settings
            && !settings.values().containsKey(SharedSettings.SLOT);
    boolean isMendable =
        refusals.stream()
            .allMatch(
                each ->
                    "stale_number".equals(each.error()) || (maySetSlot && each.slotNs() != null));
    if (isMendable && done.laggards().isEmpty() && stagings < MAX_STAGINGS) {
      refusals.stream()
          .map(Response::slotNs)
          .filter(Objects::nonNull)
          .max(Long::compare)
          .ifPresent(nanos -> values.put(SharedSettings.SLOT, Durations.format(nanos)));
      stage(
          refusals.stream().mapToLong(each -> statusOf(each).highest()).reduce(number, Math::max),
          ofCoordinator);
    } else {
      cancel(done.faults().describe() + UNCHANGED);
    }
    return false;
  }

  private void beginTrial() {
    boolean isOverTheAir = members.stream().anyMatch(Member::isRelayed);
    long countdownNanos =
        SECOND_NANOS
            + (isOverTheAir
                ? Math.min(MOST_COUNTDOWN_FRAMES, LEAST_COUNTDOWN_FRAMES + members.size() / 2)
                    * frameNanos
                : 0);
    long trialNanos = Math.max(LEAST_TRIAL_NANOS, TRIAL_FRAMES * newFrameNanos);
    progress.accept(
        "All switch in %s. If a node is not heard on the new settings, all go back within %s."
            .formatted(Durations.rounded(countdownNanos), Durations.rounded(trialNanos)));
    ask(
        coordinator,
        switchIn(countdownNanos, trialNanos),
        done -> {
          Long inMillis = coordinatorsStatus(done).switchInMs();
          if (!done.faults().isEmpty() || inMillis == null) {
            cancel(done.faults().describe() + " The change was undone.");
            return;
          }
          long switchNanos = clock.getAsLong() + TimeUnit.MILLISECONDS.toNanos(inMillis);
          // The countdown spreads over the air too, but not to a node that is paused.
          ask(
              direct(others),
              switchIn(Math.max(0, switchNanos - clock.getAsLong()), trialNanos),
              told -> hearFromAll(switchNanos, switchNanos + trialNanos * 4 / 5));
        });
  }

  private static List<Member> direct(List<Member> nodes) {
    return nodes.stream().filter(node -> !node.isRelayed()).toList();
  }

  private Request switchIn(long inNanos, long trialNanos) {
    return Request.of(
        "switch",
        Map.of(
            "number",
            number,
            "in_ms",
            TimeUnit.NANOSECONDS.toMillis(inNanos),
            "trial_ms",
            TimeUnit.NANOSECONDS.toMillis(trialNanos)));
  }

  private void hearFromAll(long switchNanos, long endNanos) {
    frameNanos = newFrameNanos;
    askUntil(
        members,
        Request.of("report", Map.of()),
        (node, response) ->
            isOnTrial(node, statusOf(response)) || statusOf(response).decided() >= number,
        endNanos,
        this::onHeardFromAll);
    wakeNanos = switchNanos;
  }

  /**
   * A node on the broker can be steered whatever its frame is, even one with no room for a rumour.
   */
  private boolean isOnTrial(Member node, ChangeStatus status) {
    Long inMillis = status.switchInMs();
    boolean hasSwitched = inMillis != null && inMillis < 0;
    return status.staged() == number
        && (status.linked() || (hasSwitched && !node.isRelayed() && !changesAir));
  }

  private void onHeardFromAll(Round done) {
    List<String> missing =
        members.stream()
            .filter(node -> !isOnTrial(node, statusOf(done.responses().get(node))))
            .map(Member::name)
            .toList();
    if (coordinatorsStatus(done).decided() >= number) {
      cancel(coordinator.get(0).name() + " restarted during the change, so that was undone.");
    } else if (!missing.isEmpty()) {
      cancel(
          Faults.list(missing)
              + " could not be heard on the new settings, so the change was undone.");
    } else {
      progress.accept("Every node is heard on the new settings. Confirming.");
      askUntil(
          coordinator,
          Request.of("confirm", Map.of("number", number)),
          (node, response) -> statusOf(response).decided() >= number,
          clock.getAsLong() + DIRECT_NANOS + RELAYED_FRAMES * frameNanos / 4,
          this::onDecided);
    }
  }

  private void onDecided(Round done) {
    ChangeStatus verdict = coordinatorsStatus(done);
    if (verdict.decided() < number) {
      outcome =
          new Outcome(
              false,
              coordinator.get(0).name()
                  + " did not answer the confirmation, so "
                  + NOT_KNOWN
                  + ". All nodes will follow that node: see `d3sync network status`.");
    } else if (verdict.confirmed() != number) {
      cancel(
          coordinator.get(0).name()
              + " had restarted or given up before the confirmation, so the change was undone.");
    } else {
      askUntil(
          others,
          Request.of("report", verdictOf(verdict)),
          (node, response) -> statusOf(response).confirmed() == number,
          clock.getAsLong() + patienceNanos(others),
          spread -> succeed(verdict, spread.laggards()));
    }
  }

  private void succeed(ChangeStatus verdict, List<String> laggards) {
    String nodes = Faults.list(members.stream().map(Member::name).toList());
    Map<String, String> set = new TreeMap<>();
    values.forEach((key, value) -> set.put(key, value.toString()));
    String done;
    if (goal instanceof Goal.NextKey) {
      done = "Changed the key of " + nodes + " to " + verdict.keys() + ".";
    } else {
      done =
          set.isEmpty()
              ? "Restored " + nodes + "."
              : "Set " + nodes + " to " + SharedSettings.describe(set) + ".";
    }
    int slots =
        set.getOrDefault("network.slots", "").matches("[0-9]{1,9}")
            ? Integer.parseInt(set.getOrDefault("network.slots", ""))
            : members.size();
    if (slots < members.size() && !set.getOrDefault("network.rule", "").startsWith("mesh")) {
      done +=
          " Warning: %s slots are too few for %s nodes, so some will stay silent."
              .formatted(slots, members.size());
    }
    outcome =
        new Outcome(
            true,
            done
                + (laggards.isEmpty()
                    ? ""
                    : " Warning: "
                        + Faults.list(laggards)
                        + " did not answer after the confirmation, and will learn of it from a neighbour."));
  }

  /** No confirmation has been taken, so the message is true whether or not this gets through. */
  private void cancel(String message) {
    Outcome failure = new Outcome(false, message.strip());
    ask(
        coordinator,
        Request.of("cancel", Map.of("number", number)),
        done -> {
          ChangeStatus verdict = coordinatorsStatus(done);
          ask(
              verdict.decided() < number ? List.of() : direct(others),
              Request.of("report", verdictOf(verdict)),
              told -> outcome = failure);
        });
  }
}
