package org.d3sync.internal.lab.dashboard;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.d3sync.internal.lab.remote.NameOrder;
import org.d3sync.internal.mac.Phase;
import org.d3sync.internal.schema.State;

/** Names what keeps data from flowing, with the healthy nodes that suffer from it. */
final class Blockages {
  private final Snapshot network;
  private final RollCall roll;
  private final Assessment.Sheet sheet;

  /** The nodes that each blocker holds up. A blocker is taken out once it has been named. */
  private final Map<Blocker, List<String>> victims = new LinkedHashMap<>();

  private final Set<String> explained = new HashSet<>();

  Blockages(Snapshot network, Assessment.Sheet sheet) {
    this.network = network;
    this.sheet = sheet;
    roll = network.roll();
  }

  /** Returns the nodes that want a way, and that no fault names as its cause or its victim. */
  List<TrackedNode> judge(Findings nodeFaults) {
    for (TrackedNode node :
        network.nodes(node -> wantsWay(node) && !nodeFaults.names(node.name()))) {
      Blocker blocker = network.ways().blockerOf(node);
      if (blocker != null && !blocker.equals(new Blocker.Node(node))) {
        victims.computeIfAbsent(blocker, same -> new ArrayList<>()).add(node.name());
      }
    }
    nodeFaults.stream().forEach(fault -> sheet.faults().add(fault.affecting(claim(fault))));
    judgeAbsentNodes();
    judgeBrokenLinks();
    return network.nodes(
        node ->
            wantsWay(node)
                && !explained.contains(node.name())
                && !sheet.faults().names(node.name()));
  }

  private boolean wantsWay(TrackedNode node) {
    State state = node.lastState();
    Presence presence = roll.of(node);
    return state != null
        && state.fires()
        && !presence.isGone()
        && presence != Presence.AWAITED
        && presence != Presence.MISSED;
  }

  /** Returns those that a faulty node holds up, itself or by the loss of its links. */
  private List<String> claim(Finding fault) {
    return claim(
        victims.keySet().stream()
            .filter(
                blocker ->
                    (blocker instanceof Blocker.Node one
                            && fault.nodes().contains(one.node().name()))
                        || (blocker instanceof Blocker.Link cut
                            && (fault.nodes().contains(roll.label(cut.link().a()))
                                || fault.nodes().contains(roll.label(cut.link().b())))))
            .toList());
  }

  private List<String> claim(List<Blocker> blockers) {
    List<String> names = new ArrayList<>();
    blockers.stream().map(victims::remove).filter(Objects::nonNull).forEach(names::addAll);
    names.sort(NameOrder::compare);
    explained.addAll(names);
    return names;
  }

  private List<String> claim(TrackedNode node) {
    return claim(List.of(new Blocker.Node(node)));
  }

  private void judgeAbsentNodes() {
    List<TrackedNode> down =
        network.nodes(node -> roll.of(node) == Presence.DOWN && node.lastState() != null).stream()
            .sorted(Comparator.comparingLong(roll::lastSignFrame).reversed())
            .toList();
    if (isBlackout(down)) {
      explained.addAll(network.participants());
      victims.clear();
      sheet.faults().add(blackout(down));
      return;
    }
    for (TrackedNode node : down) {
      Finding finding = downfall(node).affecting(claim(node));
      if (!finding.affected().isEmpty()) {
        sheet.faults().add(finding);
      } else if (network.graph() != null) {
        sheet.notices().add(finding);
      }
    }
    for (TrackedNode node : roll.nodes()) {
      if (victims.containsKey(new Blocker.Node(node))) {
        judgeIdleBlocker(node);
      }
    }
  }

  /**
   * Returns whether several nodes with connections of their own were seen to go, and none stays.
   */
  private boolean isBlackout(List<TrackedNode> down) {
    return network.reports().isEmpty()
        && down.stream().filter(node -> !node.isRelayed() && node.networkFrame() >= 0).count() > 1;
  }

  private Finding blackout(List<TrackedNode> down) {
    return Finding.of(
            "offline",
            network.names(down::contains),
            "No node reports",
            "No node reports any more, though the broker answers. Check the nodes' power, and the network between them and the broker.")
        .since(roll.lastSignFrame(down.get(0)) + 1);
  }

  private Finding downfall(TrackedNode node) {
    long sinceFrame = roll.lastSignFrame(node) + 1;
    String since = sinceFrame < 0 ? "" : " since frame " + sinceFrame;
    String subject = titleOf(node);
    String headline = subject + (node.isRelayed() ? " is down or out of range" : " is down");
    String evidence =
        roll.isMissed(node)
            ? ". Its neighbours have not heard it" + since + ". Check its power and its radio."
            : ", or has lost its way to the broker: it has not reported"
                + since
                + ". Check its power and its network.";
    return Finding.of("offline", List.of(node.name()), headline, headline + evidence)
        .since(sinceFrame);
  }

  private String titleOf(TrackedNode node) {
    return (network.gateways().contains(node) ? "gateway " : "") + node.name();
  }

  /** Names a node that others need, and that is neither down nor at fault. */
  private void judgeIdleBlocker(TrackedNode node) {
    State state = Objects.requireNonNull(node.lastState());
    Presence presence = roll.of(node);
    String kind = "offline";
    String words;
    String cure;
    if (presence == Presence.STOPPED || state.is(Phase.STOPPED)) {
      words = " was stopped";
      cure = ". Start it again.";
    } else if (presence == Presence.REPORTING && state.isPaused()) {
      kind = "paused";
      words = " is paused";
      cure = ". Resume it.";
    } else if (presence == Presence.UNREPORTED) {
      words = " has lost the broker";
      cure = ", though it is on the air. Check its network and its log.";
    } else {
      return;
    }
    String headline = titleOf(node) + words;
    sheet
        .faults()
        .add(
            Finding.of(kind, List.of(node.name()), headline, headline + cure)
                .since(node.networkFrame() < 0 ? FrameClock.NEVER : node.networkFrame())
                .affecting(claim(node)));
  }

  /** Several links may have broken between two parts. The last of them stands for all. */
  private void judgeBrokenLinks() {
    MeshGraph graph = network.graph();
    for (Set<Integer> part :
        graph == null || victims.isEmpty() ? List.<Set<Integer>>of() : graph.parts()) {
      List<MeshGraph.Link> cuts =
          part.stream()
              .map(roll::withId)
              .filter(Objects::nonNull)
              .map(network.ways()::blockerOf)
              .filter(victims::containsKey)
              .<MeshGraph.Link>mapMulti(
                  (blocker, found) -> {
                    if (blocker instanceof Blocker.Link cut && cut.link().lost()) {
                      found.accept(cut.link());
                    }
                  })
              .sorted(Comparator.comparingLong(MeshGraph.Link::heardFrame).reversed())
              .toList();
      if (!cuts.isEmpty()) {
        List<String> affected = claim(cuts.stream().<Blocker>map(Blocker.Link::new).toList());
        sheet.faults().add(split(cuts.get(0)).affecting(affected));
      }
    }
  }

  private Finding split(MeshGraph.Link last) {
    String ends = roll.label(last.a()) + " and " + roll.label(last.b());
    return Finding.of(
            "cut_off",
            List.of(),
            "the mesh is split between " + ends,
            "The mesh is split: the link between "
                + ends
                + " was the last to join its parts. Look for what has come between them, or add a node there.")
        .since(last.heardFrame() + 1);
  }
}
