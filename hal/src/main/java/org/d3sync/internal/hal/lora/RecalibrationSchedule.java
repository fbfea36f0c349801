package org.d3sync.internal.hal.lora;

/**
 * Says when to recalibrate a receiver whose gain may have stuck after a strong signal. Nothing
 * shows that state, and the cure leaves the chip deaf for some 50 ms. So the radio's owner chooses
 * the moment, when the air is the node's own and it has nothing to send.
 */
final class RecalibrationSchedule {
  /** A receiver that has heard nothing for this long may be deaf. */
  private static final long SILENCE_NANOS = 60_000_000_000L;

  /** One that hears its strong neighbours may still have lost the weak ones. */
  private static final long INTERVAL_NANOS = 900_000_000_000L;

  private long calibratedNanos;
  private long silentSinceNanos;

  void onCalibrated(long nowNanos) {
    calibratedNanos = nowNanos;
    silentSinceNanos = nowNanos;
  }

  void onReceived(long nowNanos) {
    silentSinceNanos = nowNanos;
  }

  boolean isDue(long nowNanos) {
    return nowNanos - silentSinceNanos >= SILENCE_NANOS
        || nowNanos - calibratedNanos >= INTERVAL_NANOS;
  }
}
