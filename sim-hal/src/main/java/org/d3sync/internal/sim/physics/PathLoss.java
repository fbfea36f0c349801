package org.d3sync.internal.sim.physics;

/**
 * The log-distance model: free space for the first metre, and 10 dB times the exponent for each
 * tenfold distance after it.
 *
 * @param reflectsOffGround whether the loss is at least that of two rays over flat ground
 * @param shadowingDb the standard deviation of what obstacles add between two places
 * @param fadingDb the standard deviation of what echoes add. Half of its variance stays with a
 *     link's frequency, and half is new with each packet.
 */
public record PathLoss(
    double exponent, boolean reflectsOffGround, double shadowingDb, double fadingDb) {
  static final double LIGHT_METRES_PER_SECOND = 299_792_458;
  private static final double ANTENNA_HEIGHT_METRES = 1.5;

  /** Returns the loss without shadowing and fading. Less than a metre counts as one. */
  public double meanDb(double metres, long frequencyHz) {
    double decades = StrictMath.log10(Math.max(1, metres));
    double lossDb = firstMetreDb(frequencyHz) + 10 * exponent * decades;
    return reflectsOffGround ? Math.max(lossDb, 40 * decades - heightGainDb()) : lossDb;
  }

  /** Returns the distance at which the mean loss is this much. */
  public double metresAt(double lossDb, long frequencyHz) {
    double decades = (lossDb - firstMetreDb(frequencyHz)) / (10 * exponent);
    return StrictMath.pow(
        10, reflectsOffGround ? Math.min(decades, (lossDb + heightGainDb()) / 40) : decades);
  }

  private static double firstMetreDb(long frequencyHz) {
    return 20 * StrictMath.log10(4 * Math.PI * (double) frequencyHz / LIGHT_METRES_PER_SECOND);
  }

  private static double heightGainDb() {
    return 40 * StrictMath.log10(ANTENNA_HEIGHT_METRES);
  }
}
