package org.d3sync.internal.sim.ebyte;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.d3sync.internal.sim.Alarm;
import org.d3sync.internal.sim.DatasheetViolation;
import org.d3sync.internal.sim.Signal;
import org.d3sync.internal.sim.Station;
import org.d3sync.internal.sim.TimerQueue;
import org.d3sync.internal.sim.Uart;
import org.d3sync.internal.sim.Wire;
import org.d3sync.internal.sim.modem.FirmwareLag;
import org.d3sync.internal.sim.modem.ModemModulation;

/**
 * An Ebyte E22 or E32 behind its UART and its M0, M1 and AUX pins.
 *
 * <p>It throws {@link DatasheetViolation} at a host that writes within 2 ms of a change of mode,
 * overfills the buffer, sets a channel that the model does not have, or starts an E22's packet like
 * a command. For 10 s after a fault or a host's restart it lets that pass. A change of mode while
 * AUX is low waits for it to rise.
 *
 * <p>What Ebyte does not give is made up. Airtime is that of a LoRa setting near the air rate, for
 * 12 more bytes, and twice the payload with the E32's FEC. AUX is low, and input is lost, for 100
 * ms after a reset and for 15 ms after sleep or configuration mode is left. A command is answered
 * in 5 ms, or 30 ms with a flash write. LBT holds each packet for up to 2 s at random. The modem is
 * deaf from the idle gap until 1 ms after its packet. Not modelled: wake-on-radio and repeating; in
 * those modes it neither sends nor listens.
 */
public final class EbyteEmulator implements Uart.Device {
  private record Envelope(boolean e22, ModemModulation chirp, int coding, int network, int to) {}

  private static final long MILLISECOND = 1_000_000;
  private static final long BOOT_NANOS = 100 * MILLISECOND;
  private static final long RECONFIGURE_NANOS = 15 * MILLISECOND;
  private static final long SWITCH_NANOS = MILLISECOND;
  private static final long SWITCH_ALLOWANCE_NANOS = 2 * MILLISECOND;
  private static final long ANSWER_NANOS = 5 * MILLISECOND;
  private static final long FLASH_NANOS = 30 * MILLISECOND;
  private static final long LONGEST_LBT_NANOS = 2000 * MILLISECOND;
  private static final long TURNAROUND_NANOS = MILLISECOND;
  private static final long LONG_AGO = Long.MIN_VALUE / 2;
  private static final int CONFIGURATION_BAUD = 9600;
  private static final int IDLE_GAP_CHARACTERS = 3;
  private static final int BROADCAST = 0xFFFF;
  private static final int FIXED_HEADER_BYTES = 3;
  private static final byte[] REMOTE_COMMAND = {(byte) 0xCF, (byte) 0xCF};
  private static final byte[] NOISE_COMMAND = {(byte) 0xC0, (byte) 0xC1, (byte) 0xC2, (byte) 0xC3};

  private final Station station;
  private final Uart uart;
  private final EbyteModel model;
  private final boolean isE22;
  private final Wire m0;
  private final Wire m1;
  private final Wire aux;
  private final FirmwareLag lag;
  private final SplittableRandom random;
  private final Registers registers;
  private final TimerQueue timers;
  private final Alarm idleGap;
  private final Alarm modeSwitch;

  private Mode mode;
  private byte[] input = {};
  private boolean collecting;
  private int queuedBytes;

  /** How many jobs keep AUX low. */
  private int jobs;

  private boolean auxStuck;
  private boolean auxLowInConfiguration;
  private long pinsChangedNanos = LONG_AGO;
  private long awakeFromNanos = LONG_AGO;
  private long hearsFromNanos = LONG_AGO;
  private long sendEndNanos = LONG_AGO;

  /**
   * Creates a modem with factory settings whose supply has long been up, and connects it to the
   * link and the station's antenna. To wire one:
   *
   * <pre>{@code
   * station.setChip(new EbyteEmulator(station, station.attachUart(device), model,
   *     station.pin(m0), station.pin(m1), station.pin(aux), lag));
   * }</pre>
   *
   * <p>For a pin that does not lead to the host, pass a new {@link Wire}, which is low.
   *
   * @param lag sending counts from the end of the idle gap, three characters after the last byte,
   *     and AUX rises at the first bit; reporting ends where AUX falls, and output begins 3 ms
   *     (E22) or 5 ms (E32) after that
   */
  public EbyteEmulator(
      Station station, Uart uart, EbyteModel model, Wire m0, Wire m1, Wire aux, FirmwareLag lag) {
    this.station = station;
    this.uart = uart;
    this.model = model;
    this.m0 = m0;
    this.m1 = m1;
    this.aux = aux;
    this.lag = lag;
    isE22 = model.isE22();
    random = station.splitRandom();
    registers = isE22 ? new E22Registers(model) : new E32Registers(model);
    timers = new TimerQueue(station);
    idleGap = station.newAlarm(this::inputPaused);
    modeSwitch = station.newAlarm(this::switchMode);
    mode = modeOfPins();
    setUartFormat();
    aux.drive(true);
    m0.onChange(high -> pinsChanged());
    m1.onChange(high -> pinsChanged());
    uart.connect(this);
    station.antenna().connect(this::packetEnded);
  }

