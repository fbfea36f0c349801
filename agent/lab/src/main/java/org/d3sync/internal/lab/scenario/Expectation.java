package org.d3sync.internal.lab.scenario;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.lab.network.SimDesk;
import org.d3sync.internal.lab.network.SimTable;
import org.d3sync.internal.lab.network.Tally;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.mac.Phase;

/**
 * One checked {@code [[expect]]}, about the frames from {@code from} up to, but without, {@code
 * to}.
 *
 * @param settledTo where the stretch ends for {@code settled_within}: by default at the next event
 */
public record Expectation(int from, int to, int settledTo, List<Integer> nodes, Section keys) {
  private static final Setting<Integer> FROM = Setting.integer("from", 0, SimTable.MAX_FRAMES);
  private static final Setting<Integer> TO = Setting.integer("to", 1, SimTable.MAX_FRAMES);
  private static final Setting<Integer> SETTLED_WITHIN =
      Setting.integer("settled_within", 0, SimTable.MAX_FRAMES);
  public static final Setting<Integer> MAX_COLLISIONS =
      Setting.integer("max_collisions", 0, Integer.MAX_VALUE);
  private static final Setting<Double> MIN_TDM = Setting.number("min_tdm", 0, 1);
  private static final Setting<Double> MIN_DELIVERY = Setting.number("min_delivery", 0, 1);
  private static final Setting<Boolean> LOOP_FREE =
      Setting.bool("loop_free").where(wanted -> wanted, "true");
  private static final Setting<Boolean> AGREED =
      Setting.bool("agreed").where(wanted -> wanted, "true");
  private static final Setting<Boolean> SILENT = Setting.bool("silent");
  private static final Setting<Boolean> ALARM = Setting.bool("alarm");
  private static final Setting<Phase> PHASE =
      Setting.choice("phase", List.of(Phase.values()), Phase::key);

  private static final List<Setting<?>> OF_NODES =
      Stream.concat(Stream.of(SILENT, ALARM, PHASE, LOOP_FREE), FlowExpectation.SETTINGS.stream())
          .toList();
  private static final List<Setting<?>> OF_AGENTS =
      List.of(SETTLED_WITHIN, MIN_TDM, ALARM, PHASE, LOOP_FREE);
  private static final List<Setting<?>> DEMANDS =
      Stream.concat(
              Stream.of(SETTLED_WITHIN, MAX_COLLISIONS, MIN_TDM, MIN_DELIVERY, AGREED),
              OF_NODES.stream())
          .toList();
  static final List<Setting<?>> SETTINGS =
      Stream.concat(Stream.<Setting<?>>of(FROM, TO, EventKeys.NODES), DEMANDS.stream()).toList();

  public static Expectation read(Section table, TrialSpec spec, List<ScenarioEvent> events) {
    SETTINGS.forEach(table::get);
    if (DEMANDS.stream().noneMatch(table::has)) {
      throw table.error("[[expect]] expects nothing. Give it one of " + keysOf(DEMANDS));
    }
    if (table.has(EventKeys.NODES) && OF_NODES.stream().noneMatch(table::has)) {
      throw table.error(EventKeys.NODES, "applies only to " + keysOf(OF_NODES) + ". Remove it");
    }
    if (table.has(MIN_DELIVERY) && !spec.hasTraffic()) {
      throw table.error(
          MIN_DELIVERY,
          "needs something to deliver. In [sim], set traffic = \"saturated\", or add [[traffic]]");
    }
    int from = table.get(FROM).orElse(0);
    int to = table.get(TO).orElse(spec.frames());
    if (to > spec.frames()) {
      throw table.error(TO, "is past the end of the run. Raise [sim] frames from " + spec.frames());
    }
    if (from >= to) {
      throw table.error(FROM, "must be before frame " + to + ", where the stretch ends");
    }
    if (table.has(AGREED)
        && events.stream()
            .noneMatch(
                event -> event.action() == Action.SET || event.action() == Action.CHANGE_KEY)) {
      throw table.error(
          AGREED,
          "needs a change to agree on. Add an event with the action \"set\" or \"change_key\"");
    }
    FlowExpectation.check(table, spec, to - from);
    int nextEvent =
        events.stream()
            .mapToInt(event -> (int) event.frame())
            .filter(frame -> frame > from)
            .min()
            .orElse(to);
    return new Expectation(
        from,
        to,
        table.has(TO) ? to : Math.min(to, nextEvent),
        EventKeys.nodes(table, EventKeys.NODES, spec.nodes()),
        table);
  }

  private static String keysOf(List<Setting<?>> settings) {
    return settings.stream().map(Setting::key).collect(Collectors.joining(", "));
  }

  /** Returns whether this asks something of that very node in that frame. */
  public boolean watches(int node, long frame) {
    return frame >= from
        && frame < to
        && nodes.contains(node)
        && OF_NODES.stream().anyMatch(keys::has);
  }

  /** Returns the stretch as the end of a sentence. */
  String describe() {
    return " in frames " + from + " to " + (to - 1);
  }

