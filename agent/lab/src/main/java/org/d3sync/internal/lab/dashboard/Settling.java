package org.d3sync.internal.lab.dashboard;

import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import org.d3sync.internal.lab.dashboard.Views.Status;
import org.jspecify.annotations.Nullable;

/**
 * Follows the assessments of a network, to tell since when it is settled and how long it took. Both
 * ends are dated by the frames of the nodes' states, however late a state or a will arrives.
 */
final class Settling {
  /** A move in a mesh that shows within so many frames of its rest belongs to the same settling. */
  private static final int ECHO_FRAMES = 20;

  /** Hears which frames turn out to have been settled or not. */
  interface Listener {
    void onUnsettledSince(long frame);

    /** The start is null if it was not seen. A settling replaces one with the same start. */
    void onSettledSince(long frame, @Nullable Long startFrame);
  }

  /** The network settled in {@code frame}, or if that was not {@code witnessed} perhaps earlier. */
  record Result(long frame, long unixMillis, boolean witnessed, @Nullable Long startFrame) {}

  private final Listener listener;
  private final Set<String> departed = new HashSet<>();
  private List<String> participants = List.of();
  private Views.@Nullable Settings settings;
  private @Nullable Long startFrame;
  private long changeFrame;
  private long gapFrame = -1;
  private boolean missedSomething;
  private boolean settled;
  private long declaredFrame;

  /** The latest. It holds again if a doubt passes without any node having seen a change. */
  private @Nullable Result result;

  /** When the last node of that result had come to rest. */
  private long restFrame;

  Settling(Listener listener) {
    this.listener = listener;
  }

  /** Says that the next assessment does not follow on from the last. */
  void noteGap() {
    missedSomething = true;
  }

  /** Returns null unless the last assessment was settled. */
  @Nullable Result result() {
    return settled ? result : null;
  }

  /** Takes the next assessment, and the last frame in which a lost route was mended. */
  void follow(Assessment now, long mendedFrame, long unixMillis) {
    Snapshot network = now.network();
    long frame = network.frame();
    if (missedSomething) {
      gapFrame = frame;
      changeFrame = frame;
      startFrame = null;
      result = null;
      settled = false;
    } else if (!network.participants().equals(participants)
        || !Objects.equals(network.settings(), settings)) {
      long happened = frameOfChange(network);
      departed.addAll(participants);
      departed.retainAll(network.names(node -> !network.participants().contains(node.name())));
      changeFrame = Math.max(changeFrame, happened);
      unsettle(changeFrame);
      startFrame = happened < gapFrame && gapFrame >= 0 ? null : startFrame;
    } else if (settled && now.status() != Status.SETTLED) {
      relapse(network);
    }
    if (now.status() == Status.SETTLED && !settled) {
      settle(network, mendedFrame, unixMillis);
    }
    participants = network.participants();
    settings = network.settings();
    missedSomething = false;
  }

  /** A node that loses power left after its last sign, which is seconds before its will. */
  private long frameOfChange(Snapshot network) {
    long frame = network.frame();
    if (!Objects.equals(network.settings(), settings)) {
      return frame;
    }
    if (!participants.containsAll(network.participants())) {
      return network.graph() == null ? frame : frameOfArrival(network);
    }
    return participants.stream()
        .filter(name -> !network.participants().contains(name))
        .mapToLong(name -> Math.min(frame, network.frameOfDeparture(name)))
        .max()
        .orElse(frame);
  }

  /**
   * A node that reports through a gateway has taken part since its start, well before it is seen.
   * But one that was away and has not restarted arrives now.
   */
  private long frameOfArrival(Snapshot network) {
    long latest = FrameClock.NEVER;
    for (TrackedNode node : network.nodes(node -> network.participants().contains(node.name()))) {
      if (!participants.contains(node.name())) {
        long bootFrame = node.networkFrame() - node.framesAwake();
        boolean isBack = departed.contains(node.name()) && bootFrame < changeFrame;
        latest = Math.max(latest, isBack || node.networkFrame() < 0 ? network.frame() : bootFrame);
      }
    }
    return latest;
  }

  private void unsettle(long frame) {
    startFrame = frame;
    settled = false;
    listener.onUnsettledSince(frame);
  }

  private void relapse(Snapshot network) {
    Result last = result;
    boolean isEcho =
        last != null && network.graph() != null && network.frame() - declaredFrame <= ECHO_FRAMES;
    unsettle(network.frame());
    if (last != null && isEcho && last.startFrame() != null) {
      startFrame = last.startFrame();
    }
  }

  private void settle(Snapshot network, long mendedFrame, long unixMillis) {
    long frame = network.frame();
    List<TrackedNode.Rest> rests =
        network.firing().stream().map(each -> each.node().rest()).toList();
    long latest = rests.stream().mapToLong(TrackedNode.Rest::sinceFrame).max().orElse(frame);
    // A mesh can get over a change without any move, and needs its routes as well.
    boolean isMesh = network.graph() != null;
    latest = isMesh ? Math.max(Math.max(latest, mendedFrame), changeFrame) : latest;
    Result found = result;
    if (found == null || latest > restFrame) {
      Long start = startFrame;
      if (isMesh && found != null && start != null && latest < start) {
        // The doubt has passed, and a late report has only dated the last rest better.
        startFrame = found.startFrame();
      } else {
        declaredFrame = frame;
      }
      long from = Objects.requireNonNullElse(startFrame, gapFrame);
      OptionalLong seen = isMesh ? meshRest(latest, from) : ringRest(rests, from);
      long since = Math.min(frame, seen.orElse(frame));
      long agoMillis = (frame - since) * (network.frameNanos() / 1_000_000);
      found =
          new Result(
              since,
              unixMillis - agoMillis,
              seen.isPresent(),
              seen.isPresent() ? startFrame : null);
      restFrame = latest;
      listener.onUnsettledSince(Math.max(from, 0));
    }
    result = found;
    settled = true;
    listener.onSettledSince(found.frame(), found.startFrame());
  }

  private OptionalLong meshRest(long latest, long from) {
    return startFrame != null || latest > from
        ? OptionalLong.of(Math.max(latest, from))
        : OptionalLong.empty();
  }

  /** A node whose states had a gap cannot date it. Each of the others hears the whole ring. */
  private static OptionalLong ringRest(List<TrackedNode.Rest> rests, long from) {
    return rests.stream()
        .filter(rest -> rest.witnessed() && rest.sinceFrame() >= from)
        .mapToLong(TrackedNode.Rest::sinceFrame)
        .max();
  }
}
