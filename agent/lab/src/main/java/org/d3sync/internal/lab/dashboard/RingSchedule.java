package org.d3sync.internal.lab.dashboard;

import java.util.List;
import org.d3sync.internal.mac.Phase;

/** Says whether a ring's shares are fair, and which of its links are missing. */
final class RingSchedule {
  private static final int MAX_PAIRS = 20;

  private RingSchedule() {}

  static void judge(Snapshot network, Assessment.Sheet sheet) {
    findJoining(network, sheet);
    Views.Ring ring = network.ring();
    if (ring == null) {
      return;
    }
    sheet
        .delays()
        .add(
            "leaving",
            network.shareNames(share -> hasLeft(network, share)),
            "has left, and the others still keep its slot.",
            "have left, and the others still keep their slots.");
    findUnfair(network, ring, sheet);
    findDeafPairs(network, sheet);
  }

  /** Adds those that ought to have a slot and have none yet, in a ring or a mesh. */
  static void findJoining(Snapshot network, Assessment.Sheet sheet) {
    sheet
        .delays()
        .add(
            "joining",
            network.names(
                node ->
                    network.roll().of(node) == Presence.REPORTING
                        && !node.is(Phase.JOINED)
                        && network.participants().contains(node.name())
                        && !sheet.faults().names(node.name())
                        && !sheet.faults().affects(node.name())),
            "is joining.",
            "are joining.");
  }

  /** A node without a report may have lost only its way to the broker, and still fire. */
  static boolean hasLeft(Snapshot network, Views.Share share) {
    TrackedNode node = network.roll().withId(share.id());
    if (share.reporting() || (node != null && network.participants().contains(node.name()))) {
      return false;
    }
    return node == null
        ? !network.roll().isHeard(share.id())
        : network.roll().of(node) != Presence.UNREPORTED;
  }

  private static void findUnfair(Snapshot network, Views.Ring ring, Assessment.Sheet sheet) {
    List<String> unfair = network.shareNames(share -> !share.fair());
    if (!unfair.isEmpty()) {
      String text =
          "%s of %s shares %s not fair yet"
              .formatted(unfair.size(), ring.shares().size(), unfair.size() == 1 ? "is" : "are");
      sheet.delays().add(Finding.of("unfair", unfair, text, text + "."));
    } else if (sheet.faults().isEmpty() && sheet.delays().isEmpty()) {
      List<String> doubting =
          network.reporting(each -> each.state().fires() && !each.state().settled());
      if (!doubting.isEmpty() || !(ring.consistent() || agreeOnFairness(network, ring))) {
        String text = "Not all nodes measure a fair ring yet";
        sheet.delays().add(Finding.of("unfair", doubting, text, text + "."));
      }
    }
  }

  /**
   * Under the dithered rule a spare slot keeps wandering round a settled ring, so reports from
   * different moments differ. They must still all be of this ring.
   */
  private static boolean agreeOnFairness(Snapshot network, Views.Ring ring) {
    return ring.shares().stream().filter(Views.Share::reporting).count() == network.firing().size()
        && network.firing().stream()
            .mapToInt(each -> each.state().gapAfter())
            .allMatch(gap -> gap >= ring.fairLow() && gap <= ring.fairHigh());
  }

  /** A missing link is a fault while the ring is not fair, and else a risk. */
  private static void findDeafPairs(Snapshot network, Assessment.Sheet sheet) {
    Findings faults = sheet.faults();
    Findings list = faults.isEmpty() && sheet.delays().isEmpty() ? sheet.warnings() : faults;
    List<Views.DeafPair> pairs =
        network.hearing().deafPairs().stream()
            .filter(
                pair ->
                    isOwnFault(network, pair.listener(), faults)
                        && isOwnFault(network, pair.sender(), faults))
            .limit(MAX_PAIRS)
            .toList();
    for (Views.DeafPair pair : pairs) {
      List<String> both = List.of(pair.listener(), pair.sender());
      String fact =
          pair.mutual()
              ? Names.list(both) + " cannot hear each other"
              : pair.listener() + " cannot hear " + pair.sender();
      list.add(Finding.of("deaf", both, fact, fact + ". Every node must hear every other."));
    }
  }

  /** Nobody hears a node that is dying or at fault, and that is no fault of the listeners. */
  private static boolean isOwnFault(Snapshot network, String name, Findings faults) {
    return !faults.names(name) && network.roll().of(name) != Presence.MISSED;
  }
}
