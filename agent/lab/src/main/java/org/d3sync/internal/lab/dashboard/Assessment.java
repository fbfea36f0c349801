package org.d3sync.internal.lab.dashboard;

import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.d3sync.internal.lab.dashboard.Views.Problem;
import org.d3sync.internal.lab.dashboard.Views.Status;
import org.d3sync.internal.mac.Phase;

/** Judges a {@link Snapshot}: whether it is settled, and what is in the way. */
final class Assessment {
  private static final int MAX_PROBLEMS = 20;

  /** Three of a node's longest waits between tries. */
  private static final int JOIN_TIMEOUT_FRAMES = 100;

  private static final List<Phase> FAULTS =
      List.of(Phase.RADIO_FAULT, Phase.MISMATCH, Phase.DUPLICATE_ID, Phase.FULL);

  private final Snapshot network;
  private final Problems faults = new Problems();
  private final Problems delays = new Problems();
  private final Problems warnings = new Problems();

  Assessment(Snapshot network) {
    this.network = network;
    findFaults();
    findDelays();
    Views.Mesh mesh = network.mesh();
    if (mesh == null) {
      findDeafPairs();
    } else {
      judge(mesh);
    }
    Warnings.find(network, culprits(), warnings);
  }

  Snapshot network() {
    return network;
  }

  Status status() {
    if (!faults.isEmpty()) {
      return Status.BLOCKED;
    }
    if (network.participants().size() < 2) {
      return Status.WAITING;
    }
    return delays.isEmpty() ? Status.SETTLED : Status.CONVERGING;
  }

  /** Returns the worst first. */
  List<Problem> obstacles() {
    return status() == Status.WAITING
        ? List.of()
        : Stream.concat(faults.stream(), delays.stream()).limit(MAX_PROBLEMS).toList();
  }

  List<Problem> warnings() {
    return warnings.stream().limit(MAX_PROBLEMS).toList();
  }

  Set<String> culprits() {
    return faults.stream().flatMap(fault -> fault.nodes().stream()).collect(Collectors.toSet());
  }

