package org.d3sync.internal.sim.sx126x;

import org.d3sync.internal.sim.Antenna;
import org.d3sync.internal.sim.Chip;
import org.d3sync.internal.sim.ChipClock;
import org.d3sync.internal.sim.DatasheetViolation;
import org.d3sync.internal.sim.SpiTarget;
import org.d3sync.internal.sim.Wire;
import org.d3sync.internal.sim.semtech.AntennaSwitch;
import org.d3sync.internal.sim.semtech.PacketFault;
import org.d3sync.internal.sim.semtech.ResetPin;
import org.d3sync.internal.sim.semtech.SpiSlave;
import org.jspecify.annotations.Nullable;

/**
 * An SX1262 on a board. Attach it to the station's SPI port and name it as the station's chip.
 *
 * <p>A write takes effect when NSS rises. BUSY rises 600 ns later and stays high for the
 * datasheet's switching time, for 3.5 ms after a calibration, a reset or a brown-out, and otherwise
 * for 10 µs (the datasheet gives no figure). A command whose NSS falls before BUSY does is dropped
 * and reads zeros; {@link #droppedCommands} counts them. The preamble starts as BUSY falls, later
 * by as much as the PA ramp exceeds 40 µs. TxDone comes 269 µs after the last bit, and RxDone most
 * of a symbol after it. A receiver needs the last six symbols of the preamble, and takes a packet
 * longer than its payload length for a header error. Register 076B bit 4 tells whether the last
 * packet had a CRC.
 *
 * <p>It throws {@link DatasheetViolation} at a host that clocks SPI above 16 MHz, sends an unknown
 * or short command or a reserved value, sends a command in a mode that does not allow it, or sends
 * or listens with settings that are missing or out of order. The last two do not apply from a
 * brown-out or a lost command until the next reset.
 *
 * <p>Not modelled: FSK packets, CAD, duty-cycled RX, statistics, and the sensitivity that the
 * errata and the image calibration buy. The preamble and header flags come only at the end of the
 * packet, and a header does not stop the RX timeout.
 */
public final class Sx126xEmulator implements Chip, SpiTarget {
  /**
   * The wires to the host.
   *
   * @param busy driven by the chip, active high
   * @param dio1 driven by the chip, active high
   * @param reset active low; null if it is not connected
   * @param chipSelect NSS on a plain GPIO; null if the SPI controller drives it
   */
  public record Pins(Wire busy, Wire dio1, @Nullable Wire reset, @Nullable Wire chipSelect) {}

  /** The operating modes. */
  public enum Mode {
    SLEEP(0),
    STANDBY_RC(2),
    STANDBY_XOSC(3),
    FS(4),
    RX(5),
    TX(6);

    final int code;

    Mode(int code) {
      this.code = code;
    }
  }

  private static final int FASTEST_SPI_HZ = 16_000_000;
  private static final long COMMAND_NANOS = 10_000;
  private static final long COLD_START_NANOS = 3_500_000;
  private static final long WARM_START_NANOS = 340_000;
  private static final long IMAGE_SETTLING_NANOS = 20_000_000;
  private static final int WARM_START_BIT = 0x04;
  private static final int ALL_BLOCKS = 0x7F;
  private static final int DEFAULT_IMAGE_BAND = 0xE1E9;
  private static final long IMAGE_STEP_HZ = 4_000_000;

  private final ChipClock clock;
  private final Transceiver radio;
  private final Settings settings;
  private final BusyPin busy;
  private final ResetPin resetPin;
  private final SpiSlave spi;
  private final Command command = new Command();

  private long wakeNanos;
  private int imageBand;
  private boolean settlesSlowly;
  private long imageSettledNanos = Long.MIN_VALUE;
  private int droppedCommands;
  private int opcodeToLose = Opcodes.UNKNOWN;
  private boolean hostMayBeUnaware;

