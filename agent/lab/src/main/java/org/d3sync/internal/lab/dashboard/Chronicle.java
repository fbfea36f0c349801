package org.d3sync.internal.lab.dashboard;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns what changes from one assessment to the next into events: causes, and ways. */
final class Chronicle {
  /** The kind of event for each kind of cause. The nodes report the other causes themselves. */
  private static final Map<String, String> KINDS =
      Map.of(
          "offline", "down", "cut_off", "split", "weak_link", "weak_link", "overloaded", "backlog");

  /** A hop that has been silent for so long is the one that broke. */
  private static final int BROKEN_FRAMES = 5;

  /** A sender that gets no answers gives up a hop sooner. So this will do if nothing else broke. */
  private static final int SUSPECT_FRAMES = 2;

  /** A node's last open way, and when it was lost, or {@link FrameClock#NEVER}. */
  private record Past(Way open, long lostFrame) {}

  private final EventList events;
  private final Map<String, Past> pasts = new HashMap<>();
  private Set<String> headlines = Set.of();
  private long mendedFrame = FrameClock.NEVER;

  Chronicle(EventList events) {
    this.events = events;
  }

  /** Returns the last frame in which a node found a way that it had lost. */
  long mendedFrame() {
    return mendedFrame;
  }

  void follow(Assessment now) {
    Snapshot network = now.network();
    Set<String> present = new HashSet<>();
    for (Finding cause : now.causes()) {
      String kind = KINDS.get(cause.kind());
      if (kind != null && present.add(cause.headline()) && !headlines.contains(cause.headline())) {
        long frame = cause.sinceFrame() < 0 ? network.frame() : cause.sinceFrame();
        String node = cause.nodes().size() == 1 ? cause.nodes().get(0) : EventList.NO_NODE;
        events.add(node, Math.min(frame, network.frame()), kind, true, null, cause.predicate());
      }
    }
    headlines = present;
    pasts.keySet().retainAll(Set.copyOf(network.names(node -> !network.roll().of(node).isGone())));
    network.roll().nodes().forEach(node -> followWays(node, network));
  }

  private void followWays(TrackedNode node, Snapshot network) {
    Past past = pasts.get(node.name());
    boolean wasLost = past != null && past.lostFrame() != FrameClock.NEVER;
    Way missing = first(network.ways().of(node), Way.Status.NONE);
    Way open = first(network.ways().of(node), Way.Status.OPEN);
    if (missing != null && past != null && !wasLost) {
      long frame = frameOfLoss(node, past.open(), network);
      pasts.put(node.name(), new Past(past.open(), frame));
      String end = network.ways().endOf(missing);
      events.add(node.name(), frame, "route_lost", false, end, "lost the route to " + end);
    } else if (missing == null && open != null) {
      pasts.put(node.name(), new Past(open, FrameClock.NEVER));
      if (past != null && wasLost) {
        long frame = Math.max(past.lostFrame(), frameOfMending(node, open, network.roll()));
        mendedFrame = Math.max(mendedFrame, frame);
        String end = network.ways().endOf(open);
        events.add(
            node.name(), frame, "route_found", false, end, "found a route to " + end + " again");
      }
    }
  }

  private static @Nullable Way first(List<Way> ways, Way.Status status) {
    return ways.stream().filter(way -> way.status() == status).findFirst().orElse(null);
  }

  /** A route is lost when one of its hops fails, which is well before any node knows. */
  private static long frameOfLoss(TrackedNode origin, Way last, Snapshot network) {
    long frame = frameOfLoss(origin, last, network, BROKEN_FRAMES);
    return frame < network.frame() ? frame : frameOfLoss(origin, last, network, SUSPECT_FRAMES);
  }

  private static long frameOfLoss(
      TrackedNode origin, Way last, Snapshot network, int silentFrames) {
    RollCall roll = network.roll();
    long frame = network.frame();
    TrackedNode from = origin;
    for (int id : last.hopIds()) {
      TrackedNode to = roll.withId(id);
      if (from != null && to != null) {
        frame = Math.min(frame, frameOfBreak(from, to, silentFrames));
        frame = Math.min(frame, frameOfBreak(to, from, silentFrames));
      }
      if (to != null && (roll.of(to).isGone() || roll.of(to) == Presence.MISSED)) {
        frame = Math.min(frame, roll.lastSignFrame(to) + 1);
      } else if (to != null && to.isRestarting()) {
        frame = Math.min(frame, to.restartFrame());
      }
      from = to;
    }
    return frame < 0 ? network.frame() : frame;
  }

  private static long frameOfBreak(TrackedNode listener, TrackedNode sender, int silentFrames) {
    LinkMemory.Link link = listener.links().get(sender.id());
    return link != null && listener.networkFrame() - link.heardFrame() >= silentFrames
        ? link.heardFrame() + 1
        : Long.MAX_VALUE;
  }

  /** A way is open once the last node on it has its route. */
  private static long frameOfMending(TrackedNode origin, Way open, RollCall roll) {
    long frame = origin.reroutedFrame();
    for (int id : open.hopIds()) {
      TrackedNode hop = roll.withId(id);
      frame = hop == null || id == open.toId() ? frame : Math.max(frame, hop.reroutedFrame());
    }
    return frame;
  }
}
