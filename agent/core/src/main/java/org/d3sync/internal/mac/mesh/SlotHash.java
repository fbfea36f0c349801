package org.d3sync.internal.mac.mesh;

import org.d3sync.internal.mac.HopPlan;
import org.d3sync.internal.mac.NetworkSettings;

/** The choices that all nodes make alike, from numbers that they share. */
final class SlotHash {
  private static final int QUIET_EVERY = 16;

  private final long networkKey;
  private final long slotsInCycle;
  private final int channels;

  SlotHash(NetworkSettings network, HopPlan hops) {
    networkKey = mix(network.tag());
    slotsInCycle = (long) MeshFormat.FRAME_NUMBERS * network.slots();
    channels = hops.channels();
  }

  int channels() {
    return channels;
  }

  /**
   * Returns the channel of a slot with this common number. With a cycle in place of a hash, two
   * numberings might never meet; this way they share a channel in one slot of so many as there are
   * channels.
   */
  int channelOf(long slotNumber) {
    return Math.floorMod(mix(networkKey + Math.floorMod(slotNumber, slotsInCycle)), channels);
  }

  /** Returns whether a cell carries no data in this frame, as each does in one frame of 16. */
  static boolean isQuiet(long frameNumber, int commonCell) {
    return Math.floorMod(frameNumber + mix(commonCell), QUIET_EVERY) == 0;
  }

  /** The output function of SplitMix64. */
  private static long mix(long value) {
    long bits = value + 0x9E3779B97F4A7C15L;
    bits = (bits ^ (bits >>> 30)) * 0xBF58476D1CE4E5B9L;
    bits = (bits ^ (bits >>> 27)) * 0x94D049BB133111EBL;
    return bits ^ (bits >>> 31);
  }
}
