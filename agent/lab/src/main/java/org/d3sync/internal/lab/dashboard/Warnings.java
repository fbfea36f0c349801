package org.d3sync.internal.lab.dashboard;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.d3sync.internal.config.region.BandRules;
import org.d3sync.internal.lab.remote.NameOrder;
import org.d3sync.internal.node.MeshState;

/** Finds what a user should know of a ring or a mesh, though it may settle all the same. */
final class Warnings {
  private Warnings() {}

  /** Leaves out the nodes that the sheet has named already. */
  static Findings find(Snapshot network, Assessment.Sheet sheet) {
    Findings warnings = new Findings();
    RollCall roll = network.roll();
    Predicate<String> isNew = name -> !sheet.faults().names(name) && !sheet.notices().names(name);
    warnings.add(
        "unreported",
        network.names(
            node ->
                roll.of(node) == Presence.UNREPORTED
                    && !node.isRelayed()
                    && isNew.test(node.name())),
        "is heard on the air, but does not report to this broker.",
        "are heard on the air, but do not report to this broker.");
    String cure =
        network.gateways().isEmpty() ? " Set mqtt.gateway = true on a node with a broker." : "";
    warnings.add(
        "unreported",
        network.strangers().stream()
            .map(roll::label)
            .filter(id -> !sheet.delays().names(id))
            .toList(),
        "is heard on the air, but does not report." + cure,
        "are heard on the air, but do not report." + cure);
    warnings.add(
        "offline",
        network.names(
            node ->
                (roll.of(node).isGone() || (roll.of(node) == Presence.MISSED && !node.isOnline()))
                    && isNew.test(node.name())),
        "is offline.",
        "are offline.");
    warnings.add(
        "paused",
        network.reporting(each -> each.state().isPaused() && isNew.test(each.name())),
        "is paused.",
        "are paused.");
    warnings.add(
        "injected_loss",
        network.reporting(each -> each.state().injectedLossRatio() > 0),
        "drops packets on purpose. Restore ends that.",
        "drop packets on purpose. Restore ends that.");
    warnings.add(
        "modified",
        network.reporting(each -> each.node().info().modified()),
        "runs with changed settings, not its node file's. Restore ends that.",
        "run with changed settings, not their node files'. Restore ends that.");
    warnings.add(
        "no_position",
        network.names(node -> node.isInMesh() && node.lacksPosition()),
        "has no position, so the map places it by its links. Add its name to the file of --positions.",
        "have no positions, so the map places them by their links. Add their names to the file of --positions.");
    warnOfTheFrame(network, warnings);
    warnOfChannels(network, warnings);
    for (Report report : network.reports()) {
      String alarm = report.state().alarm();
      // Such an alarm would send the reader to a healthy node's antenna.
      boolean isEffect =
          sheet.faults().affects(report.name())
              || (report.node().isLonely() && !report.node().links().isEmpty());
      if (alarm != null && !isEffect && isNew.test(report.name()) && !report.state().isPaused()) {
        warnings.add("alarm", report.name(), "reports: " + alarm + ".");
      }
    }
    MeshGraph graph = network.graph();
    if (graph != null && sheet.faults().isEmpty() && sheet.delays().isEmpty()) {
      warnOfSoleRelays(network, graph, warnings);
    }
    return warnings;
  }

  private static void warnOfSoleRelays(Snapshot network, MeshGraph graph, Findings warnings) {
    warnings.add(
        "sole_relay",
        graph.parts().stream()
            .limit(1)
            .flatMap(part -> graph.soleRelays(part).stream())
            .map(network.roll()::label)
            .sorted(NameOrder::compare)
            .toList(),
        "is the only way between two parts of the network. Its loss would split it.",
        "are each the only way between two parts of the network. The loss of one would split it.");
  }

  private static void warnOfChannels(Snapshot network, Findings warnings) {
    Map<Long, List<String>> sufferers = new TreeMap<>();
    for (Report report : network.firing()) {
      MeshState mesh = report.state().mesh();
      List<MeshState.Channel> channels = mesh == null ? null : mesh.channels();
      Objects.requireNonNullElse(channels, List.<MeshState.Channel>of()).stream()
          .filter(MeshState.Channel::bad)
          .forEach(
              bad ->
                  sufferers
                      .computeIfAbsent(bad.frequencyHz(), hz -> new ArrayList<>())
                      .add(report.name()));
    }
    sufferers.forEach(
        (frequencyHz, names) -> {
          String rest =
              " over half of the beacons at %s MHz. Look for interference there, or take that channel out of radio.hop."
                  .formatted(BandRules.megahertz(frequencyHz));
          warnings.add("bad_channel", names, "loses" + rest, "lose" + rest);
        });
  }

  private static void warnOfTheFrame(Snapshot network, Findings warnings) {
    Views.Settings settings = network.settings();
    if (settings != null
        && network.graph() == null
        && settings.slots() < network.participants().size()) {
      String fact =
          "%s slots are too few for %s nodes"
              .formatted(settings.slots(), network.participants().size());
      warnings.add(
          Finding.of("too_few_slots", List.of(), fact, fact + ". Give the frame more slots."));
    }
    long framesPerState =
        network.firing().stream()
            .filter(each -> each.state().relayed() == null)
            .mapToLong(each -> each.node().framesPerState())
            .max()
            .orElse(1);
    if (framesPerState > 1) {
      String fact = "Nodes report only one frame in " + framesPerState;
      String rest =
          ", so the chart and the export are that coarse. Lower state_interval under [mqtt].";
      warnings.add(Finding.of("thinned", List.of(), fact, fact + rest));
    }
  }
}
