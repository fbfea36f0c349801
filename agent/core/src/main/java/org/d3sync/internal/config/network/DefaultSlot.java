package org.d3sync.internal.config.network;

import java.util.EnumSet;
import java.util.Set;
import org.d3sync.internal.band.BandUse;
import org.d3sync.internal.band.Region;
import org.d3sync.internal.hal.RadioTiming;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.node.SlotBudget;

/** Chooses the slot of a network whose settings name none. */
public final class DefaultSlot {
  private static final long MILLISECOND_NANOS = 1_000_000;

  /** The frame is this much longer than the band's least, so that a moving ring skips no beacon. */
  private static final double FRAME_MARGIN = 1.25;

  /** Two slots this much longer than the shortest hold a beacon and a data packet. */
  private static final double SLOT_MARGIN = 1.5;

  /**
   * A mesh's packet must fit its slot. One that is this much longer than a beacon needs holds about
   * 170 bytes, so that LoRa's preamble weighs little.
   */
  private static final double CELL_MARGIN = 2.2;

  /** The regions that a node file of version 1 can name. Such a file keeps the slot that it had. */
  private static final Set<Region> VERSION_1_REGIONS =
      EnumSet.of(Region.EU868, Region.EU433, Region.US915, Region.ISM_2400, Region.LICENSED);

  private DefaultSlot() {}

  /**
   * Returns a slot that holds the budget, makes a frame that the band allows, and carries data. In
   * {@link #VERSION_1_REGIONS}, an open ring keeps a slot that fits, even without room for data.
   */
  public static long nanos(long presetNanos, int slots, SlotBudget budget, BandUse band) {
    if (budget.isMesh() || budget.isSealed()) {
      return grown(presetNanos, slots, budget, band);
    }
    double frameNanos = leastFrameNanos(budget, band);
    long forBandNanos = Math.max(presetNanos, limited(forFrame((long) frameNanos, slots)));
    if (forBandNanos >= budget.shortestSlotNanos() && VERSION_1_REGIONS.contains(band.region())) {
      return forBandNanos;
    }
    long forDataNanos = forFrame((long) (SLOT_MARGIN * (double) budget.shortestSlotNanos()), 1);
    return Math.max(forBandNanos, limited(forDataNanos));
  }

  /**
   * The ring's slot grows as what it carries does, so that chips which share an air agree on it.
   */
  private static long grown(long presetNanos, int slots, SlotBudget budget, BandUse band) {
    long ringNanos =
        nanos(
            presetNanos,
            slots,
            new SlotBudget(budget.ringBeacon(), budget.hostLatencyNanos()),
            BandUse.UNLIMITED);
    RadioTiming hello = budget.hello();
    // Where packets are short, the ring's slot has room for several as it is.
    long airtimeNanos =
        budget.beacon().airtimeNanos()
            + (hello == null || budget.meshPackets() > 1 ? 0 : hello.airtimeNanos());
    double growth = (double) airtimeNanos / (double) budget.ringBeacon().airtimeNanos();
    if (budget.isMesh() && budget.meshPackets() == 1) {
      double cellNanos = CELL_MARGIN * (double) budget.beacon().airtimeNanos();
      growth = Math.max(growth, cellNanos / (double) budget.ringBeacon().airtimeNanos());
    }
    long grownNanos = forFrame((long) (growth * (double) ringNanos), 1);
    if (grownNanos < budget.shortestSlotNanos()) {
      grownNanos = forFrame((long) (SLOT_MARGIN * (double) budget.shortestSlotNanos()), 1);
    }
    // A relay needs as much airtime again for others' messages.
    return limited(
        Math.max(
            grownNanos,
            forFrame((long) ((budget.isMesh() ? 2 : 1) * leastFrameNanos(budget, band)), slots)));
  }

  private static double leastFrameNanos(SlotBudget budget, BandUse band) {
    return FRAME_MARGIN * (double) band.airtime().shortestFrameNanos(budget.firingAirtimeNanos());
  }

  /** Returns the shortest slot of whole milliseconds that gives a frame of this length. */
  public static long forFrame(long frameNanos, int slots) {
    long stepNanos = slots * MILLISECOND_NANOS;
    return (frameNanos + stepNanos - 1) / stepNanos * MILLISECOND_NANOS;
  }

  private static long limited(long slotNanos) {
    return Math.min(NetworkSettings.MAX_SLOT_NANOS, slotNanos);
  }
}
