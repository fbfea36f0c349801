package org.d3sync.internal.hal.lora;

import static org.d3sync.internal.hal.Shutdown.attempt;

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
 * Sends and receives through a LoRa chip on SPI. Between any two calls on the bus a packet may
 * arrive, the host may stall and the chip may reset.
 *
 * <p>These chips describe only their newest packet, make one edge for however many packets come
 * while the flag is set, and write on round a ring of 256 bytes. So the clock decides: an edge
 * dates a packet only if that was fetched before a second one can have ended, and a packet counts
 * only if it was fetched before the next can have run round the ring into it.
 */
public final class SpiLoraRadio implements Radio {
  public static final int MAX_PAYLOAD_BYTES = 255;

  /** The ring, less an allowance for a CRC and for bytes that land before their packet ends. */
  private static final int USABLE_RING_BYTES = 250;

  /** Up to this length, a packet whose edge was lost is fetched in time all the same. */
  private static final int SHORT_PACKET_BYTES = 64;

  private static final long LONGEST_POLL_INTERVAL_NANOS = 200_000_000;
  private static final long RESET_PULSE_NANOS = 1_000_000;

  /** An SX127x needs 5 ms after a reset and 10 ms after its supply came up; an SX126x less. */
  private static final long BOOT_NANOS = 11_000_000;

  /** A chip that was told to listen has surely left the modes on the way after this long. */
  private static final long ENTER_RX_NANOS = 1_000_000;

  private static final long SEND_POLL_NANOS = 500_000;
  private static final long SEND_TIMEOUT_NANOS = 20_000_000;

  private final LoraChip chip;
  private final SpiLoraWiring wiring;
  private final LoraModulation modulation;
  private final RadioTiming lags;
  private final SlotTimer timer;
  private final OutputPin notReset;
  private final OutputPin txEnable;
  private final OutputPin rxEnable;
  private final IrqLine irq;
  private final ArrivalEdges edges;
  private final RecalibrationSchedule recalibration = new RecalibrationSchedule();
  private final byte[] packet = new byte[MAX_PAYLOAD_BYTES];

  /** A packet that {@link #tune} took out of the chip, if {@link #holdsPacket}. */
  private final Reception held = new Reception();

  private final LoraModulation fastest;

  /** The chip is asked this often without an edge: a lost edge or a reset silences the pin. */
  private final long pollIntervalNanos;

  private boolean configured;
  private boolean sending;
  private boolean holdsPacket;
  private long airtimeNanos;
  private long sendEndNanos;

  /** No packet that the chip now holds ended before this. */
  private long quietNanos;

  private long pollDeadlineNanos = SlotTimer.NEVER;
  private long verifyDeadlineNanos;

  /**
   * Claims the pins of {@code wiring}; its bus belongs to the chip.
   *
   * @param lags gives the lags that are the same at every length
   */
  public SpiLoraRadio(
      LoraChip chip,
      SpiLoraWiring wiring,
      LoraModulation modulation,
      RadioTiming lags,
      Board board) {
    this.chip = chip;
    this.wiring = wiring;
    this.modulation = modulation;
    this.lags = lags;
    timer = board.timer();
    notReset = board.openOutput(wiring.resetPin(), true);
    txEnable = optionalOutput(board, wiring.txEnablePin());
    rxEnable = optionalOutput(board, wiring.rxEnablePin());
    irq = board.openIrq(wiring.irqPin(), IrqLine.Polarity.ACTIVE_HIGH);
    edges = new ArrivalEdges(irq);
    fastest = fastest(modulation);
    pollIntervalNanos =
        Math.min(LONGEST_POLL_INTERVAL_NANOS, intactNanos(fastest, SHORT_PACKET_BYTES) * 3 / 4);
  }

  /**
   * Returns the longest packet that a radio with these settings is sure to fetch while it is whole.
   * That is less than the chip takes where the air is fast and the bus slow.
   */
  public static int readableBytes(LoraSettings settings) {
    LoraModulation fastest = fastest(settings.modulation());
    int bytes = MAX_PAYLOAD_BYTES;
    while (bytes > 1 && settings.timing(bytes).readNanos() >= intactNanos(fastest, bytes)) {
      bytes--;
    }
    return bytes;
  }

