package org.d3sync.internal.lab.dashboard;

import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.d3sync.internal.mac.Phase;

/** Finds the faults that a node's own word, or the word of all others, lays at its door. */
final class NodeFaults {
  /** Three of a node's longest waits between tries. */
  private static final int JOIN_TIMEOUT_FRAMES = 100;

  private static final List<Phase> SILENT =
      List.of(Phase.RADIO_FAULT, Phase.MISMATCH, Phase.DUPLICATE_ID, Phase.FULL);

  private final Snapshot network;
  private final Findings faults = new Findings();

  private NodeFaults(Snapshot network) {
    this.network = network;
  }

  /** Returns the worst first. Nodes that are down are left to {@link Blockages}. */
  static Findings find(Snapshot network) {
    NodeFaults search = new NodeFaults(network);
    search.findSilent();
    search.findOtherSettings();
    search.findStale();
    search.findAlone();
    search.findUnheard();
    return search.faults;
  }

  private void findSilent() {
    for (Phase phase : SILENT) {
      for (Report report : network.reports()) {
        if (report.state().is(phase)) {
          String alarm = Objects.requireNonNullElse(report.state().alarm(), phase.meaning());
          String cause = alarm.replaceFirst("^silent: ", "");
          faults.add(
              phase.key(),
              report.name(),
              "is silent: " + cause + "." + (phase == Phase.MISMATCH ? restoreHint() : ""));
        }
      }
    }
  }

  private void findOtherSettings() {
    Views.Settings common = network.settings();
    String cure = " Give all nodes the same [network] table." + restoreHint();
    faults.add(
        "settings",
        network.reporting(
            each -> each.state().fires() && common != null && !each.agreesWith(common)),
        "fires with other settings than the rest." + cure,
        "fire with other settings than the rest." + cure);
  }

  /** A node may have missed what remote control has set, though its file is right. */
  private String restoreHint() {
    return network.reports().stream().anyMatch(each -> each.node().info().modified())
        ? " The settings were changed by remote control, and this node lacks the change: Apply gives it to all, and Restore returns all to their files."
        : "";
  }

  private void findStale() {
    faults.add(
        "stale",
        network.names(
            node ->
                network.roll().of(node) == Presence.UNREPORTED
                    && node.isOnline()
                    && !node.isRelayed()),
        "has stopped reporting, though it is online and on the air. Check its network and its log.",
        "have stopped reporting, though they are online and on the air. Check their network and logs.");
  }

  private void findAlone() {
    List<String> alone =
        network.graph() == null
            ? network.hearing().alone()
            : network.reporting(this::isAloneInMesh);
    List<String> deafened = network.reporting(each -> each.state().injectedLossRatio() >= 1);
    faults.add(
        "alone",
        alone.stream().filter(deafened::contains).toList(),
        "hears nobody, since it drops all packets on purpose. Restore ends that.",
        "hear nobody, since they drop all packets on purpose. Restore ends that.");
    faults.add(
        "alone",
        alone.stream().filter(Predicate.not(deafened::contains)).toList(),
        "hears nobody. Check its antenna, its supply and its [radio] settings.",
        "hear nobody. Check their antennas, supplies and [radio] settings.");
  }

  /**
   * In a mesh, a node whose neighbours are gone hears nobody through no fault of its own. With one
   * neighbour left, either end of the link may be at fault.
   */
  private boolean isAloneInMesh(Report report) {
    if (!report.node().isLonely() || network.participants().size() < 2) {
      return false;
    }
    RollCall roll = network.roll();
    long there =
        report.node().links().keySet().stream()
            .map(roll::withId)
            .filter(other -> other == null || network.participants().contains(other.name()))
            .count();
    boolean neverHeard =
        report.node().links().isEmpty()
            && !(network.ways().blockerOf(report.node()) instanceof Blocker.Node);
    return there >= 2 || neverHeard || report.state().injectedLossRatio() >= 1;
  }

  private void findUnheard() {
    faults.add(
        "unheard",
        network.hearing().unheard(),
        "is heard by nobody. Check its antenna, its supply and its power setting.",
        "are heard by nobody. Check their antennas, supplies and power settings.");
    if (faults.isEmpty() && network.participants().size() > 1) {
      String tried = " tried to join for over " + JOIN_TIMEOUT_FRAMES + " frames. Check that ";
      faults.add(
          "unheard",
          network.reporting(
              each ->
                  each.node().framesTryingToJoin() > JOIN_TIMEOUT_FRAMES
                      && (network.graph() == null || !each.state().neighbours().isEmpty())),
          "has" + tried + "the others hear it.",
          "have" + tried + "the others hear them.");
    }
  }
}
