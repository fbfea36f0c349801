package org.d3sync.internal.lab.dashboard;

import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import org.d3sync.internal.lab.dashboard.Views.Status;
import org.jspecify.annotations.Nullable;

/**
 * Follows the assessments of a network, to tell since when it is settled and how long it took. Both
 * ends are dated by the frames of the nodes' states, however late a state or a will arrives.
 */
final class Settling {
  /** Hears which frames turn out to have been settled or not. */
  interface Listener {
    void onUnsettledSince(long frame);

    /** The start is null if it was not seen. */
    void onSettledSince(long frame, @Nullable Long startFrame);
  }

  private record Result(
      long frame, long unixMillis, boolean witnessed, @Nullable Long startFrame) {}

  private final Listener listener;
  private List<String> participants = List.of();
  private Views.@Nullable Settings settings;
  private @Nullable Long startFrame;
  private long changeFrame;
  private long gapFrame = -1;
  private boolean missedSomething;
  private boolean settled;

  /** The latest. It holds again if a doubt passes without any node having seen the ring change. */
  private @Nullable Result result;

  /** When the last node had found the ring of that result fair. */
  private long fairSinceFrame;

  Settling(Listener listener) {
    this.listener = listener;
  }

  /** Says that the next assessment does not follow on from the last. */
  void noteGap() {
    missedSomething = true;
  }

  Views.Verdict judge(Assessment now, long frame, long unixMillis) {
    Snapshot network = now.network();
    Status status = now.status();
    if (missedSomething) {
      gapFrame = frame;
      changeFrame = frame;
      startFrame = null;
      result = null;
      settled = false;
    } else if (!network.participants().equals(participants)
        || !Objects.equals(network.settings(), settings)) {
      long happened = frameOfChange(network, frame);
      changeFrame = Math.max(changeFrame, happened);
      unsettle(changeFrame);
      startFrame = happened < gapFrame ? null : startFrame;
    } else if (settled && status != Status.SETTLED) {
      unsettle(frame);
    }
    if (status == Status.SETTLED && !settled) {
      settle(network, frame, unixMillis);
    }
    participants = network.participants();
    settings = network.settings();
    missedSomething = false;
    return settled && result != null
        ? describe(result, now)
        : new Views.Verdict(status, whyNot(now), null, null, null, now.obstacles(), now.warnings());
  }

  /** A node that loses power left after its last state, which is seconds before its will. */
  private long frameOfChange(Snapshot network, long frame) {
    if (!participants.containsAll(network.participants())
        || !Objects.equals(network.settings(), settings)) {
      return frame;
    }
    return participants.stream()
        .filter(name -> !network.participants().contains(name))
        .mapToLong(name -> Math.min(frame, network.frameOfDeparture(name).orElse(frame)))
        .max()
        .orElse(frame);
  }

  private void unsettle(long frame) {
    startFrame = frame;
    settled = false;
    listener.onUnsettledSince(frame);
  }

  private void settle(Snapshot network, long frame, long unixMillis) {
    List<TrackedNode.Fairness> views = network.fairness();
    long latest = views.stream().mapToLong(TrackedNode.Fairness::sinceFrame).max().orElse(frame);
    Result found = result;
    if (found == null || latest > fairSinceFrame) {
      // A node whose states had a gap cannot date it. Each of the others hears the whole ring.
      long from = Objects.requireNonNullElse(startFrame, gapFrame);
      OptionalLong seen =
          views.stream()
              .filter(view -> view.witnessed() && view.sinceFrame() >= from)
              .mapToLong(TrackedNode.Fairness::sinceFrame)
              .max();
      long since = Math.min(frame, seen.orElse(frame));
      long agoMillis = (frame - since) * network.frameMillis();
      found =
          new Result(
              since,
              unixMillis - agoMillis,
              seen.isPresent(),
              seen.isPresent() ? startFrame : null);
      fairSinceFrame = latest;
    }
    result = found;
    settled = true;
    listener.onSettledSince(found.frame(), found.startFrame());
  }

  private static Views.Verdict describe(Result result, Assessment now) {
    Long start = result.startFrame();
    Long took = start == null ? null : result.frame() - start;
    String text = "Settled since frame " + result.frame();
    if (took != null) {
      text += ". It took " + took + (took == 1 ? " frame." : " frames.");
    } else {
      text += result.witnessed() ? ". How long it took is not known." : " or earlier.";
    }
    return new Views.Verdict(
        Status.SETTLED, text, result.frame(), result.unixMillis(), took, List.of(), now.warnings());
  }

  private static String whyNot(Assessment now) {
    if (now.status() != Status.WAITING) {
      return now.obstacles().get(0).text();
    }
    Snapshot network = now.network();
    if (network.participants().size() == 1 && network.heardNodes() > 0) {
      return "Only %s reports here, and it hears %d more. To see them, set mqtt.gateway = true on it."
          .formatted(network.participants().get(0), network.heardNodes());
    }
    return network.participants().isEmpty()
        ? "No node takes part. Start or resume at least two."
        : "Only " + network.participants().get(0) + " takes part. A ring needs a second node.";
  }
}
