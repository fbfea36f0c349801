package org.d3sync.internal.sim.sx127x;

import org.d3sync.internal.sim.Antenna;
import org.d3sync.internal.sim.Chip;
import org.d3sync.internal.sim.ChipClock;
import org.d3sync.internal.sim.DatasheetViolation;
import org.d3sync.internal.sim.SpiTarget;
import org.d3sync.internal.sim.Wire;
import org.d3sync.internal.sim.semtech.AntennaSwitch;
import org.d3sync.internal.sim.semtech.Modem;
import org.d3sync.internal.sim.semtech.PacketFault;
import org.d3sync.internal.sim.semtech.PacketMemory;
import org.d3sync.internal.sim.semtech.ResetPin;
import org.d3sync.internal.sim.semtech.SpiSlave;
import org.jspecify.annotations.Nullable;

/**
 * An SX1276 on a module such as the RFM95, where only PA_BOOST reaches the antenna. Attach it to
 * the station's SPI port and name it as the station's chip.
 *
 * <p>It ignores SPI and answers zeros while in reset, for 5 ms after that and for 10 ms after a
 * brown-out. The preamble starts 60 µs plus the PA ramp (40 µs) after the write that selects TX,
 * and the receiver is ready after 101 µs; sleep adds 250 µs. TxDone comes 67 µs after the last bit,
 * and RxDone most of a symbol after it. A receiver needs the last six symbols of the preamble.
 *
 * <p>It throws {@link DatasheetViolation} at a host that clocks SPI above 10 MHz, changes the
 * modulation outside sleep and standby, fills the FIFO outside standby, or sends or listens with
 * settings that the datasheet rules out. After a brown-out only the first applies, until the host
 * resets the chip or sets the LoRa modem up again.
 *
 * <p>Not modelled: FSK packets, CAD, hopping, the timeout of single RX, DIO1 to DIO5, and the live
 * bits of ModemStat. ValidHeader comes only with RxDone.
 */
public final class Sx127xEmulator implements Chip, SpiTarget {
  /**
   * The wires to the host.
   *
   * @param dio0 driven by the chip, active high
   * @param reset active low; null if it is not connected
   * @param chipSelect NSS on a plain GPIO; null if the SPI controller drives it
   */
  public record Pins(Wire dio0, @Nullable Wire reset, @Nullable Wire chipSelect) {}

  /** In the order of their codes in OpMode. */
  public enum Mode {
    SLEEP,
    STANDBY,
    FSTX,
    TX,
    FSRX,
    RX_CONTINUOUS,
    RX_SINGLE,
    CAD
  }

  private static final Mode[] MODES = Mode.values();
  private static final int MODE_BITS = 0x07;
  private static final int LORA_BIT = 0x80;
  private static final int WRITE_BIT = 0x80;
  private static final int RX_DONE = 0x40;
  private static final int CRC_ERROR = 0x20;
  private static final int VALID_HEADER = 0x10;
  private static final int TX_DONE = 0x08;
  private static final int[] DIO0_FLAG_BY_MAPPING = {RX_DONE, TX_DONE, 0x04, 0};
  private static final int CALIBRATION_START = 0x40;
  private static final int CALIBRATION_RUNNING = 0x20;

  private static final int FASTEST_SPI_HZ = 10_000_000;
  private static final long POWER_ON_NANOS = 10_000_000;
  private static final long AFTER_RESET_NANOS = 5_000_000;
  private static final long OSCILLATOR_NANOS = 250_000;
  private static final long PLL_NANOS = 60_000;
  private static final long RECEIVER_NANOS = 41_000;
  private static final long TX_DONE_LAG_NANOS = 67_000;
  private static final long CALIBRATION_NANOS = 10_000_000;
  private static final long LONG_AGO = Long.MIN_VALUE;

  private final ChipClock clock;
  private final Wire dio0;
  private final boolean tcxo;
  private final Registers registers = new Registers();
  private final PacketMemory fifo = new PacketMemory();
  private final Modem modem;
  private final ResetPin resetPin;
  private final SpiSlave spi;

  private long bootedNanos = LONG_AGO;
  private long oscillatingNanos = LONG_AGO;
  private long lockedNanos = LONG_AGO;
  private long calibratedNanos = LONG_AGO;
  private long calibratedForHz;
  private int nextRxAddress;
  private boolean hostMayBeUnaware;

  /** Creates an RFM95: it has a crystal and switches its antenna by itself. */
  public Sx127xEmulator(ChipClock clock, Antenna antenna, Pins pins) {
    this(clock, antenna, pins, false, AntennaSwitch.AUTOMATIC);
  }