  /** Gives the shortest packets that the chip would take: any sender picks coding and preamble. */
  private static LoraModulation fastest(LoraModulation own) {
    return new LoraModulation(own.spreadingFactor(), own.bandwidthHz(), 5, 1);
  }

  private static OutputPin optionalOutput(Board board, int pin) {
    return pin == SpiLoraWiring.NO_PIN ? high -> {} : board.openOutput(pin, false);
  }

  @Override
  public void start() {
    sending = false;
    edges.resetMisses();
    try {
      resetAndConfigure();
    } catch (HardwareException once) {
      // A dip of the supply just now looks like any fault of the wiring. Those come again.
      resetAndConfigure();
    }
    listen();
  }

  private void resetAndConfigure() {
    configured = false;
    reset();
    txEnable.set(false);
    chip.configure();
    configured = true;
    recalibration.onCalibrated(timer.nowNanos());
    if (irq.isActive()) {
      chip.verifyNotReset();
      throw irqFault("is high although the %s has nothing to report".formatted(chip.name()));
    }
  }

  private void reset() {
    notReset.set(false);
    timer.sleepFor(RESET_PULSE_NANOS);
    notReset.set(true);
    timer.sleepFor(BOOT_NANOS);
  }

  /** A packet that came since the last poll is lost, since the two share the chip's buffer. */
  @Override
  public void load(byte[] bytes, int length) {
    if (length < 1 || length > MAX_PAYLOAD_BYTES) {
      throw new IllegalArgumentException("a LoRa packet has 1 to 255 bytes, not " + length);
    }
    chip.standBy();
    rxEnable.set(false);
    txEnable.set(true);
    edges.expectAfter(timer.nowNanos());
    chip.load(bytes, length);
    airtimeNanos = modulation.airtimeNanos(length);
  }

  @Override
  public void transmit() {
    chip.transmit();
    long nowNanos = timer.nowNanos();
    sending = true;
    sendEndNanos = nowNanos + lags.sendLagNanos() + airtimeNanos;
    // Looks early once: a chip that was reset in the last instant would be sending something else.
    pollDeadlineNanos = nowNanos + SEND_POLL_NANOS;
  }

  @Override
  public void cancel() {
    listen();
  }

  /** A packet that came since the last poll is read first, and the next poll returns it. */
  @Override
  public void tune(long frequencyHz) {
    if (!holdsPacket && irq.isActive() && chip.hasReceived()) {
      holdsPacket = read(held);
    }
    long dueNanos = verifyDeadlineNanos;
    chip.standBy();
    chip.setFrequency(frequencyHz);
    listen();
    // Hops may come more often than checks, and must not put those off for ever.
    verifyDeadlineNanos = Math.max(dueNanos, timer.nowNanos() + ENTER_RX_NANOS);
    pollDeadlineNanos = verifyDeadlineNanos;
  }

  @Override
  public long upkeepNanos() {
    boolean isDue = recalibration.isDue(timer.nowNanos()) || !chip.isCalibratedForEveryChannel();
    return isDue ? chip.recalibrationNanos() : 0;
  }

  @Override
  public void keepUp() {
    chip.standBy();
    rxEnable.set(false);
    chip.recalibrate();
    recalibration.onCalibrated(timer.nowNanos());
    listen();
  }

  @Override
  public boolean isSending() {
    return sending;
  }

  @Override
  public boolean poll(Reception into) {
    if (holdsPacket) {
      holdsPacket = false;
      into.set(held.bytes(), 0, held.length(), held.startNanos(), held.rssiDbm());
      return true;
    }
    chip.discardEdges();
    edges.collect();
    long askedNanos = timer.nowNanos();
    // The bus stays quiet without a cause, since a command can itself make an edge and so a poll.
    if (askedNanos < pollDeadlineNanos && !edges.hasEdge() && !irq.isActive()) {
      return false;
    }
    if (sending) {
      finishSending(askedNanos);
      return false;
    }
    if (chip.hasReceived()) {
      return read(into);
    }
    quietAt(askedNanos);
    if (askedNanos >= verifyDeadlineNanos) {
      verifyDeadlineNanos = askedNanos + pollIntervalNanos;
      chip.verifyListening();
    }
    pollDeadlineNanos = verifyDeadlineNanos;
    return false;
  }