  /** Returns whether it neither sends nor listens. */
  public boolean isIdle() {
    return station.nowNanos() >= sendEndNanos && (mode == Mode.SLEEP || mode == Mode.CONFIGURATION);
  }

  public long frequencyHz() {
    return frequencyHz(registers.channel());
  }

  public int powerDbm() {
    return registers.powerDbm();
  }

  public int flashWrites() {
    return registers.flashWrites();
  }

  /** Returns the true airtime of a packet with the settings in force. */
  public long airtimeNanos(int payloadBytes) {
    return registers.chirp().airtimeNanos(registers.bytesOnAir(payloadBytes));
  }

  /**
   * Leaves a register as an earlier owner saved it, which counts as no flash write. The address is
   * 0 to 8 on the E22, and 0 (ADDH) to 4 (OPTION) on the E32.
   */
  public void presetSaved(int address, int value) {
    registers.preset(address, value);
    setUartFormat();
  }

  /** Sets whether an E32 echoes its settings, which Ebyte leaves open. At first it does. */
  public void setEchoes(boolean echoes) {
    if (registers instanceof E32Registers e32) {
      e32.echoes = echoes;
    }
  }

  /** Not in the manuals: users report this of some E32s. */
  public void keepAuxLowInConfiguration() {
    auxLowInConfiguration = true;
  }

  /** A fault: AUX stays at this level, while the modem works on, until {@link #releaseAux}. */
  public void stickAux(boolean high) {
    auxStuck = true;
    aux.drive(high);
  }

  public void releaseAux() {
    auxStuck = false;
    driveAux();
  }

  @Override
  public void brownOut() {
    uart.excuseHost();
    reset();
  }

  private void reset() {
    timers.clear();
    idleGap.cancel();
    uart.cutOutput();
    station.antenna().abort();
    registers.restore();
    input = new byte[0];
    collecting = false;
    queuedBytes = 0;
    jobs = 0;
    sendEndNanos = LONG_AGO;
    hearsFromNanos = LONG_AGO;
    mode = modeOfPins();
    setUartFormat();
    beAbsentFor(BOOT_NANOS);
  }

  private void beAbsentFor(long nanos) {
    awakeFromNanos = station.nowNanos() + nanos;
    hearsFromNanos = Math.max(hearsFromNanos, awakeFromNanos);
    beginJob();
    timers.at(awakeFromNanos, this::endJob);
  }

  private void beginJob() {
    jobs++;
    driveAux();
  }

  private void endJob() {
    jobs--;
    driveAux();
    if (jobs == 0 && mode != modeOfPins()) {
      modeSwitch.setAt(station.nowNanos() + SWITCH_NANOS);
    }
  }

  private void driveAux() {
    if (!auxStuck) {
      aux.drive(jobs == 0 && !(auxLowInConfiguration && mode == Mode.CONFIGURATION));
    }
  }

  private Mode modeOfPins() {
    return Mode.of(model, m0.isHigh(), m1.isHigh());
  }

  private void pinsChanged() {
    pinsChangedNanos = station.nowNanos();
    modeSwitch.setAt(pinsChangedNanos + SWITCH_NANOS);
  }

  private void switchMode() {
    if (jobs > 0 || mode == modeOfPins()) {
      return;
    }
    boolean reconfigures = mode == Mode.CONFIGURATION || mode == Mode.SLEEP;
    mode = modeOfPins();
    hearsFromNanos = Math.max(hearsFromNanos, station.nowNanos());
    setUartFormat();
    if (reconfigures) {
      beAbsentFor(RECONFIGURE_NANOS);
    }
    driveAux();
  }

  private int baud() {
    return mode == Mode.CONFIGURATION ? CONFIGURATION_BAUD : registers.baud();
  }

  private void setUartFormat() {
    uart.setDeviceFormat(baud(), mode != Mode.CONFIGURATION && registers.hasParity());
  }

  @Override
  public void inputBegan() {
    idleGap.cancel();
    boolean reads = mode == Mode.TRANSPARENT || mode == Mode.CONFIGURATION;
    if (!collecting && reads && station.nowNanos() >= awakeFromNanos) {
      collecting = true;
      beginJob();
    }
  }

  @Override
  public void inputEnded(byte[] bytes, long startNanos) {
    if (collecting) {
      int room = (isE22 ? 1000 : 512) - queuedBytes - input.length;
      int kept = Math.min(room, bytes.length);
      input = Arrays.copyOf(input, input.length + kept);
      System.arraycopy(bytes, 0, input, input.length - kept, kept);
      boolean full = mode == Mode.TRANSPARENT && input.length >= registers.packetBytes();
      idleGap.setAt(
          station.nowNanos() + (full ? 0 : Uart.charactersNanos(IDLE_GAP_CHARACTERS, baud())));
      if (kept < bytes.length) {
        blameHost("more written than the buffer holds");
      }
    }
    if (startNanos >= pinsChangedNanos && startNanos < pinsChangedNanos + SWITCH_ALLOWANCE_NANOS) {
      blameHost("written to within 2 ms of a change of mode");
    }
  }