  /** Begins to watch a testbed, and returns the steps that judge it. */
  List<Step> steps(Testbed bed, TrialSpec spec) {
    List<Setting<?>> unmade =
        spec.hasSchedule() ? List.of() : OF_AGENTS.stream().filter(keys::has).toList();
    if (unmade.isEmpty()) {
      return steps(bed);
    }
    // One file is to serve all rules, so a baseline is judged by the rest, and that is said.
    Section rest = keys;
    for (Setting<?> key : unmade) {
      rest = rest.replacing(key, Map.of());
    }
    List<Step> steps =
        new ArrayList<>(new Expectation(from, to, settledTo, nodes, rest).steps(bed));
    String why = "not judged, since " + spec.ruleKey() + " keeps no schedule";
    steps.add(
        new Step(to, () -> dated(List.of(new Check(true, keysOf(unmade) + describe(), why)))));
    return steps;
  }

  private List<Step> steps(Testbed bed) {
    Tally tally = bed.tally(from, to);
    Tally settling = bed.tally(from, settledTo);
    List<Step> steps = new ArrayList<>();
    steps.add(new Step(to, () -> judge(tally, settling, bed::report)));
    steps.addAll(FlowExpectation.steps(this, bed));
    if (keys.has(AGREED)) {
      steps.add(new Step(to, () -> List.of(agreed(bed.desk().orElseThrow().camps()))));
    }
    if (keys.has(LOOP_FREE)) {
      steps.addAll(LoopWatch.steps(this, bed::report));
    }
    return steps.stream()
        .map(step -> new Step(step.frame(), () -> dated(step.action().get())))
        .toList();
  }

  private List<Check> dated(List<Check> checks) {
    return checks.stream().map(check -> check.with("from_frame", from)).toList();
  }

  private Check agreed(Map<String, List<Integer>> camps) {
    return new Check(
        camps.size() == 1
            && camps.keySet().stream().noneMatch(camp -> camp.contains(SimDesk.UNDECIDED)),
        "one set of settings and keys at frame " + to,
        camps.entrySet().stream()
            .map(camp -> camp.getValue().size() + " nodes with " + camp.getKey())
            .collect(Collectors.joining("; ")));
  }

  /** Judges the stretch at its end. The tallies end at {@code to} and at {@code settledTo}. */
  private List<Check> judge(Tally tally, Tally settling, IntFunction<NodeReport> reports) {
    String stretch = describe();
    List<Check> checks = new ArrayList<>();
    keys.get(SETTLED_WITHIN).ifPresent(frames -> checks.add(settled(frames, settling)));
    keys.get(MAX_COLLISIONS)
        .ifPresent(
            most ->
                checks.add(
                    new Check(
                            tally.collisions() <= most,
                            "at most " + most + " collisions" + stretch,
                            String.valueOf(tally.collisions()))
                        .with("max_collisions", most)
                        .with("collisions", tally.collisions())));
    double share = (double) tally.tdmFrames() / (double) tally.frames();
    keys.get(MIN_TDM)
        .ifPresent(
            least ->
                checks.add(
                    new Check(
                            share >= least,
                            "TDM at least " + percent(least) + " of the time" + stretch,
                            percent(share))
                        .with("min_tdm_share", least)
                        .with("tdm_share", share)));
    keys.get(MIN_DELIVERY)
        .ifPresent(
            least ->
                checks.add(
                    new Check(
                            tally.deliveredShare() >= least,
                            "at least " + percent(least) + " of messages delivered" + stretch,
                            percent(tally.deliveredShare()))
                        .with("min_delivered_share", least)
                        .with("delivered_share", tally.deliveredShare())));
    for (int node : nodes) {
      keys.get(SILENT)
          .ifPresent(
              silent ->
                  checks.add(
                      new Check(
                          silent != tally.hasSent(node),
                          "node " + node + (silent ? " silent" : " on the air") + stretch,
                          tally.hasSent(node) ? "it sent" : "it sent nothing")));
      if (keys.has(ALARM) || keys.has(PHASE)) {
        checks.addAll(judge(node, reports.apply(node)));
      }
    }
    return checks;
  }

  private List<Check> judge(int node, NodeReport report) {
    String subject = "node " + node + " at frame " + to;
    String alarm = report.alarm();
    List<Check> checks = new ArrayList<>();
    keys.get(ALARM)
        .ifPresent(
            wanted ->
                checks.add(
                    new Check(
                        wanted == (alarm != null),
                        subject + (wanted ? " has an alarm" : " has no alarm"),
                        alarm == null ? "none" : alarm)));
    keys.get(PHASE)
        .ifPresent(
            wanted ->
                checks.add(
                    new Check(
                        wanted == report.phase(),
                        subject + " is " + wanted.key(),
                        report.phase().key())));
    return checks;
  }

  private Check settled(int frames, Tally tally) {
    String expected = "settled within " + frames + " frames of frame " + from;
    if (tally.settledFrame().isEmpty()) {
      return new Check(false, expected, "not settled at frame " + settledTo)
          .with("max_took_frames", frames);
    }
    long took = tally.settledFrame().getAsLong() - from;
    return new Check(took <= frames, expected, "took " + took)
        .with("max_took_frames", frames)
        .with("took_frames", took);
  }

  private static String percent(double share) {
    // Rounded down, so that a share that falls short never reads like the one asked for.
    return BigDecimal.valueOf(share)
            .movePointRight(2)
            .setScale(3, RoundingMode.DOWN)
            .stripTrailingZeros()
            .toPlainString()
        + " %";
  }
}