  /**
   * Creates a chip whose supply has long been up: in STDBY_RC, with its reset values.
   *
   * @param tcxo whether the board has a TCXO on DIO3, which takes 2 ms to start. If
   *     SetDIO3AsTcxoCtrl is missing or allows less, or is sent to a board with a crystal, commands
   *     that need the oscillator fail with device error 20 and the chip stays in STDBY_RC.
   */
  public Sx126xEmulator(
      ChipClock clock, Antenna antenna, Pins pins, boolean tcxo, AntennaSwitch antennaSwitch) {
    this.clock = clock;
    radio = new Transceiver(clock, antenna, antennaSwitch, pins.dio1(), tcxo);
    settings = radio.settings;
    busy = new BusyPin(clock, pins.busy());
    resetPin = new ResetPin(clock, pins.reset(), this::enterReset, this::leaveReset);
    spi = new SpiSlave(clock, pins.chipSelect(), new Access());
    restoreDefaults();
  }

  /** Returns the mode that the chip is in or on its way to. */
  public Mode mode() {
    return radio.mode;
  }

  /** Returns whether the chip is in sleep or either standby. */
  public boolean isIdle() {
    return mode() == Mode.SLEEP || mode() == Mode.STANDBY_RC || mode() == Mode.STANDBY_XOSC;
  }

  public long frequencyHz() {
    return settings.frequencyHz();
  }

  public int powerDbm() {
    return settings.powerDbm();
  }

  /** Returns whether the last image calibration covers the tuned frequency. */
  public boolean isImageCalibrated() {
    return frequencyHz() >= (imageBand >> 8) * IMAGE_STEP_HZ
        && frequencyHz() <= (imageBand & 0xFF) * IMAGE_STEP_HZ;
  }

  public int register(int address) {
    return settings.register(address);
  }

  /** Counts the commands that came while the chip was busy, asleep or in reset. */
  public int droppedCommands() {
    return droppedCommands;
  }

  /** Spoils the next packet that the chip would have received. */
  public void spoilNextPacket(PacketFault fault) {
    radio.modem.spoilNextPacket(fault);
  }

  /**
   * Drops the next command with this opcode, as if BUSY had been about to rise for an interrupt.
   */
  public void loseNextCommand(int opcode) {
    opcodeToLose = opcode;
  }

  /** Hangs the chip with BUSY high until a reset or a brown-out. */
  public void stickBusy() {
    radio.stopIn(Mode.STANDBY_RC);
    busy.riseNow(BusyPin.FOR_EVER);
  }

  /**
   * Deafens the receiver, as a strong signal can, until a sleep and a full calibration or a reset.
   * No flag or status shows it.
   */
  public void stickGain() {
    radio.stickGain();
  }

  /** Makes this a chip that loses register writes for 20 ms after CalibrateImage, with BUSY low. */
  public void settleSlowly() {
    settlesSlowly = true;
  }

  /** Drops to STDBY_RC with no flag and all settings kept. */
  public void fallToStandby() {
    radio.stopIn(Mode.STANDBY_RC);
  }

  @Override
  public void brownOut() {
    restoreDefaults();
    hostMayBeUnaware = true;
    if (!resetPin.isHeld()) {
      busy.riseNow(clock.nowNanos() + COLD_START_NANOS);
    }
  }

  @Override
  public void transfer(byte[] buffer, int length, long selectedNanos, int speedHz) {
    if (speedHz > FASTEST_SPI_HZ) {
      throw new DatasheetViolation("SX1262: SPI clocked at " + speedHz + " Hz, above 16 MHz");
    }
    spi.transfer(buffer, length, selectedNanos);
  }

  private void restoreDefaults() {
    radio.reset();
    imageBand = DEFAULT_IMAGE_BAND;
  }

  private void enterReset() {
    restoreDefaults();
    busy.riseNow(BusyPin.FOR_EVER);
  }

  private void leaveReset() {
    hostMayBeUnaware = false;
    busy.riseNow(clock.nowNanos() + COLD_START_NANOS);
  }