  private void inputPaused() {
    byte[] bytes = input;
    input = new byte[0];
    collecting = false;
    if (mode == Mode.CONFIGURATION) {
      configure(bytes);
    } else if (isE22
        && (startsWith(bytes, REMOTE_COMMAND)
            || (registers.reportsNoise() && startsWith(bytes, NOISE_COMMAND)))) {
      endJob();
      blameHost("a packet starts like a command, with %02X %02X".formatted(bytes[0], bytes[1]));
    } else {
      send(bytes);
    }
  }

  private static boolean startsWith(byte[] bytes, byte[] prefix) {
    return bytes.length >= prefix.length
        && Arrays.equals(bytes, 0, prefix.length, prefix, 0, prefix.length);
  }

  private void configure(byte[] command) {
    if (!isE22 && E32Registers.isThrice(command, E32Registers.RESET)) {
      reset();
      return;
    }
    int writesBefore = registers.flashWrites();
    int channelBefore = registers.channel();
    byte[] answer = command.length == 0 ? command : registers.execute(command);
    long takesNanos = registers.flashWrites() > writesBefore ? FLASH_NANOS : ANSWER_NANOS;
    timers.at(station.nowNanos() + takesNanos, () -> timers.at(uart.send(answer), this::endJob));
    if (registers.channel() != channelBefore && registers.channel() > model.lastChannel) {
      blameHost("there is no channel " + registers.channel());
    }
  }

  private void send(byte[] bytes) {
    int from = 0;
    int to = registers.address();
    int channel = registers.channel();
    if (registers.hasFixedAddressing()) {
      from = FIXED_HEADER_BYTES;
      if (bytes.length > from) {
        to = (bytes[0] & 0xFF) << 8 | (bytes[1] & 0xFF);
        channel = bytes[2] & 0xFF;
      }
    }
    ModemModulation chirp = registers.chirp();
    Envelope envelope = new Envelope(isE22, chirp, registers.coding(), registers.network(), to);
    Signal signal = new Signal(frequencyHz(channel), chirp.bandwidthHz(), envelope);
    long lastStartNanos = station.nowNanos();
    for (; from < bytes.length; from += registers.packetBytes()) {
      int end = Math.min(bytes.length, from + registers.packetBytes());
      lastStartNanos = queue(signal, Arrays.copyOfRange(bytes, from, end));
    }
    timers.at(lastStartNanos, this::endJob);
  }

  /** Plans a packet after those before it, and returns the time of its first bit. */
  private long queue(Signal signal, byte[] payload) {
    long heldNanos = registers.listensBeforeTalking() ? random.nextLong(LONGEST_LBT_NANOS) : 0;
    long firstBitNanos =
        Math.max(station.nowNanos(), sendEndNanos) + lag.drawSendNanos(random) + heldNanos;
    long airtimeNanos = airtimeNanos(payload.length);
    sendEndNanos = firstBitNanos + airtimeNanos;
    hearsFromNanos = sendEndNanos + TURNAROUND_NANOS;
    queuedBytes += payload.length;
    timers.at(
        firstBitNanos,
        () -> {
          queuedBytes -= payload.length;
          station.antenna().transmit(signal, payload, airtimeNanos);
        });
    return firstBitNanos;
  }

  private void packetEnded(Signal signal, byte[] payload, long startNanos, int rssiDbm) {
    if (mode != Mode.TRANSPARENT
        || startNanos < hearsFromNanos
        || registers.isRepeater()
        || signal.frequencyHz() != frequencyHz()
        || !(signal.format() instanceof Envelope envelope && accepts(envelope))) {
      return;
    }
    byte[] output = Arrays.copyOf(payload, payload.length + (registers.appendsRssi() ? 1 : 0));
    if (registers.appendsRssi()) {
      output[payload.length] = (byte) (256 + rssiDbm);
    }
    timers.at(station.nowNanos() + lag.drawReportNanos(random), () -> report(output));
  }

  private boolean accepts(Envelope envelope) {
    return envelope.e22() == isE22
        && envelope.chirp().equals(registers.chirp())
        && envelope.coding() == registers.coding()
        && (envelope.to() == BROADCAST
            || registers.address() == BROADCAST
            || (envelope.to() == registers.address() && envelope.network() == registers.network()));
  }

  private void report(byte[] output) {
    if (mode == Mode.TRANSPARENT) {
      beginJob();
      timers.at(
          station.nowNanos() + (isE22 ? 3 : 5) * MILLISECOND,
          () -> timers.at(uart.send(output), this::endJob));
    }
  }

  private long frequencyHz(int channel) {
    return model.channelZeroHz + channel * 1_000_000L;
  }

  private void blameHost(String brokenRule) {
    uart.blameHost(model + ": " + brokenRule);
  }
}
