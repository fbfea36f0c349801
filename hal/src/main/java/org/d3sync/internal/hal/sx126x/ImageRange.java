package org.d3sync.internal.hal.sx126x;

/** The frequencies for which the receiver's image rejection is to be calibrated. It only grows. */
final class ImageRange {
  private static final long STEP_HZ = 4_000_000;

  /** From, to (MHz) and the two steps, for the bands that the datasheet lists. */
  private static final int[][] BANDS = {
    {430, 440, 0x6B, 0x6F},
    {470, 510, 0x75, 0x81},
    {779, 787, 0xC1, 0xC5},
    {863, 870, 0xD7, 0xDB},
    {902, 928, 0xE1, 0xE9},
  };

  private int lowStep;
  private int highStep;

  /** Starts as the band of this frequency, or else as 12 MHz around it. */
  ImageRange(long frequencyHz) {
    lowStep = (int) (frequencyHz / STEP_HZ) - 1;
    highStep = lowStep + 3;
    double mhz = frequencyHz / 1e6;
    for (int[] band : BANDS) {
      if (mhz >= band[0] && mhz <= band[1]) {
        lowStep = band[2];
        highStep = band[3];
      }
    }
  }

  void include(long frequencyHz) {
    lowStep = Math.min(lowStep, (int) (frequencyHz / STEP_HZ));
    highStep = Math.max(highStep, (int) ((frequencyHz + STEP_HZ - 1) / STEP_HZ));
  }

  /** Returns the two bytes that CalibrateImage takes. */
  int parameters() {
    return (lowStep << 8) | highStep;
  }
}