  private boolean read(Reception into) {
    int length = chip.fetch(packet);
    long fetchedNanos = timer.nowNanos();
    edges.collect();
    if (!edges.hasEdge()) {
      edgeMissed();
    }
    long edgeNanos = edges.soleEdgeNanos();
    long ageNanos = fetchedNanos - (edgeNanos == IrqLine.NO_EDGE ? quietNanos : edgeNanos);
    quietAt(timer.nowNanos());
    chip.clearFlags();
    // Asks once more, in case a flag was raised during the clearing and the pin never fell.
    pollDeadlineNanos = fetchedNanos;
    if (length == LoraChip.NO_PACKET || ageNanos >= intactNanos(fastest, length)) {
      return false;
    }
    recalibration.onReceived(fetchedNanos);
    long startNanos =
        edgeNanos != IrqLine.NO_EDGE && ageNanos < fastest.airtimeNanos(length)
            ? edgeNanos - lags.reportLagNanos() - modulation.airtimeNanos(length)
            : Reception.UNTIMED;
    into.set(packet, 0, length, startNanos, chip.rssiDbm());
    return true;
  }

  /** Returns how long a packet of this length is sure to stay whole in the ring. */
  private static long intactNanos(LoraModulation fastest, int length) {
    return fastest.airtimeNanos(Math.max(0, USABLE_RING_BYTES - length));
  }

  private void finishSending(long askedNanos) {
    // False while anything may throw, so that stop() does not wait for a faulty chip's packet.
    sending = false;
    boolean sent = chip.hasSent();
    chip.verifyNotReset();
    if (!sent) {
      if (askedNanos > sendEndNanos + SEND_TIMEOUT_NANOS) {
        throw new HardwareException(
            "the %s did not finish sending a packet. Check its 3.3 V supply, and that the node file's TCXO setting suits the board."
                .formatted(chip.name()));
      }
      edges.expectAfter(askedNanos);
      pollDeadlineNanos = Math.max(askedNanos, sendEndNanos) + SEND_POLL_NANOS;
      sending = true;
      return;
    }
    edges.collect();
    if (!edges.hasEdge()) {
      edgeMissed();
    }
    listen();
  }

  private void listen() {
    chip.clearFlags();
    txEnable.set(false);
    rxEnable.set(true);
    quietAt(timer.nowNanos());
    chip.listen();
    verifyDeadlineNanos = quietNanos + pollIntervalNanos;
    pollDeadlineNanos = verifyDeadlineNanos;
  }

  /** Takes a time from <em>before</em> the chip was seen, or made, to have no flag. */
  private void quietAt(long nanos) {
    quietNanos = nanos;
    edges.expectAfter(nanos);
  }

  private void edgeMissed() {
    if (edges.countMiss()) {
      chip.verifyNotReset();
      throw irqFault("does not fire when the %s has sent or received".formatted(chip.name()));
    }
  }

  private HardwareException irqFault(String symptom) {
    return new HardwareException(
        ("GPIO %d %s. Check that the chip's %s is wired to it, or set radio.irq_pin"
                + " (a BCM number, not wiringPi's).")
            .formatted(wiring.irqPin(), symptom, chip.irqName()));
  }

  @Override
  public long pollDeadlineNanos() {
    return holdsPacket ? quietNanos : pollDeadlineNanos;
  }

  @Override
  public void stop() {
    holdsPacket = false;
    if (sending) {
      sending = false;
      timer.sleepUntil(sendEndNanos + SEND_POLL_NANOS);
    }
    pollDeadlineNanos = SlotTimer.NEVER;
    // The bus and the pins fail apart, and either one is enough to silence the chip.
    if (!configured || !attempt(chip::standBy)) {
      attempt(this::reset);
    }
    attempt(() -> txEnable.set(false));
    attempt(() -> rxEnable.set(false));
    // An edge left in a queue would end every wait on the timer at once.
    attempt(chip::discardEdges);
    attempt(edges::collect);
  }
}
