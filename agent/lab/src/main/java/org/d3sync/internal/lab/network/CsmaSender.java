package org.d3sync.internal.lab.network;

import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.random.RandomGenerator;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.hal.RadioTiming;
import org.d3sync.internal.hal.Reception;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.sim.SimBoard;

/**
 * CSMA or ALOHA in place of an agent, on the real driver. It waits at random before each burst. Its
 * carrier sense is the air's own, so it is instant and never wrong.
 */
final class CsmaSender {
  private final Baseline baseline;
  private final Radio radio;
  private final RadioTiming timing;
  private final SlotTimer timer;
  private final BooleanSupplier isAirBusy;
  private final RandomGenerator random;
  private final Flooder packets;
  private final Reception reception = new Reception();
  private boolean started;
  private boolean loaded;
  private long dueNanos = SlotTimer.NEVER;

  CsmaSender(
      Baseline baseline,
      RadioSettings settings,
      SimBoard board,
      BooleanSupplier isAirBusy,
      RandomGenerator random,
      Flooder packets) {
    this.baseline = baseline;
    this.isAirBusy = isAirBusy;
    this.random = random;
    this.packets = packets;
    radio = settings.open(board);
    timing = settings.timing(settings.maxPayloadBytes());
    timer = board.timer();
  }

  /** Does what is due, and returns when to come again. */
  long step() {
    if (!started) {
      started = true;
      radio.start();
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
      if (!baseline.senses() || !isAirBusy.getAsBoolean()) {
        return sendBurst();
      }
      drawWait();
    }
    return loaded ? dueNanos : Math.min(dueNanos, radio.pollDeadlineNanos());
  }

  private void drawWait() {
    dueNanos =
        timer.nowNanos() + (long) (random.nextExponential() * (double) baseline.meanWaitNanos());
  }

  private void load() {
    if (!loaded) {
      byte[] packet = packets.next();
      radio.load(packet, packet.length);
      loaded = true;
    }
  }

  private long sendBurst() {
    long endNanos = timer.nowNanos() + timing.sendLagNanos();
    for (int sent = 0; sent < baseline.burstPackets() && (loaded || packets.hasNext()); sent++) {
      load();
      radio.transmit();
      loaded = false;
      endNanos += timing.airtimeNanos();
    }
    dueNanos = SlotTimer.NEVER;
    if (baseline.host() != Baseline.Host.SPINS) {
      return radio.pollDeadlineNanos();
    }
    timer.sleepUntil(endNanos);
    return endNanos;
  }
}
