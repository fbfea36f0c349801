package org.d3sync.internal.sim.physics;

/**
 * What a station's radio and antenna bring to a link.
 *
 * @param frequencyHz at which the mean path loss is reckoned
 * @param powerDbm at the antenna connector
 * @param sensitivityDbm the weakest packet that it receives on a quiet air
 * @param captureDb by how much a packet must be stronger than all others together
 */
public record LinkBudget(
    long frequencyHz,
    double powerDbm,
    double antennaGainDbi,
    double sensitivityDbm,
    double captureDb) {

  /** Returns the distance at which half of the packets between two such stations arrive. */
  public double rangeMetres(PathLoss pathLoss) {
    return pathLoss.metresAt(powerDbm + 2 * antennaGainDbi - sensitivityDbm, frequencyHz);
  }

  /**
   * Returns whether it receives a packet through interference. The interference adds to the
   * receiver's own noise, so a packet near the sensitivity bears less of it.
   */
  public boolean receives(double rssiDbm, double interferenceMilliwatts) {
    return milliwatts(rssiDbm)
        >= milliwatts(sensitivityDbm) + milliwatts(captureDb) * interferenceMilliwatts;
  }

  public static double milliwatts(double dbm) {
    return StrictMath.pow(10, dbm / 10);
  }
}
