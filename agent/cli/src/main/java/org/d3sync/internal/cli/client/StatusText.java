package org.d3sync.internal.cli.client;

import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.d3sync.internal.cli.console.Plural;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.node.DeliveryState;
import org.d3sync.internal.schema.State;

/** Writes a state document for people. */
final class StatusText {
  private static final String NEIGHBOUR_ROW = "  %9s %12s %6s %14s %9s%n";

  private StatusText() {}

  static void print(PrintWriter out, State state) {
    row(out, "Node", "%s (ID %s)".formatted(state.node(), state.id()));
    row(
        out,
        "Network",
        "%s, %s slots of %s"
            .formatted(state.network(), state.slots(), Durations.format(state.slotNs())));
    if (state.keyFingerprints() != null) {
      row(out, "Keys", String.join(", ", state.keyFingerprints()) + " (it sends with the first)");
    }
    if (state.changed() != null) {
      row(out, "Changed", state.changed() + " (for the whole network, over the node file)");
    }
    Optional<Phase> phase = state.knownPhase();
    row(out, "Phase", state.phase() + phase.map(p -> " (" + p.meaning() + ")").orElse(""));
    row(out, "Frame", String.valueOf(state.frame()));
    row(out, "Settled", state.settled() ? "yes" : "no");
    if (state.alarm() != null) {
      row(out, "Alarm", state.alarm());
    }
    if (state.injectedLossRatio() > 0) {
      long percent = Math.round(100 * state.injectedLossRatio());
      row(out, "Loss", "drops " + percent + " % of the packets it receives, by remote control");
    }
    if (phase.map(Phase::fires).orElse(true)) {
      row(
          out,
          "Gaps",
          "%s %s before its firing, %s after"
              .formatted(
                  state.gapBefore(), state.gapBefore() == 1 ? "slot" : "slots", state.gapAfter()));
      row(
          out,
          "Timing",
          "edge error %s, lateness %s"
              .formatted(
                  Durations.format(state.edgeErrorNs()), Durations.format(state.latenessNs())));
    }
    State.Airtime airtime = state.airtime();
    Long limit = airtime.limitPerHourNs();
    row(
        out,
        "Airtime",
        Durations.format(airtime.lastHourNs())
            + " in the last hour"
            + (limit != null ? ", of " + Durations.format(limit) + " allowed" : ""));
    DeliveryState delivery = state.delivery();
    if (delivery != null) {
      row(out, "Store", store(delivery));
    }
    printNeighbours(out, state.neighbours());
    MeshText.print(out, state);
    printCounters(out, state.counters());
  }

  private static String store(DeliveryState delivery) {
    String oldest =
        delivery.kept() == 0
            ? ""
            : " (the oldest for " + Durations.rounded(delivery.keptAgeNs()) + ")";
    return "%s received and not yet taken, %s kept for sending%s"
        .formatted(Plural.of(delivery.stored(), "message"), delivery.kept(), oldest);
  }

  /** Says what keeps an unsettled node from settling. */
  static String obstacle(State state) {
    if (state.alarm() != null) {
      return state.alarm();
    }
    Optional<Phase> silent = state.knownPhase().filter(phase -> !phase.fires());
    if (silent.isPresent()) {
      return state.node() + " " + silent.get().meaning();
    }
    return state.neighbours().isEmpty()
        ? "the node hears no other, and one alone never counts as settled"
        : "the gaps are not fair yet. Wait longer";
  }

  private static void printNeighbours(PrintWriter out, List<State.Neighbour> neighbours) {
    row(out, "Neighbours", neighbours.isEmpty() ? "none" : neighbours.size() + ", in firing order");
    if (!neighbours.isEmpty()) {
      out.printf(NEIGHBOUR_ROW, "ID", "slots after", "loss", "silent frames", "RSSI");
    }
    for (State.Neighbour neighbour : neighbours) {
      out.printf(
          NEIGHBOUR_ROW,
          neighbour.id(),
          neighbour.offsetSlots(),
          Math.round(100 * neighbour.lossRatio()) + " %",
          neighbour.silentFrames(),
          neighbour.rssiDbm() == null ? "-" : neighbour.rssiDbm() + " dBm");
    }
  }

  private static void printCounters(PrintWriter out, Map<String, Long> counters) {
    List<String> counted =
        counters.keySet().stream().filter(key -> counters.getOrDefault(key, 0L) != 0).toList();
    row(out, "Counters", counted.isEmpty() ? "all zero" : "those above zero");
    counted.forEach(key -> out.printf("  %-20s %12s%n", key, counters.get(key)));
  }

  static void row(PrintWriter out, String label, String value) {
    out.printf("%-11s %s%n", label, value);
  }
}
