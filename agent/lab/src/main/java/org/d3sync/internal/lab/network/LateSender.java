package org.d3sync.internal.lab.network;

import java.util.function.LongSupplier;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.SlotTimer;

/** Stalls the host at the worst moment: after its last look at the clock, before it transmits. */
final class LateSender extends ForwardingRadio {
  private final SlotTimer timer;
  private final LongSupplier nextStallNanos;

  LateSender(Radio radio, SlotTimer timer, LongSupplier nextStallNanos) {
    super(radio);
    this.timer = timer;
    this.nextStallNanos = nextStallNanos;
  }

  @Override
  public void transmit() {
    long stallNanos = nextStallNanos.getAsLong();
    if (stallNanos > 0) {
      timer.sleepFor(stallNanos);
    }
    super.transmit();
  }
}