  /** Returns what is on MISO during the byte of the command with this index. */
  private int answer(int index) {
    if (index < 2) {
      return radio.status();
    }
    return switch (command.opcode()) {
      case Opcodes.GET_PACKET_TYPE -> settings.isLoRa() ? 1 : 0;
      case Opcodes.GET_IRQ_STATUS -> byteOf(radio.flags, 2, index - 2);
      case Opcodes.GET_DEVICE_ERRORS -> byteOf(radio.errors, 2, index - 2);
      case Opcodes.GET_RX_BUFFER_STATUS -> byteOf(radio.rxBufferStatus, 2, index - 2);
      case Opcodes.GET_PACKET_STATUS -> byteOf(radio.packetStatus, 3, index - 2);
      case Opcodes.READ_BUFFER ->
          index < 3 ? radio.status() : radio.buffer.read(command.at(1) + index - 3);
      case Opcodes.READ_REGISTER ->
          index < 4 ? radio.status() : settings.register(word(1) + index - 4);
      default -> radio.status();
    };
  }

  private static int byteOf(int value, int size, int index) {
    return index < size ? (value >> (8 * (size - 1 - index))) & 0xFF : 0;
  }

  private int word(int index) {
    return (int) command.field(index, 2);
  }

  private void execute() {
    int opcode = command.opcode();
    int needed = Opcodes.parameterBytes(opcode);
    if (needed == Opcodes.UNKNOWN || command.length() <= needed) {
      throw new DatasheetViolation(
          "SX1262: command %02X is too short, unknown or not emulated".formatted(opcode));
    }
    requireSuitableMode(opcode);
    radio.forgetResult();
    if (opcode == Opcodes.SET_SLEEP) {
      sleep((command.at(1) & WARM_START_BIT) != 0);
    } else {
      busy.riseSoon(clock.nowNanos() + Math.max(COMMAND_NANOS, operate(opcode)));
    }
  }

  private void requireSuitableMode(int opcode) {
    boolean suits =
        switch (opcode) {
          case Opcodes.CALIBRATE, Opcodes.SET_DIO3_AS_TCXO_CTRL, Opcodes.SET_REGULATOR_MODE ->
              mode() == Mode.STANDBY_RC;
          case Opcodes.SET_SLEEP, Opcodes.SET_PACKET_TYPE, Opcodes.CALIBRATE_IMAGE -> isIdle();
          case Opcodes.SET_RF_FREQUENCY, Opcodes.SET_MODULATION_PARAMS ->
              isIdle() || mode() == Mode.FS;
          default -> true;
        };
    if (!suits) {
      blameHost("command %02X is not allowed in %s".formatted(opcode, mode()));
    }
    String brokenRule =
        opcode == Opcodes.SET_TX || opcode == Opcodes.SET_RX ? radio.brokenRule() : null;
    if (brokenRule != null) {
      blameHost(brokenRule);
    }
  }

  private void sleep(boolean warm) {
    if (!warm) {
      restoreDefaults();
    }
    radio.stopIn(Mode.SLEEP);
    radio.buffer.loseContent();
    wakeNanos = warm ? WARM_START_NANOS : COLD_START_NANOS;
    busy.riseSoon(BusyPin.FOR_EVER);
  }

  /** Carries out a write, and returns how long it takes where the datasheet says so. */
  private long operate(int opcode) {
    return switch (opcode) {
      case Opcodes.SET_TX -> radio.send(command.field(1, 3));
      case Opcodes.SET_RX -> radio.listen(command.field(1, 3));
      case Opcodes.SET_FS -> radio.enter(Mode.FS);
      case Opcodes.SET_STANDBY -> {
        if (command.at(1) != 0) {
          yield radio.enter(Mode.STANDBY_XOSC);
        }
        radio.stopIn(Mode.STANDBY_RC);
        yield 0;
      }
      case Opcodes.CALIBRATE -> {
        if (command.at(1) == ALL_BLOCKS) {
          imageBand = DEFAULT_IMAGE_BAND;
        }
        yield radio.calibrate(command.at(1) == ALL_BLOCKS);
      }
      case Opcodes.CALIBRATE_IMAGE -> {
        imageBand = word(1);
        imageSettledNanos = clock.nowNanos() + (settlesSlowly ? IMAGE_SETTLING_NANOS : 0);
        yield radio.calibrate(false);
      }
      default -> {
        configure(opcode);
        yield 0;
      }
    };
  }

