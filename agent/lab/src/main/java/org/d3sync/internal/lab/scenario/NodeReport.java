package org.d3sync.internal.lab.scenario;

import org.d3sync.internal.mac.Phase;
import org.jspecify.annotations.Nullable;

/**
 * What a node says of itself.
 *
 * @param stalledFrames for how long one of its flows has had a message waiting and none finished
 * @param vainWaitFrames the longest such wait that has ended with a failure
 * @param isOverloaded whether it puts such a wait down to too much traffic
 */
public record NodeReport(
    Phase phase,
    @Nullable String alarm,
    long stalledFrames,
    long vainWaitFrames,
    boolean isOverloaded) {
  public NodeReport(Phase phase, @Nullable String alarm) {
    this(phase, alarm, 0, 0, false);
  }

  /** For a node that is not running. */
  public static final NodeReport OFF = new NodeReport(Phase.STOPPED, null);
}
