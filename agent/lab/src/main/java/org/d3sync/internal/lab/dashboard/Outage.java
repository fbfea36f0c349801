package org.d3sync.internal.lab.dashboard;

import java.util.Collection;
import java.util.List;
import java.util.Optional;

/**
 * Knows when nothing can be said of a network: while the broker is away, while all reports have
 * stopped and the broker has not shown that it works, and afterwards until each node with a
 * connection of its own has reported again.
 */
final class Outage {
  /** Nodes retry at most 3 s apart, and the client gives a frozen broker up after 10 s. */
  private static final long PATIENCE_MILLIS = 15_000;

  private enum Stage {
    NONE,
    BROKER_AWAY,
    BROKER_BACK,
    SILENCE,
    REPORTS_BACK
  }

  private final Collection<TrackedNode> nodes;
  private Stage stage = Stage.NONE;
  private long stageMillis;
  private long sinceFrame = FrameClock.NEVER;
  private long newsMillis;
  private long newsFrame = FrameClock.NEVER;

  /** Whether the silence since the last report has been weighed. Each is doubted only once. */
  private boolean silenceIsExplained = true;

  private boolean brokerHasAnswered;

  /** Takes a live view of the network's nodes. */
  Outage(Collection<TrackedNode> nodes) {
    this.nodes = nodes;
  }

  /** Returns whether that is news. */
  boolean onBroker(boolean connected, long frame, long nowMillis) {
    if (connected != (stage == Stage.BROKER_AWAY)) {
      return false;
    }
    if (!connected) {
      sinceFrame = stage == Stage.SILENCE ? sinceFrame : frame;
      awaitAll();
    }
    enter(connected ? Stage.BROKER_BACK : Stage.BROKER_AWAY, nowMillis);
    return true;
  }

  /** Says that a node has published something just now. */
  void onReport(long frame, long nowMillis) {
    newsMillis = nowMillis;
    newsFrame = frame;
    silenceIsExplained = false;
    if (stage == Stage.SILENCE) {
      enter(Stage.REPORTS_BACK, nowMillis);
    }
  }

  /** Says that the broker has published a will. So it works, and the silence is the nodes'. */
  void onWill() {
    if (stage == Stage.SILENCE) {
      giveUp();
    }
  }

  /** Returns whether to ask the broker for a sign of life. */
  boolean doubtsBroker() {
    return stage == Stage.SILENCE && !brokerHasAnswered;
  }

  void onBrokerAnswered() {
    brokerHasAnswered = true;
  }

  /** Returns the nodes that now count as offline: a broker that restarts forgets their wills. */
  List<TrackedNode> advanceTo(long nowMillis) {
    List<TrackedNode> awaited = awaited();
    if (stage == Stage.SILENCE) {
      long waitMillis = brokerHasAnswered ? nodesPatienceMillis(awaited) : patienceMillis(awaited);
      if (nowMillis - newsMillis > waitMillis) {
        giveUp();
      }
    } else if (stage == Stage.BROKER_BACK || stage == Stage.REPORTS_BACK) {
      boolean forgotWills = stage == Stage.BROKER_BACK;
      if (awaited.isEmpty() || nowMillis - stageMillis > patienceMillis(awaited)) {
        giveUp();
        silenceIsExplained = !awaited.isEmpty() && nowMillis - newsMillis > PATIENCE_MILLIS;
        return forgotWills ? awaited : List.of();
      }
    } else if (stage == Stage.NONE && !silenceIsExplained) {
      noticeSilence(nowMillis);
    }
    return List.of();
  }

  /** One node that stops reporting is at fault. If all do at once, the broker may be. */
  private void noticeSilence(long nowMillis) {
    List<TrackedNode> owing =
        nodes.stream().filter(node -> node.owesStates() && !node.isRelayed()).toList();
    if (!owing.isEmpty()
        && owing.stream().allMatch(node -> nowMillis - newsMillis > node.overdueMillis())) {
      enter(Stage.SILENCE, nowMillis);
      sinceFrame = newsFrame + 1;
      brokerHasAnswered = false;
      owing.forEach(node -> node.setAwaited(true));
    }
  }

  /** A node that reports through a gateway is awaited with that one. */
  private void awaitAll() {
    nodes.stream().filter(node -> !node.isRelayed()).forEach(node -> node.setAwaited(true));
  }

  private void giveUp() {
    stage = Stage.NONE;
    silenceIsExplained = true;
    nodes.forEach(node -> node.setAwaited(false));
  }

  private void enter(Stage next, long nowMillis) {
    stage = next;
    stageMillis = nowMillis;
  }

  private List<TrackedNode> awaited() {
    return nodes.stream().filter(TrackedNode::isAwaited).toList();
  }

  private static long nodesPatienceMillis(List<TrackedNode> awaited) {
    return awaited.stream().mapToLong(TrackedNode::patienceMillis).max().orElse(0);
  }

  private static long patienceMillis(List<TrackedNode> awaited) {
    return Math.max(PATIENCE_MILLIS, nodesPatienceMillis(awaited));
  }

  /** Returns whether messages were lost. A silent broker may still deliver them. */
  boolean losesMessages() {
    return stage == Stage.BROKER_AWAY || stage == Stage.BROKER_BACK;
  }

  long sinceFrame() {
    return sinceFrame;
  }

  /** Returns why nothing is known, if that is so. */
  Optional<Finding> describe(long nowMillis) {
    List<TrackedNode> awaited = awaited();
    List<String> names = awaited.stream().map(TrackedNode::name).toList();
    if (stage == Stage.BROKER_AWAY) {
      return finding("no_broker", "No broker", "The broker is away, so nothing is known.");
    }
    if (awaited.isEmpty()) {
      return Optional.empty();
    }
    if (stage == Stage.SILENCE) {
      boolean frozen = !brokerHasAnswered && nowMillis - newsMillis > nodesPatienceMillis(awaited);
      return finding(
          "silence",
          "No reports",
          "All reports stopped at once"
              + (names.size() == 1 ? ", and they all came from " + names.get(0) + "." : ".")
              + (frozen ? " Check the broker, which does not answer, and the way to it." : ""));
    }
    String news = stage == Stage.BROKER_BACK ? "The broker is back." : "Reports arrive again.";
    return Optional.of(
        Finding.of(
            "awaited",
            List.of(),
            "Waiting for reports",
            news + " Waiting for " + Names.list(names) + " to report again."));
  }

  private Optional<Finding> finding(String kind, String headline, String text) {
    return Optional.of(Finding.of(kind, List.of(), headline, text).since(sinceFrame));
  }
}
