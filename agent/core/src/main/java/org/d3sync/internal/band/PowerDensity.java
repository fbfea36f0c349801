package org.d3sync.internal.band;

/**
 * A limit on the power in any 3 kHz.
 *
 * @param radiated whether the antenna's gain counts
 * @param peakDb by how much the densest 3 kHz are taken to exceed an even spread over the width
 */
public record PowerDensity(double dbmPer3Khz, boolean radiated, double peakDb) {
  /** Returns the most power at the connector for a signal of this width. */
  double maxPowerDbm(int bandwidthHz, double antennaGainDbi) {
    return dbmPer3Khz
        - peakDb
        + 10 * Math.log10(bandwidthHz / 3000.0)
        - (radiated ? antennaGainDbi : 0);
  }
}
