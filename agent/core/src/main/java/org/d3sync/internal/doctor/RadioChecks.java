package org.d3sync.internal.doctor;

import static org.d3sync.internal.doctor.Finding.Status.FAIL;
import static org.d3sync.internal.doctor.Finding.Status.OK;
import static org.d3sync.internal.doctor.Finding.Status.SKIPPED;
import static org.d3sync.internal.doctor.Finding.Topic.CHIP;
import static org.d3sync.internal.doctor.Finding.Topic.TRANSMISSION;

import java.util.Objects;
import java.util.Optional;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.hal.Board;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.hal.IrqLine;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.RadioSettings;

/** The checks that work the radio, through its own driver. */
final class RadioChecks {
  private static final long NOTABLE_WAIT_NANOS = 1_000_000_000;

  /** For an edge that is on its way when the chip is found to have finished. */
  private static final long EDGE_GRACE_NANOS = 20_000_000;

  /** Another node's packet can hide the edge of a test, which is then repeated. */
  private static final int MAX_TEST_PACKETS = 5;

  private static final TestPacket TEST_PACKET = new TestPacket(TestPacket.Kind.TEST, 0, 0, 0);

  private final MonitoredBoard board;
  private final RadioSettings settings;
  private final RadioWiring wiring;
  private final TransmitPolicy policy;
  private final Doctor.Listener listener;

  RadioChecks(
      Board board, RadioSettings settings, TransmitPolicy policy, Doctor.Listener listener) {
    this.board = new MonitoredBoard(board);
    this.settings = settings;
    wiring = RadioWiring.of(settings);
    this.policy = policy;
    this.listener = listener;
  }

  void run() {
    ChipDiagnosis diagnosis = new ChipDiagnosis(board, settings);
    Optional<String> otherChip = diagnosis.otherChip();
    if (otherChip.isPresent()) {
      noChip(otherChip.get());
      return;
    }
    Radio radio;
    try {
      radio = settings.open(board);
    } catch (HardwareException e) {
      noChip(Doctor.sentence(e));
      return;
    }
    try {
      radio.start();
    } catch (HardwareException e) {
      noChip(diagnosis.explain(Doctor.sentence(e)));
      radio.stop();
      return;
    }
    try {
      listener.found(
          new Finding(
              CHIP,
              OK,
              "%s answers on %s and takes its settings"
                  .formatted(settings.chip(), wiring.device())));
      listener.found(transmission(radio));
    } catch (HardwareException e) {
      listener.found(new Finding(TRANSMISSION, FAIL, Doctor.sentence(e)));
    } finally {
      radio.stop();
    }
  }

  private void noChip(String why) {
    listener.found(new Finding(CHIP, FAIL, why));
    listener.found(new Finding(TRANSMISSION, SKIPPED, "needs a chip that starts"));
  }

  private Finding transmission(Radio radio) {
    String refusal = policy.refusal();
    String irqKey = wiring.irqKey();
    if (refusal != null) {
      return new Finding(
          TRANSMISSION, SKIPPED, refusal + (irqKey == null ? "" : ". The IRQ pin is untested"));
    }
    TestTransceiver transceiver = new TestTransceiver(radio, settings, board.timer(), policy);
    if (transceiver.offNanos >= NOTABLE_WAIT_NANOS) {
      listener.progress(
          "waiting %s before the test packet, for the duty cycle"
              .formatted(Durations.rounded(transceiver.offNanos)));
    }
    if (irqKey == null) {
      transceiver.send(TEST_PACKET);
      return new Finding(TRANSMISSION, OK, "the modem took a packet; no IRQ pin is in use");
    }
    int pin = Objects.requireNonNull(wiring.pins().get(irqKey));
    long edgeNanos = edgeAfterSending(transceiver, pin);
    for (int sent = 1;
        sent < MAX_TEST_PACKETS && edgeNanos == IrqLine.NO_EDGE && transceiver.foundPacketWaiting();
        sent++) {
      edgeNanos = edgeAfterSending(transceiver, pin);
    }
    if (edgeNanos > board.timer().nowNanos()) {
      return new Finding(
          TRANSMISSION,
          FAIL,
          ("GPIO %d fired, but its time stamp lies in the future, so this node could not time its"
                  + " neighbours. Use the stock kernel, outside any time namespace.")
              .formatted(pin));
    }
    if (edgeNanos == IrqLine.NO_EDGE) {
      return new Finding(
          TRANSMISSION,
          FAIL,
          ("GPIO %d did not fire when the radio sent a packet. Wire the module's interrupt pin to"
                  + " it, or set radio.%s to the GPIO (BCM) number that it is wired to.")
              .formatted(pin, irqKey));
    }
    return new Finding(
        TRANSMISSION, OK, "sent a packet, and GPIO %d (%s) fired".formatted(pin, irqKey));
  }

  /** Sends a packet, and returns the pin's edge that follows, or {@link IrqLine#NO_EDGE}. */
  private long edgeAfterSending(TestTransceiver transceiver, int pin) {
    long startNanos = transceiver.send(TEST_PACKET);
    transceiver.idleUntil(board.timer().nowNanos() + EDGE_GRACE_NANOS);
    // A chip tells of the packet's end. A modem's AUX falls as soon as it is given the bytes.
    long earliestNanos =
        wiring.spi() != null
            ? startNanos + transceiver.timing.airtimeNanos() / 2
            : startNanos - transceiver.startAfterNanos(0);
    long edgeNanos = board.lastEdgeNanos(pin);
    return edgeNanos < earliestNanos ? IrqLine.NO_EDGE : edgeNanos;
  }
}
