package org.d3sync.internal.lab.dashboard;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import org.d3sync.internal.mac.Phase;
import org.jspecify.annotations.Nullable;

/**
 * Finds which nodes of a mesh are joined to its heart, and what blocks the others. The heart is the
 * gateways; without any, the part that most nodes send to, or else the largest.
 *
 * <p>Of all the ways that ever led to a node, the one that worked last is taken, and what broke
 * first on that way is the blocker. So an old death is not blamed for a new split.
 */
final class Reach {
  /** A node that has run for fewer frames may not have its links yet. */
  private static final int STARTING_FRAMES = 30;

  private static final long WORKS = Long.MAX_VALUE;

  /** A way to a node, which worked until this frame. */
  private record Label(int id, long untilFrame, @Nullable Blocker blocker) {
    Label through(long frame, Blocker next) {
      return frame < untilFrame ? new Label(id, frame, next) : this;
    }
  }

  private final RollCall roll;
  private final Map<Integer, Label> labels = new HashMap<>();

  Reach(RollCall roll, MeshGraph graph, List<TrackedNode> gateways) {
    this.roll = roll;
    Queue<Label> open =
        new PriorityQueue<>(
            Comparator.comparingLong(Label::untilFrame).reversed().thenComparingInt(Label::id));
    for (TrackedNode gateway : gateways) {
      Label start = new Label(gateway.id(), WORKS, null);
      open.add(
          roll.of(gateway) == Presence.REPORTING
              ? start
              : start.through(gateway.networkFrame(), new Blocker.Node(gateway)));
    }
    if (gateways.isEmpty()) {
      heartOf(graph.parts()).forEach(id -> open.add(new Label(id, WORKS, null)));
    }
    while (!open.isEmpty()) {
      Label label = open.remove();
      if (labels.putIfAbsent(label.id(), label) == null) {
        graph.linksOf(label.id()).stream()
            .filter(link -> !labels.containsKey(link.otherEnd(label.id())))
            .forEach(link -> open.add(extend(label, link)));
      }
    }
  }

  private Set<Integer> heartOf(List<Set<Integer>> parts) {
    Set<Integer> heart = Set.of();
    long mostSenders = -1;
    for (Set<Integer> part : parts) {
      long senders =
          roll.nodes().stream()
              .filter(
                  node ->
                      node.delivery().receivers().stream().anyMatch(to -> part.contains(to.id())))
              .count();
      if (senders > mostSenders) {
        heart = part;
        mostSenders = senders;
      }
    }
    return heart;
  }

  private Label extend(Label from, MeshGraph.Link link) {
    Label next = new Label(link.otherEnd(from.id()), from.untilFrame(), from.blocker());
    boolean endsAreReady = true;
    for (int id : List.of(link.a(), link.b())) {
      TrackedNode end = roll.withId(id);
      if (end != null && (isAbsent(end) || (!link.isUsable() && isStarting(end)))) {
        next =
            next.through(
                Math.min(roll.lastSignFrame(end), link.lost() ? link.heardFrame() : WORKS),
                new Blocker.Node(end));
        endsAreReady = false;
      }
    }
    return link.isUsable() || !endsAreReady
        ? next
        : next.through(link.heardFrame(), new Blocker.Link(link));
  }

  private boolean isAbsent(TrackedNode node) {
    Presence presence = roll.of(node);
    return presence.isGone()
        || presence == Presence.MISSED
        || (presence == Presence.REPORTING
            && !node.is(Phase.JOINED)
            && !(node.is(Phase.JOINING) && node.isLonely()));
  }

  private static boolean isStarting(TrackedNode node) {
    return node.framesAwake() < STARTING_FRAMES;
  }

  /** Returns null for a node that is joined to the heart. */
  @Nullable Blocker blockerOf(int id) {
    Label label = labels.get(id);
    return label == null ? new Blocker.NoLink() : label.blocker();
  }
}
