package org.d3sync.internal.cli.sim;

import com.google.gson.Gson;
import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.OptionalLong;
import java.util.stream.Collectors;
import org.d3sync.internal.cli.console.Plural;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.lab.network.TrialResult;
import org.d3sync.internal.lab.network.TrialSpec;
import org.d3sync.internal.mac.NetworkSettings;

/** The results of {@code sim}, for people and as JSON. */
public final class SimReport {
  private static final int MAX_LISTED_TRIALS = 20;

  private SimReport() {}

  static JsonObject json(TrialSpec spec, List<TrialResult> results) {
    JsonObject document = new JsonObject();
    document.addProperty("schema", 1);
    document.addProperty("nodes", spec.nodes());
    spec.networkFields()
        .forEach((field, value) -> document.add(field, new Gson().toJsonTree(value)));
    document.addProperty("radio", spec.radio().key());
    document.addProperty("topology", spec.topology().name());
    document.addProperty("frames", spec.frames());
    document.addProperty("loss_ratio", spec.loss());
    document.addProperty("drift_ppm", spec.driftPpm());
    document.addProperty("jitter_ns", spec.jitterNanos());
    document.addProperty("traffic", spec.traffic().key());
    JsonArray trials = new JsonArray();
    results.forEach(result -> trials.add(json(result, spec)));
    document.add("trials", trials);
    return document;
  }

  private static JsonObject json(TrialResult result, TrialSpec spec) {
    JsonObject trial = new JsonObject();
    trial.addProperty("seed", result.seed());
    OptionalLong settled = result.settledFrame();
    trial.addProperty("settled_frame", settled.isPresent() ? settled.getAsLong() : null);
    trial.addProperty("collisions", result.collisions());
    trial.addProperty("spoilt_share", result.spoiltShare());
    trial.addProperty("tdm_frames", spec.hasSchedule() ? result.tdmFrames() : null);
    trial.addProperty("deliveries", result.deliveries());
    trial.addProperty("delivered_share", spec.hasTraffic() ? result.deliveredShare() : null);
    trial.addProperty(
        "settled_ns",
        settled.isPresent() ? settled.getAsLong() * spec.network().frameNanos() : null);
    trial.addProperty("latency_p50_ns", result.latencyP50Nanos());
    trial.addProperty("latency_p99_ns", result.latencyP99Nanos());
    trial.addProperty("busiest_duty_cycle", result.busiestDutyCycle());
    JsonArray gaps = new JsonArray();
    if (spec.hasSchedule()) {
      result.gaps().forEach(gaps::add);
    }
    trial.add("gaps", gaps);
    JsonArray alarms = new JsonArray();
    result
        .alarms()
        .forEach(
            (node, message) -> {
              JsonObject alarm = new JsonObject();
              alarm.addProperty("node", node);
              alarm.addProperty("message", message);
              alarms.add(alarm);
            });
    trial.add("alarms", alarms);
    JsonArray flows = new JsonArray();
    result.flows().forEach(flow -> flows.add(FlowReport.json(flow)));
    trial.add("flows", flows);
    return trial;
  }

  static void print(PrintWriter out, TrialSpec spec, List<TrialResult> results) {
    out.println(heading(spec));
    if (results.size() > 1 && spec.hasTraffic()) {
      out.println(
          "mean of " + results.size() + " trials: " + DeliveryReport.describe(spec, results));
    }
    // Of many trials, only those that need a look are listed.
    results.stream()
        .filter(
            result ->
                results.size() <= MAX_LISTED_TRIALS
                    || (spec.hasSchedule() && result.settledFrame().isEmpty()))
        .limit(MAX_LISTED_TRIALS)
        .forEach(result -> print(out, spec, result));
    if (results.size() > 1 && spec.hasSchedule()) {
      printSettling(out, results);
    }
  }

  private static String heading(TrialSpec spec) {
    NetworkSettings network = spec.network();
    String nodes = Plural.of(spec.nodes(), "node") + " on " + spec.radio().key();
    if (!spec.hasSchedule()) {
      return "%s, %s for %s"
          .formatted(
              nodes, spec.ruleKey(), Durations.rounded(spec.frames() * network.frameNanos()));
    }
    return "%s, %s of %s, alpha %s, %s"
        .formatted(
            nodes,
            Plural.of(network.slots(), "slot"),
            Durations.format(network.slotNanos()),
            network.alpha(),
            Plural.of(spec.frames(), "frame"));
  }

  private static void printSettling(PrintWriter out, List<TrialResult> results) {
    LongSummaryStatistics settled =
        results.stream()
            .flatMapToLong(result -> result.settledFrame().stream())
            .summaryStatistics();
    out.printf(Locale.ROOT, "%d of %d trials settled", settled.getCount(), results.size());
    if (settled.getCount() > 0) {
      out.printf(
          Locale.ROOT,
          ": at frame %.1f on average, %d at the latest",
          settled.getAverage(),
          settled.getMax());
    }
    out.println();
  }

  private static void print(PrintWriter out, TrialSpec spec, TrialResult result) {
    List<String> lines = new ArrayList<>();
    if (spec.hasTraffic()) {
      lines.add(DeliveryReport.describe(spec, List.of(result)));
    }
    lines.add(schedule(spec, result));
    if (!spec.hasTraffic() && spec.radio().band().airtime().isLimited()) {
      lines.add(DeliveryReport.airtime(spec, result.busiestDutyCycle()));
    }
    out.println("seed " + result.seed() + ": " + lines.get(0));
    lines.stream().skip(1).forEach(line -> out.println("  " + line));
    FlowReport.print(out, result.flows());
    result.alarms().forEach((node, alarm) -> out.println("  node " + node + " " + alarm));
  }

  private static String schedule(TrialSpec spec, TrialResult result) {
    String collisions = Plural.of(result.collisions(), "collision");
    OptionalLong settled = result.settledFrame();
    return spec.hasSchedule()
        ? "%s, %s, gaps %s"
            .formatted(
                settled.isPresent() ? "settled at frame " + settled.getAsLong() : "not settled",
                collisions,
                gaps(result.gaps()))
        : collisions;
  }

  /** Writes gaps in order of node, with a dash for a node that has no slot. */
  public static String gaps(List<Integer> gaps) {
    return gaps.stream()
        .map(gap -> gap == 0 ? "-" : gap.toString())
        .collect(Collectors.joining(" "));
  }
}
