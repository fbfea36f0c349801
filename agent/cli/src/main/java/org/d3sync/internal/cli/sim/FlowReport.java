package org.d3sync.internal.cli.sim;

import com.google.gson.JsonObject;
import java.io.PrintWriter;
import java.util.Comparator;
import java.util.List;
import org.d3sync.internal.cli.console.Plural;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.lab.traffic.Flow;
import org.d3sync.internal.lab.traffic.FlowResult;
import org.d3sync.internal.link.NodeId;

/** The results of a scenario's flows, for people and as JSON. */
final class FlowReport {
  private static final int MAX_LISTED = 20;

  private FlowReport() {}

  static JsonObject json(FlowResult result) {
    Flow flow = result.flow();
    JsonObject json = new JsonObject();
    json.addProperty("from", flow.from());
    if (flow.to() == Flow.GATEWAY) {
      json.addProperty("to", NodeId.GATEWAY_WORD);
    } else {
      json.addProperty("to", flow.to() == Flow.EVERYONE ? null : flow.to());
    }
    json.addProperty("port", flow.port());
    json.addProperty("offered", result.offered());
    json.addProperty("delivered", result.delivered());
    json.addProperty("duplicates", result.duplicates());
    json.addProperty("failed", result.failed());
    JsonObject fates = new JsonObject();
    result.fates().forEach(fates::addProperty);
    json.add("fates", fates);
    json.addProperty("latency_p50_ns", result.latencyP50Nanos());
    json.addProperty("latency_p99_ns", result.latencyP99Nanos());
    return json;
  }

  static void print(PrintWriter out, List<FlowResult> results) {
    // Of many flows, those with failures are listed first.
    results.stream()
        .sorted(Comparator.comparing(result -> results.size() > MAX_LISTED && result.failed() == 0))
        .limit(MAX_LISTED)
        .forEach(result -> out.println("  " + describe(result)));
    if (results.size() > MAX_LISTED) {
      out.println(
          "  and " + Plural.of(results.size() - MAX_LISTED, "more flow") + "; --json has all");
    }
  }

  private static String describe(FlowResult result) {
    Long median = result.latencyP50Nanos();
    Long tail = result.latencyP99Nanos();
    return "%s: %d offered, %d delivered"
            .formatted(result.flow().describe(), result.offered(), result.delivered())
        + (median == null || tail == null
            ? ""
            : ", half within "
                + Durations.rounded(median)
                + ", 99 % within "
                + Durations.rounded(tail))
        + (result.offered() == 0 ? "" : "; fates: " + result.describeFates());
  }
}
