package org.d3sync.internal.hal.nrf24;

import static org.d3sync.internal.hal.Shutdown.attempt;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.ALL_FLAGS;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.CONFIG;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.FIFO_STATUS;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.FIFO_STATUS_ALWAYS_ZERO;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.FLUSH_RX;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.FLUSH_TX;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.RX_DR;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.RX_EMPTY;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.RX_P_NO;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.R_RX_PAYLOAD;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.STATUS;
import static org.d3sync.internal.hal.nrf24.Nrf24Registers.TX_DS;

import org.d3sync.internal.hal.ArrivalEdges;
import org.d3sync.internal.hal.Board;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.hal.IrqLine;
import org.d3sync.internal.hal.OutputPin;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.RadioTiming;
import org.d3sync.internal.hal.Reception;
import org.d3sync.internal.hal.SlotTimer;

/**
 * Sends and receives through an nRF24L01+. Between any two calls on the bus a packet may arrive,
 * the host may stall and the chip may reset; {@link ArrivalEdges} says how stamps stay right.
 */
final class Nrf24Radio implements Radio {
  /** CSN may fall 4 µs after CE rose (Tpece2csn). */
  private static final long CE_TO_CSN_NANOS = 5_000;

  /** The chip is asked this often without an edge: a lost edge or a reset silences the pin. */
  private static final long POLL_INTERVAL_NANOS = 200_000_000;

  private static final long SEND_POLL_NANOS = 100_000;
  private static final long SEND_TIMEOUT_NANOS = 5_000_000;
  private static final int MAX_READS_IN_A_ROW = 16;

  // Bits of FIFO_STATUS.
  private static final int RX_FIFO_FULL = 0x02;
  private static final int TX_FIFO_EMPTY = 0x10;
  private static final int TX_FIFO_FULL = 0x20;

  private final Nrf24Settings settings;
  private final RadioTiming timing;
  private final int maxBurstPackets;
  private final SlotTimer timer;
  private final Nrf24Registers chip;
  private final Nrf24Setup setup;
  private final OutputPin ce;
  private final IrqLine irq;
  private final ArrivalEdges edges;

  private boolean sending;
  private long earliestSendEndNanos;
  private long sendEndNanos;
  private boolean sawSendEdge;

  /** The packets that have been set off since the chip last listened. */
  private int burstPackets;

  /** A further packet of a burst. It waits here, since the chip sends whatever it is given. */
  private final byte[] follower = new byte[Nrf24Settings.PAYLOAD_BYTES];

  private int followerBytes;
  private int readsInARow;

  /** The last poll returned a packet and saw nothing behind it, so the next need not ask. */
  private boolean justDrained;

  private boolean rxFifoWasFull;

  private long pollDeadlineNanos;
  private long verifyDeadlineNanos;

  Nrf24Radio(Nrf24Settings settings, Board board) {
    this.settings = settings;
    timing = settings.timing(Nrf24Settings.PAYLOAD_BYTES);
    timer = board.timer();
    chip = new Nrf24Registers(board.openSpi(settings.spi()));
    setup = new Nrf24Setup(settings, chip, timer);
    ce = board.openOutput(settings.cePin(), false);
    irq = board.openIrq(settings.irqPin(), IrqLine.Polarity.ACTIVE_LOW);
    edges = new ArrivalEdges(irq);
    maxBurstPackets = settings.burstPackets();
  }

  @Override
  public void start() {
    ce.set(false);
    sending = false;
    justDrained = false;
    edges.resetMisses();
    setup.configure();
    if (irq.isActive()) {
      setup.verifyNotReset();
      throw irqFault("is low although the nRF24L01+ has nothing to report");
    }
    verifyDeadlineNanos = timer.nowNanos() + POLL_INTERVAL_NANOS;
    listen(true);
  }

  @Override
  public void load(byte[] packet, int length) {
    if (length > Nrf24Settings.PAYLOAD_BYTES) {
      throw new IllegalArgumentException("an nRF24L01+ sends at most 32 bytes, not " + length);
    }
    if (sending) {
      loadFollower(packet, length);
      return;
    }
    // No pause after leaving RX, as other drivers make: it lets an acknowledgement go out first.
    ce.set(false);
    // A chip that browned out would otherwise send on its default channel, with retries.
    setup.verifyNotReset();
    chip.write(CONFIG, Nrf24Setup.CONFIG_SENDING);
    chip.writePayload(packet, length);
    justDrained = false;
  }

