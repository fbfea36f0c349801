package org.d3sync.internal.cli.client;

import java.io.PrintWriter;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import org.d3sync.internal.cli.console.Plural;
import org.d3sync.internal.config.region.BandRules;
import org.d3sync.internal.node.MeshState;
import org.d3sync.internal.node.RouteState;
import org.d3sync.internal.schema.State;

/** Writes a state's two-hop table and routes for people. */
final class MeshText {
  private static final String CONFLICT_ROW = "  %9s %5s %9s %7s %6s %6s%n";
  private static final String ROUTE_ROW = "  %9s %9s %14s  %s%n";

  private MeshText() {}

  static void print(PrintWriter out, State state) {
    MeshState mesh = state.mesh();
    if (mesh != null) {
      StatusText.row(
          out,
          "Window",
          "%s from cell %d, weight %d"
              .formatted(Plural.of(mesh.windowSlots(), "cell"), mesh.position(), mesh.weight()));
      if (mesh.channels() != null) {
        printChannels(out, mesh.channels());
      }
      StatusText.row(out, "Two hops", Plural.of(mesh.conflicts().size(), "node"));
      if (!mesh.conflicts().isEmpty()) {
        out.printf(CONFLICT_ROW, "ID", "hops", "position", "weight", "in", "out");
      }
      mesh.conflicts().stream()
          .sorted(Comparator.comparingInt(MeshState.Conflict::position))
          .forEach(
              other ->
                  out.printf(
                      CONFLICT_ROW,
                      other.id(),
                      other.hops(),
                      other.position(),
                      other.weight(),
                      percent(other.inRatio()),
                      percent(other.outRatio())));
    }
    List<RouteState> routes = Objects.requireNonNullElse(state.routes(), List.of());
    if (mesh != null || !routes.isEmpty()) {
      StatusText.row(
          out,
          "Routes",
          routes.isEmpty() ? "none; they are found when needed" : String.valueOf(routes.size()));
    }
    if (!routes.isEmpty()) {
      out.printf(ROUTE_ROW, "to", "via", "transmissions", "");
    }
    routes.forEach(
        route ->
            out.printf(
                ROUTE_ROW,
                route.id(),
                route.via(),
                String.format(Locale.ROOT, "%.1f", route.transmissions()),
                route.gateway() ? "gateway" : ""));
  }

  private static void printChannels(PrintWriter out, List<MeshState.Channel> channels) {
    StatusText.row(
        out,
        "Channels",
        channels.stream()
            .map(channel -> megahertz(channel) + " (" + channel.beaconsHeard() + ")")
            .collect(Collectors.joining(", ", "beacons heard on ", "")));
    channels.stream()
        .filter(MeshState.Channel::bad)
        .forEach(
            channel ->
                StatusText.row(
                    out,
                    "Bad channel",
                    megahertz(channel)
                        + " carries under half as many beacons as the others. Replace it in hop on every node"));
  }

  private static String megahertz(MeshState.Channel channel) {
    return BandRules.megahertz(channel.frequencyHz()) + " MHz";
  }

  private static String percent(double share) {
    return share == 0 ? "-" : Math.round(100 * share) + " %";
  }
}
