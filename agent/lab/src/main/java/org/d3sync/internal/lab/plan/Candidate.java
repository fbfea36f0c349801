package org.d3sync.internal.lab.plan;

import java.util.List;
import java.util.stream.Stream;
import org.d3sync.internal.config.draft.NodeDraft;
import org.d3sync.internal.config.network.DefaultSlot;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.node.SlotBudget;

/** Settings that are worth simulating. */
record Candidate(Modulation modulation, int slots, long slotNanos) {
  /** Enough for a busy relay to get more cells than its competitors. */
  private static final double SLOTS_PER_COMPETITOR = 2.5;

  private static final int LEAST_SLOTS = 20;
  private static final int MOST_SLOTS = 1200;

  /** Beacons get at most this share of a duty cycle. */
  private static final double BEACON_SHARE = 0.35;

  /**
   * Returns one whose slot holds a reading, and one whose slot holds several, which a busy relay
   * may need.
   */
  static List<Candidate> of(Modulation modulation, Field field) {
    return Stream.of(1, 3)
        .map(readings -> holding(readings, modulation))
        .distinct()
        .filter(candidate -> candidate.isAllowed(field))
        .toList();
  }

  private static Candidate holding(int readings, Modulation modulation) {
    SlotBudget budget = modulation.budget();
    double leastFrameNanos =
        (double) budget.firingAirtimeNanos() / (BEACON_SHARE * modulation.dutyShare());
    long neededNanos =
        budget.shortestSlotNanos()
            + Math.max(0, modulation.packetNanos(readings) - budget.beacon().airtimeNanos());
    // Short packets leave in bursts, so there a slot grows with what it is to hold.
    long slotNanos =
        DefaultSlot.forFrame(
            (long)
                (1.1
                    * (double)
                        (budget.meshPackets() > 1
                            ? (readings + 1) * budget.shortestSlotNanos()
                            : neededNanos)),
            1);
    int slots =
        (int)
            Math.min(
                MOST_SLOTS,
                Math.ceil(
                    Math.max(
                        Math.max(LEAST_SLOTS, SLOTS_PER_COMPETITOR * modulation.competitors()),
                        leastFrameNanos / (double) slotNanos)));
    return new Candidate(
        modulation,
        slots,
        Math.max(slotNanos, DefaultSlot.forFrame((long) leastFrameNanos, slots)));
  }

  private boolean isAllowed(Field field) {
    try {
      ScenarioText.idle(draft(), field);
      return true;
    } catch (InputException forbidden) {
      return false;
    }
  }

  NodeDraft draft() {
    return modulation
        .draft
        .withValue("network", "slots", String.valueOf(slots))
        .withText("network", "slot", Durations.format(slotNanos));
  }

  long frameNanos() {
    return slots * slotNanos;
  }

  String describe() {
    return "%s, %d slots of %s"
        .formatted(modulation.describe(), slots, Durations.format(slotNanos));
  }
}
