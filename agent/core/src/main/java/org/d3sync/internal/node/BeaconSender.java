package org.d3sync.internal.node;

import java.util.function.Supplier;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.RadioTiming;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.mac.Firing;
import org.d3sync.internal.mac.Mac;
import org.d3sync.internal.mac.mesh.MeshFormat;
import org.d3sync.internal.mac.ring.BeaconFormat;
import org.d3sync.internal.report.Counter;
import org.d3sync.internal.report.EventKind;

/** Puts a node's beacon on its slot edge, or leaves it out if time or airtime do not allow. */
final class BeaconSender {
  /** What {@link Radio#transmit} may take before its packet counts as late. */
  private static final long TRANSMIT_CALL_NANOS = 100_000;

  private final Supplier<SlotBudget> budget;
  private final SlotTimer timer;
  private final Radio radio;
  private final AirtimeBudget airtime;
  private final PacketFilter filter;
  private final EventQueue log;
  private final byte[] beacon = new byte[MeshFormat.LONG_BEACON_BYTES];
  private int beaconBytes;
  private boolean mayGreet;
  private long latenessNanos;

  /** Until when a packet may still follow the last beacon in its slot. */
  private long followUpUntilNanos = Long.MIN_VALUE;

  BeaconSender(
      Supplier<SlotBudget> budget,
      SlotTimer timer,
      Radio radio,
      AirtimeBudget airtime,
      PacketFilter filter,
      EventQueue log) {
    this.filter = filter;
    this.budget = budget;
    this.timer = timer;
    this.radio = radio;
    this.airtime = airtime;
    this.log = log;
  }

  /** Returns how late the host was for the last firing. */
  long latenessNanos() {
    return latenessNanos;
  }

  /** Returns whether the MAC has a beacon for its next turn, which {@link #send} then sends. */
  boolean prepare(Mac mac, boolean goodbye, boolean wantsWindow) {
    beaconBytes = mac.prepare(beacon, goodbye, wantsWindow);
    return beaconBytes > 0;
  }

  /** Returns whether the band's budget has no room for a beacon on this edge, and reports that. */
  private boolean isWithheld(long triggerNanos) {
    if (airtime.availableNanos(triggerNanos) >= budget.get().firingAirtimeNanos()) {
      return false;
    }
    log.count(Counter.BEACONS_WITHHELD);
    log.event(EventKind.AIRTIME_SPENT, NodeId.NONE);
    return true;
  }

  /**
   * Waits for the edge and sends.
   *
   * @param radioSuspect whether a fault of the radio may be to blame for lateness
   */
  Firing send(Mac mac, long toleranceNanos, boolean radioSuspect) {
    RadioTiming timing = budget.get().beacon();
    long triggerNanos = mac.nextEdgeNanos() - timing.sendLagNanos();
    latenessNanos = Math.max(0, timer.nowNanos() - triggerNanos);
    if (latenessNanos > toleranceNanos || radio.isSending()) {
      return skip(mac, radioSuspect);
    }
    if (isWithheld(triggerNanos)) {
      return Firing.MISSED;
    }
    radio.load(beacon, beaconBytes);
    timer.sleepUntil(triggerNanos);
    latenessNanos = timer.nowNanos() - triggerNanos;
    if (latenessNanos > toleranceNanos) {
      radio.cancel();
      return skip(mac, radioSuspect);
    }
    airtime.spend(timing.airtimeNanos(), triggerNanos);
    radio.transmit();
    boolean late = timer.nowNanos() - triggerNanos > toleranceNanos + TRANSMIT_CALL_NANOS;
    log.count(Counter.BEACONS_SENT);
    if (budget.get().followUpNanos() > 0) {
      mayGreet = !BeaconFormat.isGoodbye(beacon);
      followUpUntilNanos = triggerNanos + budget.get().lastFollowUpNanos() + toleranceNanos;
    }
    if (late) {
      log.count(Counter.BEACONS_LATE);
    }
    return late ? Firing.LATE : Firing.SENT;
  }

  /**
   * Sends what follows the beacon in its slot, once that has left. Returns whether data must wait.
   */
  boolean followUp(Mac mac, long nowNanos) {
    if (nowNanos > followUpUntilNanos) {
      return false;
    }
    if (radio.isSending()) {
      return true;
    }
    RadioTiming hello = mayGreet ? budget.get().hello() : null;
    mayGreet = false;
    // A hello lives on the airtime that the beacons leave over.
    boolean affordable =
        hello != null
            && airtime.availableNanos(nowNanos)
                >= hello.airtimeNanos() + budget.get().firingAirtimeNanos();
    int length = affordable ? filter.prepareHello(beacon) : 0;
    RadioTiming timing = hello != null && length > 0 ? hello : budget.get().beacon();
    length = length > 0 ? length : mac.prepareFollowUp(beacon);
    if (length == 0) {
      followUpUntilNanos = Long.MIN_VALUE;
      return false;
    }
    radio.load(beacon, length);
    if (timer.nowNanos() > followUpUntilNanos + timing.loadNanos()) {
      radio.cancel();
      return false;
    }
    airtime.spend(timing.airtimeNanos(), nowNanos);
    radio.transmit();
    return true;
  }

  /** Reports a turn that the node is too late for. */
  Firing skip(Mac mac, boolean radioSuspect) {
    if (mac.phase().fires()) {
      log.count(Counter.BEACONS_SKIPPED);
      if (!radioSuspect) {
        log.event(EventKind.STALLED, NodeId.NONE);
      }
    }
    return Firing.MISSED;
  }
}