  private void findFaults() {
    for (Phase phase : FAULTS) {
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
    Views.Settings common = network.settings();
    faults.add(
        "settings",
        network.reporting(
            each -> each.state().fires() && common != null && !each.agreesWith(common)),
        "fires with other settings than the rest. Give all nodes the same [network] table."
            + restoreHint(),
        "fire with other settings than the rest. Give all nodes the same [network] table."
            + restoreHint());
    faults.add(
        "stale",
        network.stale(),
        "is online but has stopped reporting. Check its power, its network and its log.",
        "are online but have stopped reporting. Check their power, network and logs.");
    List<String> deafened = network.reporting(each -> each.state().injectedLossRatio() >= 1);
    faults.add(
        "alone",
        network.hearing().alone().stream().filter(deafened::contains).toList(),
        "hears nobody, since it drops all packets on purpose. Restore ends that.",
        "hear nobody, since they drop all packets on purpose. Restore ends that.");
    faults.add(
        "alone",
        network.hearing().alone().stream().filter(name -> !deafened.contains(name)).toList(),
        "hears nobody. Check its antenna, its supply and its [radio] settings.",
        "hear nobody. Check their antennas, supplies and [radio] settings.");
    faults.add(
        "unheard",
        network.mesh() == null ? network.hearing().unheard() : List.of(),
        "is heard by nobody. Check its antenna, its supply and its power setting.",
        "are heard by nobody. Check their antennas, supplies and power settings.");
    Set<String> explained = culprits();
    String tried = " tried to join for over " + JOIN_TIMEOUT_FRAMES + " frames. Check that ";
    faults.add(
        "unheard",
        network.reporting(
            each ->
                network.participants().size() > 1
                    && explained.isEmpty()
                    && each.node().framesTryingToJoin() > JOIN_TIMEOUT_FRAMES),
        "has" + tried + "the others hear it.",
        "have" + tried + "the others hear them.");
  }

  /** A node that restarts loses what remote control has set, though its file is right. */
  private String restoreHint() {
    return network.reports().stream().anyMatch(each -> each.node().info().modified())
        ? " The settings were changed from here, which a restarted node forgets: Restore returns all nodes to their files."
        : "";
  }

  private void findDelays() {
    Set<String> culprits = culprits();
    Set<String> joined = Set.copyOf(network.reporting(each -> each.state().is(Phase.JOINED)));
    delays.add(
        "joining",
        network.participants().stream()
            .filter(n -> !joined.contains(n) && !culprits.contains(n))
            .toList(),
        "is joining.",
        "are joining.");
    Views.Ring ring = network.ring();
    if (ring == null) {
      return;
    }
    delays.add(
        "leaving",
        network.shareNames(network::hasLeft).stream()
            .filter(name -> !network.participants().contains(name))
            .toList(),
        "has left, and the others still keep its slot.",
        "have left, and the others still keep their slots.");
    delays.add(
        "leaving",
        network.firing().stream().filter(network::hasFallenSilent).map(Report::name).toList(),
        "is no longer heard, and has stopped reporting.",
        "are no longer heard, and have stopped reporting.");
    List<String> unfair = network.shareNames(share -> !share.fair());
    if (!unfair.isEmpty()) {
      String verb = unfair.size() == 1 ? "is" : "are";
      String text = "%s of %s shares %s not fair yet.";
      delays.add(
          new Problem("unfair", unfair, text.formatted(unfair.size(), ring.shares().size(), verb)));
    } else if (faults.isEmpty() && delays.isEmpty()) {
      List<String> doubting =
          network.reporting(each -> each.state().fires() && !each.state().settled());
      if (!doubting.isEmpty() || !(ring.consistent() || agreeOnFairness(ring))) {
        delays.add(new Problem("unfair", doubting, "Not all nodes measure a fair ring yet."));
      }
    }
  }

  /**
   * Under the dithered rule a spare slot keeps wandering round a settled ring, so reports from
   * different moments differ. They must still all be of this ring.
   */
  private boolean agreeOnFairness(Views.Ring ring) {
    return ring.shares().stream().filter(Views.Share::reporting).count() == network.firing().size()
        && network.firing().stream()
            .mapToInt(each -> each.state().gapAfter())
            .allMatch(gap -> gap >= ring.fairLow() && gap <= ring.fairHigh());
  }

  private void judge(Views.Mesh graph) {
    MeshFindings findings = new MeshFindings(graph);
    Set<String> explained = culprits();
    Set<String> joined = Set.copyOf(network.reporting(each -> each.state().is(Phase.JOINED)));
    faults.add(
        "cut_off",
        findings.cutOff().stream()
            .filter(name -> joined.contains(name) && !explained.contains(name))
            .toList(),
        "is cut off from the rest. Check the nodes in between, or add one.",
        "are cut off from the rest. Check the nodes in between, or add one.");
    delays.add(
        "leaving",
        graph.nodes().stream()
            .filter(
                node ->
                    !node.reporting()
                        && node.node() != null
                        && !network.participants().contains(node.node())
                        && network.isMissedByAll(node.id()))
            .map(Views.MeshNode::label)
            .toList(),
        "has left, and the others still keep its slots.",
        "have left, and the others still keep their slots.");
    delays.add(
        "moving",
        network.reporting(each -> joined.contains(each.name()) && !each.state().settled()),
        "is still moving its window.",
        "are still moving their windows.");
    warnings.add(
        "cut_off",
        network.names(node -> !node.isOnline() && node.info().gateway() != null),
        "no longer reaches a gateway: it is off, or cut off.",
        "no longer reach a gateway: they are off, or cut off.");
    warnings.add(
        "overloaded",
        network.reporting(each -> MeshFindings.isOverloaded(each.state())),
        "has more to relay than its window or its airtime carries. Raise its weight, or send less.",
        "have more to relay than their windows or their airtime carry. Raise their weights, or send less.");
    if (delays.isEmpty()) {
      findings.weakLinks().forEach(warnings::add);
      warnings.add(
          "sole_relay",
          findings.soleRelays(),
          "is the only way between two parts of the network. Its loss would split it.",
          "are each the only way between two parts of the network. The loss of one would split it.");
    }
    warnings.add(
        "unreported",
        graph.nodes().stream()
            .filter(node -> node.node() == null)
            .map(Views.MeshNode::label)
            .toList(),
        "is heard on the air, but does not report. Set mqtt.gateway = true on a node with a broker.",
        "are heard on the air, but do not report. Set mqtt.gateway = true on a node with a broker.");
  }

  /** A missing link is a fault while the ring is not fair, and else a risk. */
  private void findDeafPairs() {
    Set<String> explained = culprits();
    Problems list = faults.isEmpty() && delays.isEmpty() ? warnings : faults;
    network.hearing().deafPairs().stream()
        .filter(pair -> !explained.contains(pair.listener()) && !explained.contains(pair.sender()))
        .limit(MAX_PROBLEMS)
        .forEach(
            pair -> {
              List<String> both = List.of(pair.listener(), pair.sender());
              String fact =
                  pair.mutual()
                      ? Names.list(both) + " cannot hear each other"
                      : pair.listener() + " cannot hear " + pair.sender();
              list.add(new Problem("deaf", both, fact + ". Every node must hear every other."));
            });
  }
}