  private void loadFollower(byte[] packet, int length) {
    if (burstPackets == maxBurstPackets) {
      throw new IllegalStateException("a burst has at most " + burstPackets + " packets");
    }
    System.arraycopy(packet, 0, follower, 0, length);
    followerBytes = length;
    if (burstPackets >= Nrf24Settings.FIFO_PACKETS) {
      timer.sleepUntil(sendEndNanos - (Nrf24Settings.FIFO_PACKETS - 1) * timing.airtimeNanos());
      // The clock comes first, or a stall after the chip's answer would look like the chip's fault.
      long askedNanos = timer.nowNanos();
      while ((chip.read(FIFO_STATUS) & TX_FIFO_FULL) != 0) {
        if (askedNanos > sendEndNanos + SEND_TIMEOUT_NANOS) {
          setup.verifySending();
          throw ceFault("did not send");
        }
        timer.sleepFor(SEND_POLL_NANOS);
        askedNanos = timer.nowNanos();
      }
    }
  }

  /** The FIFO may have run empty sooner than reckoned, and then the chip settles again first. */
  private void transmitFollower() {
    chip.writePayload(follower, followerBytes);
    long writtenNanos = timer.nowNanos();
    burstPackets++;
    sendEndNanos =
        Math.max(sendEndNanos, writtenNanos + timing.sendLagNanos()) + timing.airtimeNanos();
    pollDeadlineNanos = sendEndNanos + timing.reportLagNanos();
  }

  @Override
  public void transmit() {
    if (sending) {
      transmitFollower();
      return;
    }
    burstPackets = 1;
    sawSendEdge = false;
    earliestSendEndNanos = timer.nowNanos() + timing.airtimeNanos();
    // The chip needs only a pulse, but modules with an amplifier switch that by CE as well. Once
    // its FIFO is empty, the chip idles in standby-II however long CE stays high.
    ce.set(true);
    long raisedNanos = timer.nowNanos();
    timer.sleepUntil(raisedNanos + CE_TO_CSN_NANOS);
    sending = true;
    sendEndNanos = raisedNanos + timing.sendLagNanos() + timing.airtimeNanos();
    pollDeadlineNanos = sendEndNanos + timing.reportLagNanos() + SEND_POLL_NANOS;
  }

  @Override
  public void cancel() {
    if (sending) {
      return;
    }
    chip.command(FLUSH_TX);
    listen(isRxFifoEmpty());
  }

  /** A packet that has come meanwhile stays in the FIFO, with its flag and its edge. */
  @Override
  public void tune(long frequencyHz) {
    ce.set(false);
    setup.setChannel(Nrf24Settings.channelAt(frequencyHz));
    ce.set(true);
    timer.sleepFor(CE_TO_CSN_NANOS);
  }

  @Override
  public boolean isSending() {
    return sending;
  }

  @Override
  public boolean poll(Reception into) {
    if (justDrained) {
      justDrained = false;
      return false;
    }
    if (sending && !finishSending()) {
      return false;
    }
    if (!hasPacket()) {
      idle();
      return false;
    }
    if (++readsInARow > MAX_READS_IN_A_ROW) {
      dropBacklog();
      return false;
    }
    read(into);
    return true;
  }

  /** Asks the chip, and if it has no packet, gets ready to date the next. */
  private boolean hasPacket() {
    long askedNanos = timer.nowNanos();
    if (!isRxFifoEmpty()) {
      pollDeadlineNanos = askedNanos;
      return true;
    }
    readsInARow = 0;
    if ((chip.lastStatus() & ALL_FLAGS) == 0) {
      edges.expectAfter(askedNanos);
      pollDeadlineNanos = askedNanos + POLL_INTERVAL_NANOS;
    } else {
      // A flag without a packet would hold the pin low for good. Clearing it may hide a packet
      // that has come meanwhile, so ask again.
      edges.forget();
      chip.write(STATUS, ALL_FLAGS);
      pollDeadlineNanos = askedNanos;
    }
    return false;
  }

  private void idle() {
    long nowNanos = timer.nowNanos();
    if (nowNanos >= verifyDeadlineNanos) {
      verifyDeadlineNanos = nowNanos + POLL_INTERVAL_NANOS;
      setup.verifyNext();
    }
    // An edge that came after the chip was asked is out of the queue now, and wakes nobody. Its
    // stamp may be too early to show that it came after, so any edge counts.
    boolean askAgain = edges.collect() || edges.hasEdge();
    pollDeadlineNanos = Math.min(pollDeadlineNanos, askAgain ? nowNanos : verifyDeadlineNanos);
  }

  private void read(Reception into) {
    byte[] answer = chip.readBytes(R_RX_PAYLOAD, Nrf24Settings.PAYLOAD_BYTES);
    int status = chip.lastStatus();
    edges.collect();
    long edgeNanos = edges.soleEdgeNanos();
    long startNanos =
        edgeNanos == IrqLine.NO_EDGE
            ? Reception.UNTIMED
            : edgeNanos - timing.reportLagNanos() - timing.airtimeNanos();
    into.set(answer, 1, Nrf24Settings.PAYLOAD_BYTES, startNanos, Reception.NO_RSSI);
    if (rxFifoWasFull) {
      into.countOverflow();
      rxFifoWasFull = false;
    }
    if ((status & RX_P_NO) != 0) {
      setup.verifyNotReset(); // The packet was there a moment ago.
    }
    if (edges.isExpecting() && !edges.hasEdge() && (status & RX_DR) != 0) {
      edgeMissed();
    }
    edges.forget();
    chip.write(STATUS, RX_DR);
    justDrained = !hasPacket();
  }