  /**
   * Creates a chip whose supply has long been up: in FSK standby, with its reset values.
   *
   * @param tcxo whether the board has a TCXO. Unless register 4B agrees, the chip has no clock, and
   *     stays in TX or RX without doing anything.
   */
  public Sx127xEmulator(
      ChipClock clock, Antenna antenna, Pins pins, boolean tcxo, AntennaSwitch antennaSwitch) {
    this.clock = clock;
    this.dio0 = pins.dio0();
    this.tcxo = tcxo;
    modem = new Modem(clock, antenna, antennaSwitch, new Interrupts());
    resetPin = new ResetPin(clock, pins.reset(), this::restoreDefaults, this::leaveReset);
    spi = new SpiSlave(clock, pins.chipSelect(), new Access());
    restoreDefaults();
  }

  public Mode mode() {
    return MODES[registers.get(Registers.OP_MODE) & MODE_BITS];
  }

  public boolean isLoRa() {
    return registers.isLoRa();
  }

  /** Returns whether the chip is in sleep or standby. */
  public boolean isIdle() {
    return mode() == Mode.SLEEP || mode() == Mode.STANDBY;
  }

  public long frequencyHz() {
    return registers.frequencyHz();
  }

  public int powerDbm() {
    return registers.powerDbm();
  }

  /** Returns the frequency at which the receiver's image was last calibrated. */
  public long calibratedForHz() {
    return calibratedForHz;
  }

  /** Returns a register of the LoRa page; add 0x80 for the FSK page. */
  public int register(int address) {
    return registers.get(address);
  }

  /** Spoils the next packet that the chip would have received. */
  public void spoilNextPacket(PacketFault fault) {
    modem.spoilNextPacket(fault);
  }

  /** Drops to standby with no flag and all settings kept. */
  public void fallToStandby() {
    modem.stop();
    registers.set(Registers.OP_MODE, (registers.get(Registers.OP_MODE) & ~MODE_BITS) | 1);
  }

  @Override
  public void brownOut() {
    restoreDefaults();
    bootedNanos = clock.nowNanos() + POWER_ON_NANOS;
    hostMayBeUnaware = true;
  }

  @Override
  public void transfer(byte[] buffer, int length, long selectedNanos, int speedHz) {
    if (speedHz > FASTEST_SPI_HZ) {
      throw new DatasheetViolation("SX1276: SPI clocked at " + speedHz + " Hz, above 10 MHz");
    }
    spi.transfer(buffer, length, selectedNanos);
  }

  private void restoreDefaults() {
    modem.stop();
    registers.reset();
    fifo.loseContent();
    calibratedNanos = LONG_AGO;
    calibratedForHz = registers.frequencyHz();
    driveDio0();
  }

  private void leaveReset() {
    // A reset does not shorten the start after a brown-out, which the host may not know of.
    hostMayBeUnaware = bootedNanos > clock.nowNanos() + AFTER_RESET_NANOS;
    bootedNanos = Math.max(bootedNanos, clock.nowNanos() + AFTER_RESET_NANOS);
  }

  private int read(int register) {
    if (register == Registers.FIFO) {
      return fifoIsPowered() ? fifo.read(advanceFifoPointer()) : 0;
    }
    boolean calibrating =
        register == Registers.IMAGE_CALIBRATION && clock.nowNanos() < calibratedNanos;
    return registers.get(register) | (calibrating ? CALIBRATION_RUNNING : 0);
  }

  private void write(int register, int value) {
    switch (register) {
      case Registers.FIFO -> fillFifo(value);
      case Registers.OP_MODE -> setOpMode(value);
      case Registers.IRQ_FLAGS -> registers.set(register, registers.get(register) & ~value);
      case Registers.IMAGE_CALIBRATION -> {
        registers.set(register, value & ~(CALIBRATION_START | CALIBRATION_RUNNING));
        if ((value & CALIBRATION_START) != 0 && !isLoRa() && mode() == Mode.STANDBY) {
          calibratedNanos = clock.nowNanos() + CALIBRATION_NANOS;
          calibratedForHz = frequencyHz();
        }
      }
      default -> configure(register, value);
    }
    driveDio0();
  }

  private void configure(int register, int value) {
    if (Registers.shapesSignal(register) && !isIdle()) {
      blameHost("register %02X written in %s, not in sleep or standby".formatted(register, mode()));
    }
    if (register == Registers.MODEM_CONFIG_1) {
      hostMayBeUnaware = false;
    }
    if (!Registers.isReadOnly(register)) {
      registers.set(register, value);
    }
  }

  private void fillFifo(int value) {
    if (mode() != Mode.STANDBY) {
      blameHost("FIFO filled in " + mode() + ", not in standby");
    } else if (fifoIsPowered()) {
      fifo.write(advanceFifoPointer(), value);
    }
  }

  private boolean fifoIsPowered() {
    return isLoRa() && mode() != Mode.SLEEP && clock.nowNanos() >= oscillatingNanos;
  }

