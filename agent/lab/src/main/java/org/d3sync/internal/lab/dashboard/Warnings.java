package org.d3sync.internal.lab.dashboard;

import java.util.List;
import java.util.Set;
import org.d3sync.internal.lab.dashboard.Views.Problem;

/** Finds what a user should know of a ring or a mesh, though it may settle all the same. */
final class Warnings {
  private Warnings() {}

  /** Adds them to {@code warnings}, without the alarms of the {@code culprits}. */
  static void find(Snapshot network, Set<String> culprits, Problems warnings) {
    List<String> unreported =
        network.shareNames(share -> !share.reporting() && !network.hasLeft(share)).stream()
            .filter(name -> !network.participants().contains(name))
            .toList();
    warnings.add(
        "unreported",
        unreported,
        "is heard on the air, but does not report to this broker.",
        "are heard on the air, but do not report to this broker.");
    warnings.add(
        "offline",
        network.names(
            node ->
                !node.isOnline()
                    && !unreported.contains(node.name())
                    && (network.mesh() == null || node.info().gateway() == null)),
        "is offline.",
        "are offline.");
    warnings.add(
        "paused", network.reporting(each -> each.state().isPaused()), "is paused.", "are paused.");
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
    warnOfTheFrame(network, warnings);
    for (Report report : network.reports()) {
      String alarm = report.state().alarm();
      if (alarm != null && !culprits.contains(report.name()) && !report.state().isPaused()) {
        warnings.add("alarm", report.name(), "reports: " + alarm + ".");
      }
    }
  }

  private static void warnOfTheFrame(Snapshot network, Problems warnings) {
    Views.Settings settings = network.settings();
    if (settings != null
        && network.mesh() == null
        && settings.slots() < network.participants().size()) {
      String text = "%s slots are too few for %s nodes. Give the frame more slots.";
      warnings.add(
          new Problem(
              "too_few_slots",
              List.of(),
              text.formatted(settings.slots(), network.participants().size())));
    }
    long framesPerState =
        network.firing().stream()
            .filter(each -> each.state().relayed() == null)
            .mapToLong(each -> each.node().framesPerState())
            .max()
            .orElse(1);
    if (framesPerState > 1) {
      String text =
          "Nodes report only one frame in %s, so the chart, the export and the count of frames are that coarse. Lower state_interval under [mqtt].";
      warnings.add(new Problem("thinned", List.of(), text.formatted(framesPerState)));
    }
  }
}
