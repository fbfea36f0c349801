package org.d3sync.internal.lab.dashboard;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.d3sync.internal.lab.dashboard.Views.Problem;
import org.d3sync.internal.lab.dashboard.Views.Status;

/**
 * Judges a {@link Snapshot}, causes before their effects.
 *
 * <ol>
 *   <li>{@link NodeFaults} finds the nodes that are themselves at fault.
 *   <li>{@link Blockages} traces each node that lacks a way, or is out of sight, back to its
 *       blocker. Such a node is named as affected, never as at fault.
 *   <li>{@link Symptoms} judges those that are left, by how long they have suffered.
 *   <li>{@link Traffic} judges the load and the links of the ways that are open.
 *   <li>{@link RingSchedule} or {@link MeshSchedule} says whether the slots have come to rest.
 * </ol>
 */
final class Assessment {
  private static final int MAX_PROBLEMS = 20;

  /** The nodes that these faults name suffer from something that is not known, or do as told. */
  private static final Set<String> BLAMELESS =
      Set.of("cut_off", "no_route", "no_reports", "weak_link", "paused");

  /** A notice that is younger explains why a network converges. */
  private static final int RECENT_FRAMES = 100;

  /**
   * What has been found so far, by weight.
   *
   * @param faults keep data from flowing or the schedule from settling, until somebody acts
   * @param delays should pass by themselves
   * @param notices are faults that the network works around; the headline names the first
   * @param warnings are worth knowing
   */
  record Sheet(Findings faults, Findings delays, Findings notices, Findings warnings) {}

  private final Snapshot network;
  private final Sheet sheet =
      new Sheet(new Findings(), new Findings(), new Findings(), new Findings());

  Assessment(Snapshot network, Onsets onsets) {
    this.network = network;
    onsets.begin(network.frame());
    List<TrackedNode> unexplained = new Blockages(network, sheet).judge(NodeFaults.find(network));
    new Symptoms(network, onsets, sheet).judge(unexplained);
    new Traffic(network, onsets, sheet).judge();
    if (network.graph() == null) {
      RingSchedule.judge(network, sheet);
    } else {
      MeshSchedule.judge(network, sheet);
    }
  }

  Snapshot network() {
    return network;
  }

  Status status() {
    if (!sheet.faults().isEmpty()) {
      return Status.BLOCKED;
    }
    if (network.participants().size() < 2) {
      return Status.WAITING;
    }
    return sheet.delays().isEmpty() ? Status.SETTLED : Status.CONVERGING;
  }

  /** Returns what the headline names. */
  Optional<Finding> cause() {
    return switch (status()) {
      case BLOCKED -> sheet.faults().stream().findFirst();
      case SETTLED -> sheet.notices().stream().findFirst();
      case CONVERGING ->
          sheet.notices().stream()
              .filter(each -> each.sinceFrame() > network.frame() - RECENT_FRAMES)
              .max(Comparator.comparingLong(Finding::sinceFrame));
      case WAITING, UNKNOWN -> Optional.empty();
    };
  }

  /** Returns the faults and the notices. */
  List<Finding> causes() {
    return Stream.concat(sheet.faults().stream(), sheet.notices().stream()).toList();
  }

  /** Returns the worst first. */
  List<Problem> obstacles() {
    return status() == Status.WAITING ? List.of() : problems(sheet.faults(), sheet.delays());
  }

  /** Most of them decide nothing, and so are only looked for when somebody asks. */
  List<Problem> warnings() {
    return problems(sheet.notices(), sheet.warnings(), Warnings.find(network, sheet));
  }

  private static List<Problem> problems(Findings... lists) {
    return Stream.of(lists)
        .flatMap(Findings::stream)
        .limit(MAX_PROBLEMS)
        .map(Finding::view)
        .toList();
  }

  Set<String> culprits() {
    return sheet.faults().stream()
        .filter(fault -> !BLAMELESS.contains(fault.kind()))
        .flatMap(fault -> fault.nodes().stream())
        .collect(Collectors.toSet());
  }
}
