package org.d3sync.internal.lab.dashboard;

import java.util.ArrayDeque;
import java.util.Deque;
import org.d3sync.internal.schema.State;

/**
 * Tells in which of the network's frames a node made a state. A state can only be late, so the
 * promptest of the last few shows when the node's count began, as in NTP's clock filter.
 */
final class NodeClock {
  private static final double NANOS_PER_MILLI = 1e6;

  /** A node's turn wanders, so older states say too little. */
  private static final int MEMORY_FRAMES = 32;

  /** Within this, one frame of the node stays one frame of the network. */
  private static final double SLACK_FRAMES = 1.5;

  /** No relay holds a report for so long, so a gateway and its node number frames differently. */
  private static final int MAX_RELAYED_FRAMES = 200;

  /** Likewise, if the gateway's numbers would make a state later than this. */
  private static final int MAX_LATE_FRAMES = 8;

  private record Sample(long ownFrame, double startMillis) {}

  /** Rising in both components, so that the first is the promptest. */
  private final Deque<Sample> samples = new ArrayDeque<>();

  private long offsetFrames;
  private long firstOwnFrame;

  /** Says that this state's count does not follow on from the last one's. */
  void reset(State state, boolean restarted) {
    samples.clear();
    firstOwnFrame = restarted ? 0 : state.frame();
  }

  /**
   * Takes a state that has just arrived, and returns its frame.
   *
   * @param gatewaysFrame the frame that its gateway's clock gives it, or {@link FrameClock#NEVER}
   */
  long date(State state, long gatewaysFrame, FrameClock network, long nowMillis) {
    double countedMillis = (double) state.frame() * (double) state.frameNanos() / NANOS_PER_MILLI;
    double sentMillis = (double) nowMillis - relayedMillis(state);
    double lateFrames = network.positionAt(sentMillis) - (double) gatewaysFrame - 0.5;
    double lateMillis =
        lateFrames > 0 && lateFrames < MAX_LATE_FRAMES
            ? lateFrames * (double) state.frameNanos() / NANOS_PER_MILLI
            : 0;
    double startMillis = sentMillis - lateMillis - countedMillis;
    samples.removeIf(
        old -> old.startMillis() >= startMillis || old.ownFrame() < state.frame() - MEMORY_FRAMES);
    if (samples.isEmpty() || samples.getLast().ownFrame() < state.frame()) {
      samples.add(new Sample(state.frame(), startMillis));
    }
    double made = network.positionAt(samples.getFirst().startMillis() + countedMillis);
    long frame = state.frame() + offsetFrames;
    if (frame > network.frameAt(nowMillis) || Math.abs((double) frame - made) > SLACK_FRAMES) {
      offsetFrames = Math.min(network.frameAt(nowMillis), (long) made) - state.frame();
    }
    return Math.max(0, state.frame() + offsetFrames);
  }

  private static double relayedMillis(State state) {
    State.Relayed relayed = state.relayed();
    return relayed == null || relayed.ageNs() / state.frameNanos() > MAX_RELAYED_FRAMES
        ? 0
        : (double) Math.max(0, relayed.ageNs()) / NANOS_PER_MILLI;
  }

  /** Returns the network's frame for one of the node's, or {@link FrameClock#NEVER}. */
  long toNetworkFrame(long ownFrame) {
    return samples.isEmpty() || ownFrame < firstOwnFrame
        ? FrameClock.NEVER
        : Math.max(0, ownFrame + offsetFrames);
  }
}
