package org.d3sync.internal.mac;

import java.util.List;

/**
 * The channels of a mesh that hops. A channel is an index into the list.
 *
 * @param frequenciesHz in ascending order: none for a node that does not hop, or else two or more
 * @param tuneNanos for how long a change of channel leaves the radio deaf
 * @param dwellNanos the most that a node may send on one channel in any time of that length times
 *     the number of channels; {@link #ANY_DWELL} where the band has no such rule
 */
public record HopPlan(List<Long> frequenciesHz, long tuneNanos, long dwellNanos) {
  public static final long ANY_DWELL = 0;
  public static final HopPlan NONE = new HopPlan(List.of(), 0, ANY_DWELL);

  public HopPlan {
    frequenciesHz = frequenciesHz.stream().sorted().toList();
  }

  public boolean hops() {
    return !frequenciesHz.isEmpty();
  }

  /** Returns how many channels there are; 1 without hopping. */
  public int channels() {
    return Math.max(1, frequenciesHz.size());
  }
}
