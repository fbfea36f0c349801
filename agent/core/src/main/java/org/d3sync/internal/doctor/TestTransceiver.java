package org.d3sync.internal.doctor;

import java.util.Optional;
import java.util.function.Predicate;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.RadioSettings;
import org.d3sync.internal.hal.RadioTiming;
import org.d3sync.internal.hal.Reception;
import org.d3sync.internal.hal.SlotTimer;

/**
 * Sends and hears test packets on a started radio, within the duty share.
 *
 * <p>The off time comes before each packet, the first too. So the share holds over any series of
 * runs, even of runs that are killed, and no state is kept between them.
 */
final class TestTransceiver {
  /** A packet with the time of its first bit. */
  record Heard(TestPacket packet, long startNanos) {}

  private static final long SEND_GRACE_NANOS = 5_000_000_000L;

  final SlotTimer timer;
  final RadioTiming timing;
  final long offNanos;

  private final Radio radio;
  private final Reception reception = new Reception();
  private long silentSinceNanos;
  private boolean foundPacketWaiting;

  TestTransceiver(Radio radio, RadioSettings settings, SlotTimer timer, TransmitPolicy permit) {
    if (permit.refusal() != null) {
      throw new IllegalArgumentException(permit.refusal());
    }
    this.radio = radio;
    this.timer = timer;
    timing = settings.timing(TestPacket.LENGTH_BYTES);
    offNanos = permit.offNanos(timing.airtimeNanos());
    silentSinceNanos = timer.nowNanos();
  }

  /** Returns when the next packet may go. */
  long freeNanos() {
    return silentSinceNanos + offNanos;
  }

  /** Keeps the radio served until then, and drops what it hears. */
  void idleUntil(long deadlineNanos) {
    hear(deadlineNanos, packet -> false);
  }

  /** Returns the first wanted packet that has a stamp, or nothing at the deadline. */
  Optional<Heard> hear(long deadlineNanos, Predicate<TestPacket> wanted) {
    do {
      if (radio.poll(reception)) {
        long startNanos = reception.startNanos();
        Optional<TestPacket> packet = TestPacket.read(reception).filter(wanted);
        if (packet.isPresent() && startNanos != Reception.UNTIMED) {
          return Optional.of(new Heard(packet.get(), startNanos));
        }
      } else {
        timer.awaitEvent(Math.min(deadlineNanos, radio.pollDeadlineNanos()));
      }
    } while (timer.nowNanos() < deadlineNanos);
    return Optional.empty();
  }

  /** Returns the earliest first bit of a packet that is loaded at this time. */
  long startAfterNanos(long loadNanos) {
    return loadNanos + timing.loadNanos() + timing.sendLagNanos();
  }

  /** Waits out the off time and sends. Returns the first bit's time, as the driver reckons it. */
  long send(TestPacket packet) {
    load(packet);
    return transmit();
  }

  /** Sends with the first bit at this time, or not at all if the host is too late for that. */
  boolean sendAt(TestPacket packet, long startNanos, long toleranceNanos) {
    load(packet);
    long dueNanos = startNanos - timing.sendLagNanos();
    timer.sleepUntil(dueNanos);
    if (timer.nowNanos() > dueNanos + toleranceNanos) {
      radio.cancel();
      return false;
    }
    transmit();
    return true;
  }

  /**
   * Returns whether a packet had come just before the last one was sent. It holds the IRQ pin, so
   * that the end of the sending makes no edge.
   */
  boolean foundPacketWaiting() {
    return foundPacketWaiting;
  }

  private void load(TestPacket packet) {
    idleUntil(freeNanos());
    radio.load(packet.bytes(), TestPacket.LENGTH_BYTES);
  }

  private long transmit() {
    long startNanos = timer.nowNanos() + timing.sendLagNanos();
    long endNanos = startNanos + timing.airtimeNanos();
    foundPacketWaiting = false;
    radio.transmit();
    while (radio.isSending()) {
      if (timer.nowNanos() > endNanos + SEND_GRACE_NANOS) {
        throw new HardwareException(
            "the radio never finished sending. Check its supply, and switch that off and on.");
      }
      timer.awaitEvent(Math.min(endNanos + SEND_GRACE_NANOS, radio.pollDeadlineNanos()));
      foundPacketWaiting |= radio.poll(reception);
    }
    silentSinceNanos = Math.max(endNanos, timer.nowNanos());
    return startNanos;
  }
}
