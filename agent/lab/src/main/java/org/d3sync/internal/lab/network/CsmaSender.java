package org.d3sync.internal.lab.network;

import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.random.RandomGenerator;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.hal.RadioTiming;
import org.d3sync.internal.hal.Reception;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.node.AirtimeBudget;
import org.d3sync.internal.sim.SimBoard;

/**
 * CSMA or ALOHA in place of an agent, on the real driver. It waits at random before each burst. Its
 * carrier sense is the air's own, so it is instant and never wrong. It earns its airtime as an
 * agent does.
 */
final class CsmaSender {
  private final Baseline baseline;
  private final Radio radio;
  private final RadioSettings settings;
  private final RadioTiming timing;
  private final AirtimeBudget budget;
  private final SlotTimer timer;
  private final BooleanSupplier isAirBusy;
  private final RandomGenerator random;
  private final Flooder packets;
  private final Reception reception = new Reception();
  private boolean started;
  private boolean loaded;
  private long loadedAirtimeNanos;
  private long dueNanos = SlotTimer.NEVER;

  CsmaSender(
      Baseline baseline,
      SimRadio simRadio,
      long frameNanos,
      SimBoard board,
      BooleanSupplier isAirBusy,
      RandomGenerator random,
      Flooder packets) {
    this.baseline = baseline;
    this.isAirBusy = isAirBusy;
    this.random = random;
    this.packets = packets;
    settings = simRadio.settings();
    radio = settings.open(board);
    timing = settings.timing(settings.maxPayloadBytes());
    timer = board.timer();
    budget = new AirtimeBudget(simRadio.band().airtime(), timing.airtimeNanos(), frameNanos, 0);
  }

  /** Does what is due, and returns when to come again. */
  long step() {
    if (!started) {
      started = true;
      radio.start();
      budget.start(timer.nowNanos());
    }
    while (!loaded && radio.poll(reception)) {
      packets.receive(Arrays.copyOf(reception.bytes(), reception.length()));
    }
    if (radio.isSending() || !(loaded || packets.hasNext())) {
      return radio.pollDeadlineNanos();
    }
    if (baseline.host() != Baseline.Host.LISTENS) {
      load();
    }
    if (dueNanos == SlotTimer.NEVER) {
      drawWait();
    }
    if (timer.nowNanos() >= dueNanos) {
      if (maySend() && (baseline.rule() == BaselineRule.ALOHA || !isAirBusy.getAsBoolean())) {
        return sendBurst();
      }
      drawWait();
    }
    return loaded ? dueNanos : Math.min(dueNanos, radio.pollDeadlineNanos());
  }

  /** Returns whether there is a packet, and the airtime for it. */
  private boolean maySend() {
    return (loaded || packets.hasNext())
        && budget.availableNanos(timer.nowNanos()) >= nextAirtimeNanos();
  }

  private long nextAirtimeNanos() {
    return loaded ? loadedAirtimeNanos : settings.timing(packets.nextBytes()).airtimeNanos();
  }

  private void drawWait() {
    dueNanos =
        timer.nowNanos() + (long) (random.nextExponential() * (double) baseline.meanWaitNanos());
  }

  private void load() {
    if (!loaded) {
      loadedAirtimeNanos = nextAirtimeNanos();
      byte[] packet = packets.next();
      radio.load(packet, packet.length);
      loaded = true;
    }
  }

  private long sendBurst() {
    long endNanos = timer.nowNanos() + timing.sendLagNanos();
    for (int sent = 0; sent < baseline.burstPackets() && maySend(); sent++) {
      load();
      radio.transmit();
      loaded = false;
      budget.spend(loadedAirtimeNanos, timer.nowNanos());
      endNanos += loadedAirtimeNanos;
    }
    dueNanos = SlotTimer.NEVER;
    if (baseline.host() != Baseline.Host.SPINS) {
      return radio.pollDeadlineNanos();
    }
    timer.sleepUntil(endNanos);
    return endNanos;
  }
}
