package org.d3sync.internal.sim;

import org.d3sync.internal.sim.physics.Noise;

/**
 * A Wi-Fi network that is busy in bursts. Time is cut into pieces, each of which is busy by a draw
 * of its own, so the busier the network, the longer its bursts and the shorter its gaps.
 *
 * @param channel Wi-Fi's own, from 1 to 13
 * @param share of the time
 */
record WifiNetwork(int channel, double share, long seed) {
  private static final long FIRST_CHANNEL_HZ = 2_412_000_000L;
  private static final long CHANNEL_STEP_HZ = 5_000_000;
  private static final int BANDWIDTH_HZ = 22_000_000;

  /** About a full frame at a low rate, or an aggregate at a high one. It divides no usual slot. */
  private static final long PIECE_NANOS = 1_537_000;

  /** Returns whether a burst overlaps the packet in time and frequency. */
  boolean overlaps(Transmission packet) {
    long frequencyHz = FIRST_CHANNEL_HZ + (channel - 1) * CHANNEL_STEP_HZ;
    if (!packet.signal.overlaps(new Signal(frequencyHz, BANDWIDTH_HZ, this))) {
      return false;
    }
    long lastPiece = Math.floorDiv(packet.endNanos() - 1, PIECE_NANOS);
    for (long piece = Math.floorDiv(packet.startNanos(), PIECE_NANOS);
        piece <= lastPiece;
        piece++) {
      if (Noise.uniform(Noise.keyOf(seed, piece)) < share) {
        return true;
      }
    }
    return false;
  }
}