  private void configure(int opcode) {
    switch (opcode) {
      case Opcodes.CLEAR_IRQ_STATUS -> radio.clearFlags(word(1));
      case Opcodes.CLEAR_DEVICE_ERRORS -> radio.errors = 0;
      case Opcodes.SET_DIO_IRQ_PARAMS -> radio.routeFlags(word(1), word(3));
      case Opcodes.WRITE_REGISTER -> {
        boolean lost = clock.nowNanos() < imageSettledNanos;
        for (int i = 3; !lost && i < command.length(); i++) {
          settings.setRegister(word(1) + i - 3, command.at(i));
        }
      }
      case Opcodes.WRITE_BUFFER -> {
        for (int i = 2; i < command.length(); i++) {
          radio.buffer.write(command.at(1) + i - 2, command.at(i));
        }
      }
      case Opcodes.SET_PACKET_TYPE -> settings.selectModem(command.at(1) == 1);
      case Opcodes.SET_RF_FREQUENCY -> settings.setFrequency(command.field(1, 4));
      case Opcodes.SET_MODULATION_PARAMS -> settings.setModulation(command.field(1, 4));
      case Opcodes.SET_PACKET_PARAMS -> settings.setPacketParameters(command.field(1, 6));
      case Opcodes.SET_PA_CONFIG -> settings.setAmplifier((int) command.field(1, 4));
      case Opcodes.SET_TX_PARAMS -> settings.setPower((byte) command.at(1), command.at(2));
      case Opcodes.SET_BUFFER_BASE_ADDRESS -> {
        radio.txBase = command.at(1);
        radio.rxBase = command.at(2);
      }
      case Opcodes.SET_FALLBACK_MODE -> radio.fallback = fallbackMode(command.at(1));
      case Opcodes.SET_DIO3_AS_TCXO_CTRL ->
          radio.tcxoDelayNanos = command.field(2, 3) * Transceiver.TICK_NANOS;
      case Opcodes.SET_DIO2_AS_RF_SWITCH_CTRL -> radio.modem.setDio2Switches(command.at(1) != 0);
      default -> {} // The regulator changes only the current drawn.
    }
  }

  private static Mode fallbackMode(int code) {
    return switch (code) {
      case 0x20 -> Mode.STANDBY_RC;
      case 0x30 -> Mode.STANDBY_XOSC;
      case 0x40 -> Mode.FS;
      default ->
          throw new DatasheetViolation("SX1262: there is no fallback mode %02X".formatted(code));
    };
  }

  private void blameHost(String brokenRule) {
    if (!hostMayBeUnaware) {
      throw new DatasheetViolation("SX1262: " + brokenRule);
    }
  }

  /** One period of NSS: one command. */
  private final class Access implements SpiSlave.Port {
    private long selectedNanos;
    private boolean lost;

    @Override
    public void select(long selectedNanos) {
      this.selectedNanos = selectedNanos;
      lost = false;
      command.clear();
      if (mode() == Mode.SLEEP) {
        radio.stopIn(Mode.STANDBY_RC);
        busy.riseNow(clock.nowNanos() + wakeNanos);
      }
    }

    @Override
    public int exchange(int value) {
      if (command.length() == 0 && value == opcodeToLose) {
        opcodeToLose = Opcodes.UNKNOWN;
        lost = true;
        hostMayBeUnaware = true;
      }
      command.add(value);
      return lost || busy.wasBusyAt(selectedNanos) ? 0 : answer(command.length() - 1);
    }

    @Override
    public void deselect() {
      if (command.length() == 0 || lost) {
        return;
      }
      if (busy.wasBusyAt(selectedNanos)) {
        droppedCommands++;
      } else if (!Opcodes.onlyReads(command.opcode())) {
        execute();
      }
    }
  }
}
