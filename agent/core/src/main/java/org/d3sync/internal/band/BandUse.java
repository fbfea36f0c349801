package org.d3sync.internal.band;

import org.d3sync.internal.mac.HopPlan;
import org.d3sync.internal.node.AirtimeLimit;

/**
 * The region and the sub-band in which a radio, with its antenna, has been found to fit.
 *
 * @param subBand of a radio that hops: the one with the lowest duty cycle among its channels
 */
public record BandUse(Region region, SubBand subBand, double antennaGainDbi, HopPlan hops) {
  /** For simulations without a region. */
  public static final BandUse UNLIMITED = wholeOf(Region.LICENSED, Region.DIPOLE_GAIN_DBI);

  /** For a region that is not divided into sub-bands. */
  public static BandUse wholeOf(Region region, double antennaGainDbi) {
    return new BandUse(region, region.subBands().get(0), antennaGainDbi, HopPlan.NONE);
  }

  public AirtimeLimit airtime() {
    return new AirtimeLimit(subBand.dutyShare());
  }

  /** Names the sub-band for a message. */
  public String describe() {
    return region.subBands().size() <= 1
        ? region.key()
        : region.key() + " (sub-band " + subBand.name() + ")";
  }
}