  /** Ends a run of packets that would keep the caller polling for ever, as a hung chip's does. */
  private void dropBacklog() {
    ce.set(false);
    timer.sleepFor(Nrf24Settings.SETTLING_NANOS); // Lets a packet that just ended land first.
    chip.command(FLUSH_RX);
    if (!isRxFifoEmpty()) {
      throw new HardwareException(
          "the nRF24L01+ has hung and reports packets without end. Put 10 to 100 µF across the"
              + " module's VCC and GND, and switch its supply off and on.");
    }
    chip.write(STATUS, ALL_FLAGS);
    listen(true);
  }

  /** Listens again if the packet has left, and returns whether an older packet waits to be read. */
  private boolean finishSending() {
    sawSendEdge |= edges.collect();
    long askedNanos = timer.nowNanos();
    if (burstPackets > 1 && askedNanos < sendEndNanos) {
      return false; // Woken by the end of the burst's first packet.
    }
    int fifoStatus = readFifoStatus();
    boolean fifoIsEmpty = (fifoStatus & RX_EMPTY) != 0;
    int status = chip.lastStatus();
    if ((status & TX_DS) == 0 || (burstPackets > 1 && (fifoStatus & TX_FIFO_EMPTY) == 0)) {
      if (askedNanos > sendEndNanos + SEND_TIMEOUT_NANOS) {
        setup.verifySending();
        throw ceFault("did not send");
      }
      pollDeadlineNanos = Math.max(askedNanos, sendEndNanos) + SEND_POLL_NANOS;
      return false;
    }
    if (timer.nowNanos() < earliestSendEndNanos) {
      throw ceFault("sent before it was told to");
    }
    // While RX_DR holds the pin low, TX_DS makes no edge.
    if (!sawSendEdge && (status & RX_DR) == 0) {
      edgeMissed();
    }
    ce.set(false);
    sending = false;
    chip.write(STATUS, fifoIsEmpty ? ALL_FLAGS : TX_DS);
    listen(fifoIsEmpty);
    return !fifoIsEmpty;
  }

  /** Goes from standby to RX. A packet from before keeps its flag, and so its edge. */
  private void listen(boolean fifoIsEmpty) {
    chip.write(CONFIG, Nrf24Setup.CONFIG_LISTENING);
    long nowNanos = timer.nowNanos();
    if (fifoIsEmpty) {
      readsInARow = 0;
      edges.expectAfter(nowNanos);
    }
    pollDeadlineNanos = fifoIsEmpty ? nowNanos + POLL_INTERVAL_NANOS : nowNanos;
    ce.set(true);
    timer.sleepFor(CE_TO_CSN_NANOS);
  }

  /** Asks FIFO_STATUS, since the pipe number in STATUS is unreliable while the IRQ pin falls. */
  private boolean isRxFifoEmpty() {
    return (readFifoStatus() & RX_EMPTY) != 0;
  }

  private int readFifoStatus() {
    int fifoStatus = chip.read(FIFO_STATUS);
    // A dead bus reads FF or 00. So do two part-filled FIFOs, so ask a register that cannot.
    if (fifoStatus == 0 || (fifoStatus & FIFO_STATUS_ALWAYS_ZERO) != 0) {
      setup.verifyNotReset();
    }
    rxFifoWasFull |= (fifoStatus & RX_FIFO_FULL) != 0;
    return fifoStatus;
  }

  private void edgeMissed() {
    if (edges.countMiss()) {
      setup.verifyNotReset();
      throw irqFault("does not fire when the nRF24L01+ has sent or received");
    }
  }

  private HardwareException irqFault(String symptom) {
    return new HardwareException(
        "GPIO %d %s. Check that the module's IRQ pin is wired to it, or set radio.irq_pin."
            .formatted(settings.irqPin(), symptom));
  }

  private HardwareException ceFault(String symptom) {
    return new HardwareException(
        ("the nRF24L01+ %s. Check that its CE pin is wired to GPIO %d (radio.ce_pin),"
                + " and its 3.3 V supply.")
            .formatted(symptom, settings.cePin()));
  }

  @Override
  public long pollDeadlineNanos() {
    return pollDeadlineNanos;
  }

  @Override
  public void stop() {
    if (sending) {
      sending = false;
      timer.sleepUntil(sendEndNanos + SEND_POLL_NANOS);
    }
    pollDeadlineNanos = SlotTimer.NEVER;
    attempt(() -> ce.set(false));
    attempt(() -> chip.write(CONFIG, Nrf24Setup.CONFIG_POWER_DOWN));
    attempt(() -> chip.write(STATUS, ALL_FLAGS));
    // An edge left in the queue would end every wait on the timer at once.
    attempt(edges::collect);
  }
}