  private int advanceFifoPointer() {
    int address = registers.get(Registers.FIFO_POINTER);
    registers.set(Registers.FIFO_POINTER, address + 1);
    return address;
  }

  private void setOpMode(int value) {
    Mode from = mode();
    boolean wasIdle = isIdle();
    boolean staysAsleep = from == Mode.SLEEP && (value & MODE_BITS) == 0;
    int modemBit = (staysAsleep ? value : registers.get(Registers.OP_MODE)) & LORA_BIT;
    registers.set(Registers.OP_MODE, modemBit | (value & ~LORA_BIT));
    if (mode() == from) {
      return;
    }
    modem.stop();
    long now = clock.nowNanos();
    if (from == Mode.SLEEP) {
      oscillatingNanos = now + OSCILLATOR_NANOS;
    }
    boolean lockedAlready =
        !wasIdle
            && (from == Mode.FSTX ? mode() == Mode.TX : from == Mode.FSRX && mode() != Mode.TX);
    lockedNanos =
        lockedAlready ? Math.max(now, lockedNanos) : Math.max(now, oscillatingNanos) + PLL_NANOS;
    switch (mode()) {
      case SLEEP -> fifo.loseContent();
      case TX -> send();
      case RX_CONTINUOUS, RX_SINGLE -> listen();
      case CAD -> blameHost("CAD is not emulated");
      case STANDBY, FSTX, FSRX -> {}
    }
  }

  private void send() {
    if (modemCanRun()) {
      byte[] payload =
          fifo.copy(registers.get(Registers.TX_BASE), registers.get(Registers.PAYLOAD_LENGTH));
      modem.send(
          registers.signal(true),
          payload,
          lockedNanos + registers.rampNanos(),
          TX_DONE_LAG_NANOS,
          registers.usesBoostPin());
    }
  }

  private void listen() {
    if (modemCanRun()) {
      nextRxAddress = registers.get(Registers.RX_BASE);
      registers.setPacketCount(0);
      modem.listen(registers.signal(false), registers.rxBytes(), lockedNanos + RECEIVER_NANOS);
    }
  }

  private boolean modemCanRun() {
    if (!isLoRa()) {
      return false;
    }
    String brokenRule = registers.brokenRule();
    if (brokenRule != null) {
      blameHost(brokenRule);
    }
    return brokenRule == null && registers.bit(Registers.TCXO, 4) == tcxo;
  }

  private void raise(int flags) {
    int unmasked = flags & ~registers.get(Registers.IRQ_MASK);
    registers.set(Registers.IRQ_FLAGS, registers.get(Registers.IRQ_FLAGS) | unmasked);
    driveDio0();
  }

  private void driveDio0() {
    int mapped = DIO0_FLAG_BY_MAPPING[registers.get(Registers.DIO_MAPPING_1) >> 6];
    dio0.drive(isLoRa() && (registers.get(Registers.IRQ_FLAGS) & mapped) != 0);
  }

  private void blameHost(String brokenRule) {
    if (!hostMayBeUnaware) {
      throw new DatasheetViolation("SX1276: " + brokenRule);
    }
  }

  private final class Interrupts implements Modem.Events {
    @Override
    public void sent() {
      fallToStandby();
      raise(TX_DONE);
    }

    @Override
    public void headerFailed() {
      // The chip has no flag for it, and goes on listening.
    }

    @Override
    public void received(Modem.Reception packet, byte[] payload) {
      registers.describePacket(packet, nextRxAddress, payload.length);
      nextRxAddress = fifo.store(nextRxAddress, payload);
      if (mode() == Mode.RX_SINGLE) {
        fallToStandby();
      }
      raise(
          RX_DONE
              | (registers.hasHeader() ? VALID_HEADER : 0)
              | (packet.crcFailed ? CRC_ERROR : 0));
    }
  }

  /** One period of NSS: an address, then a burst. */
  private final class Access implements SpiSlave.Port {
    private long selectedNanos;
    private boolean addressed;
    private boolean writing;
    private int address;

    @Override
    public void select(long selectedNanos) {
      this.selectedNanos = selectedNanos;
      addressed = false;
    }

    @Override
    public int exchange(int value) {
      if (resetPin.isHeld() || selectedNanos < bootedNanos) {
        return 0;
      }
      if (!addressed) {
        addressed = true;
        writing = (value & WRITE_BIT) != 0;
        address = value & ~WRITE_BIT;
        return 0;
      }
      int register = registers.at(address);
      if (address != Registers.FIFO) {
        address = (address + 1) & ~WRITE_BIT;
      }
      if (!writing) {
        return read(register);
      }
      int before = registers.get(register);
      write(register, value);
      return before;
    }

    @Override
    public void deselect() {
      // Each byte has taken effect already.
    }
  }
}
