package org.d3sync.internal.lab.dashboard;

import java.util.List;
import org.d3sync.internal.mac.Phase;

/** Says whether a mesh's windows have come to rest. */
final class MeshSchedule {
  private MeshSchedule() {}

  static void judge(Snapshot network, Assessment.Sheet sheet) {
    RollCall roll = network.roll();
    Findings delays = sheet.delays();
    for (TrackedNode node :
        network.nodes(node -> roll.of(node) == Presence.REPORTING && node.isRestarting())) {
      String words = "has restarted. If nobody meant it to, check its supply and its log.";
      sheet
          .notices()
          .add(
              Finding.about("restarted", List.of(node.name()), words, words)
                  .since(node.restartFrame()));
    }
    RingSchedule.findJoining(network, sheet);
    delays.add(
        "leaving",
        network.names(
            node ->
                !network.participants().contains(node.name())
                    && roll.of(node) != Presence.UNREPORTED
                    && network.keepsWindowOf(node)),
        "has left, and the others still keep its slots.",
        "have left, and the others still keep their slots.");
    delays.add(
        "moving",
        network.reporting(each -> each.state().is(Phase.JOINED) && !each.state().settled()),
        "is still moving its window.",
        "are still moving their windows.");
  }
}
