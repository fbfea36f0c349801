package org.d3sync.internal.sim.physics;

import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;

/**
 * Stations that stand or move on one terrain, and how strong each arrives at the others. A pair's
 * shadowing and its fading at a frequency are the same both ways, and change only as the two move.
 */
public final class Site {
  /** Fading is cut off at so many standard deviations, which bounds who can ever hear whom. */
  private static final double MAX_FADING_DEVIATIONS = 3;

  /** Shadowing is new after so many wavelengths of travel: 5 m at 2.4 GHz, and 14 m at 868 MHz. */
  private static final double SHADOW_WAVELENGTHS = 40;

  /** Synthesizers of different chips hit one channel only to within a few hertz. */
  private static final double CHANNEL_STEP_HZ = 12_500;

  private final PathLoss pathLoss;
  private final long seed;
  private final Position[] positions;
  private final LinkBudget[] budgets;
  private final double[] travelledMetres;

  /** All stations begin with the same budget. The seed decides shadowing and fading. */
  public Site(List<Position> positions, LinkBudget budget, PathLoss pathLoss, long seed) {
    this.positions = positions.toArray(Position[]::new);
    this.pathLoss = pathLoss;
    this.seed = seed;
    budgets = new LinkBudget[positions.size()];
    Arrays.fill(budgets, budget);
    travelledMetres = new double[positions.size()];
  }

  public int stations() {
    return positions.length;
  }

  public Position positionOf(int station) {
    return positions[station];
  }

  public LinkBudget budgetOf(int station) {
    return budgets[station];
  }

  public void move(int station, Position to) {
    travelledMetres[station] += positions[station].metresTo(to);
    positions[station] = to;
  }

  public void equip(int station, LinkBudget budget) {
    budgets[station] = budget;
  }

  /** Returns how far a station can move before its links have changed much. */
  public double strideMetres(int station) {
    return Math.min(
        budgets[station].rangeMetres(pathLoss) / 50,
        SHADOW_WAVELENGTHS * wavelengthMetres(station) / 5);
  }

  /** Returns how strong one station arrives at another, with shadowing and without fading. */
  public double meanRssiDbm(int from, int to) {
    LinkBudget sender = budgets[from];
    double lossDb = pathLoss.meanDb(positions[from].metresTo(positions[to]), sender.frequencyHz());
    double shadow =
        Noise.normalAlong(pairKey(from, to), travelledWavelengths(from, to) / SHADOW_WAVELENGTHS);
    return sender.powerDbm()
        + sender.antennaGainDbi()
        + budgets[to].antennaGainDbi()
        - lossDb
        + pathLoss.shadowingDb() * shadow;
  }

  /** Returns the most that fading adds to a packet. */
  public double maxFadingDb() {
    return MAX_FADING_DEVIATIONS * pathLoss.fadingDb();
  }

  /** Returns the part of a link's fading that stays with a frequency until one end moves. */
  public double lastingFadingDb(int from, int to, long frequencyHz) {
    return partOfFadingDb() * frequencyDeviate(from, to, frequencyHz);
  }

  /** Draws what fading adds to one packet, the lasting part included. */
  public double drawFadingDb(double lastingFadingDb, RandomGenerator random) {
    if (pathLoss.fadingDb() == 0) {
      return 0;
    }
    double fadingDb = lastingFadingDb + partOfFadingDb() * random.nextGaussian();
    return Math.max(-maxFadingDb(), Math.min(maxFadingDb(), fadingDb));
  }

  /** Returns about what share of packets on this frequency arrive on a quiet air. */
  public double deliveryRatio(int from, int to, double meanRssiDbm, long frequencyHz) {
    double marginDb = meanRssiDbm - budgets[to].sensitivityDbm();
    if (marginDb >= maxFadingDb() || marginDb <= -maxFadingDb()) {
      return marginDb >= 0 ? 1 : 0;
    }
    double deviations = marginDb / partOfFadingDb() + frequencyDeviate(from, to, frequencyHz);
    // The logistic curve is within 0.01 of the normal distribution.
    return 1 / (1 + StrictMath.exp(-1.702 * deviations));
  }

  private double partOfFadingDb() {
    return pathLoss.fadingDb() / Math.sqrt(2);
  }

  /** Echoes add up anew after half a wavelength of travel. */
  private double frequencyDeviate(int from, int to, long frequencyHz) {
    long key = Noise.keyOf(~pairKey(from, to), Math.round((double) frequencyHz / CHANNEL_STEP_HZ));
    return Noise.normalAlong(key, 2 * travelledWavelengths(from, to));
  }

  private long pairKey(int from, int to) {
    return Noise.keyOf(seed, (long) Math.min(from, to) << Integer.SIZE | Math.max(from, to));
  }

  private double travelledWavelengths(int from, int to) {
    return (travelledMetres[from] + travelledMetres[to]) / wavelengthMetres(from);
  }

  private double wavelengthMetres(int station) {
    return PathLoss.LIGHT_METRES_PER_SECOND / (double) budgets[station].frequencyHz();
  }
}
