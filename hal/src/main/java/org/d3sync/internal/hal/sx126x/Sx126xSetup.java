package org.d3sync.internal.hal.sx126x;

import static org.d3sync.internal.hal.sx126x.Sx126xCommands.CALIBRATE;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.CALIBRATE_IMAGE;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.CLEAR_DEVICE_ERRORS;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.CRC_ERR;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.GET_DEVICE_ERRORS;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.GET_PACKET_TYPE;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.MODE_STANDBY_XOSC;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.PACKET_TYPE_LORA;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.RX_DONE;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.SET_BUFFER_BASE_ADDRESS;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.SET_DIO2_AS_RF_SWITCH_CTRL;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.SET_DIO3_AS_TCXO_CTRL;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.SET_DIO_IRQ_PARAMS;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.SET_MODULATION_PARAMS;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.SET_PACKET_PARAMS;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.SET_PACKET_TYPE;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.SET_PA_CONFIG;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.SET_REGULATOR_MODE;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.SET_RF_FREQUENCY;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.SET_RX_TX_FALLBACK_MODE;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.SET_STANDBY;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.SET_TX_PARAMS;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.STANDBY_RC;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.STANDBY_XOSC;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.TICK_NANOS;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.TX_DONE;

import java.util.Arrays;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.hal.SpiBus;
import org.d3sync.internal.hal.lora.ChipProbe;
import org.d3sync.internal.hal.lora.LoraFaults;
import org.d3sync.internal.hal.lora.LoraModulation;
import org.d3sync.internal.hal.lora.SpiLoraRadio;
import org.d3sync.internal.hal.lora.SpiLoraWiring;

/**
 * Sets an SX1262 up for LoRa, in the order that its datasheet demands. Between calibrations the
 * oscillator never stops, since a TCXO would add its start-up time to every change of mode.
 */
final class Sx126xSetup {
  private static final String NAME = ChipProbe.SX1262;

  /** A sleep, three starts of a TCXO, and the calibrations with their settling. */
  private static final long RECALIBRATION_WAITS_NANOS = 51_000_000;

  // What a recalibration puts on the bus. Most of the bytes are those of verifyBus.
  private static final int RECALIBRATION_COMMANDS = 50;
  private static final int RECALIBRATION_BYTES = 720;

  private static final long CRYSTAL_HZ = 32_000_000;
  private static final long TCXO_START_NANOS = 5_000_000;
  private static final int FIRST_BANDWIDTH_CODE = 3;
  private static final int ALL_BLOCKS = 0x7F;
  private static final int FALL_BACK_TO_XOSC = 0x30;
  private static final int RAMP_40_MICROS = 2;

  /** The high-power amplifier at its full size, at which the power asked for is the power sent. */
  private static final int FULL_AMPLIFIER = 0x04_07_00_01;

  /** A calibration keeps BUSY high for 3.5 ms, so surely for this long. */
  private static final long SURELY_BUSY_NANOS = 1_000_000;

  /**
   * The image calibration goes on after BUSY has fallen. Meshtastic found register writes lost for
   * about 10 ms, and none from 20 ms on.
   */
  private static final long IMAGE_SETTLING_NANOS = 25_000_000;

  private static final int XOSC_START_ERROR = 0x20;

  private static final int SYNC_WORD_MSB = 0x0740;
  private static final int SYNC_WORD_LSB = 0x0741;
  private static final int IQ_POLARITY = 0x0736;
  private static final int TX_MODULATION = 0x0889;
  private static final int RX_GAIN = 0x08AC;
  private static final int TX_CLAMP_CONFIG = 0x08D8;

  /**
   * Not in the datasheet. Meshtastic sets bit 0 on every SX126x, on a maker's advice that it helps
   * reception. A calibration clears it.
   */
  private static final int RX_SENSITIVITY = 0x08B5;

  private static final int BOOSTED_GAIN = 0x96;

  private final Sx126xSettings settings;
  private final SpiBus bus;
  private final Sx126xCommands chip;
  private final SlotTimer timer;
  private final byte[] pattern = new byte[SpiLoraRadio.MAX_PAYLOAD_BYTES];
  private final byte[] echo = new byte[pattern.length];
  private final ImageRange image;
  private int calibratedImage;
  private long frequencyHz;

  Sx126xSetup(Sx126xSettings settings, SpiBus bus, Sx126xCommands chip, SlotTimer timer) {
    this.settings = settings;
    this.bus = bus;
    this.chip = chip;
    this.timer = timer;
    image = new ImageRange(settings.frequencyHz());
  }

  /** Ends in standby with the oscillator running. */
  void configure() {
    frequencyHz = settings.frequencyHz();
    identify();
    setUp();
  }

  /** From standby, and back to it. Neither the sleep nor the calibration is enough alone. */
  void recalibrate() {
    verifyNotReset();
    chip.sleepAndWake();
    setUp();
  }

  long recalibrationNanos() {
    return RECALIBRATION_WAITS_NANOS
        + settings.wiring().busNanos(RECALIBRATION_COMMANDS, RECALIBRATION_BYTES);
  }

  boolean isCalibratedForEveryChannel() {
    return calibratedImage == image.parameters();
  }

  private void setUp() {
    chip.send(SET_STANDBY, 1, STANDBY_RC);
    Sx126xModule module = settings.module();
    if (module.hasTcxo()) {
      long volts = Sx126xModule.TCXO_MILLIVOLTS.indexOf(module.tcxoMillivolts());
      chip.send(SET_DIO3_AS_TCXO_CTRL, 4, (volts << 24) | (TCXO_START_NANOS / TICK_NANOS));
    }
    // With a TCXO, the calibration at boot has failed for want of a clock.
    chip.send(CLEAR_DEVICE_ERRORS, 2, 0);
    calibrate();
    chip.send(SET_REGULATOR_MODE, 1, 0); // The LDO, which needs no inductor on the board.
    chip.send(SET_DIO2_AS_RF_SWITCH_CTRL, 1, module.dio2Switch() ? 1 : 0);
    chip.send(SET_PACKET_TYPE, 1, PACKET_TYPE_LORA);
    calibratedImage = image.parameters();
    chip.send(CALIBRATE_IMAGE, 2, calibratedImage);
    chip.awaitReady();
    timer.sleepFor(IMAGE_SETTLING_NANOS);
    startOscillator();
    verifyBus();
    tune();
    chip.send(SET_BUFFER_BASE_ADDRESS, 2, 0);
    setModulation();
    setPayloadLength(SpiLoraRadio.MAX_PAYLOAD_BYTES);
    // A header error is left out: it comes without RxDone, and would linger.
    long onDio1 = TX_DONE | RX_DONE;
    chip.send(SET_DIO_IRQ_PARAMS, 8, ((onDio1 | CRC_ERR) << 48) | (onDio1 << 32));
    chip.send(SET_RX_TX_FALLBACK_MODE, 1, FALL_BACK_TO_XOSC);
    setRegisters();
    verifyHealthy();
  }

  private void identify() {
    boolean ready = chip.becomesReady();
    SpiLoraWiring wiring = settings.wiring();
    String hint =
        " Waveshare's \"SX1262 868M LoRa HAT\" is a UART board: for that, set"
            + " radio.board = \"waveshare-sx126x-uart\".";
    String found = ChipProbe.any(bus).orElseThrow(() -> LoraFaults.noChip(NAME, wiring, hint));
    LoraModulation lora = settings.modulation();
    switch (found) {
      case NAME -> {}
      case ChipProbe.SX1268 -> {
        if (settings.frequencyHz() < 410_000_000 || settings.frequencyHz() > 810_000_000) {
          throw new HardwareException(
              "this is an SX1268, which tunes from 410 to 810 MHz only. Set radio.frequency_mhz.");
        }
      }
      case ChipProbe.LLCC68 -> {
        if (lora.bandwidthHz() < 125_000 || lora.symbolNanos() > 4_096_000) {
          throw new HardwareException(
              "this is an LLCC68, which goes up to SF9 at 125 kHz, SF10 at 250 and SF11 at 500."
                  + " Set radio.spreading_factor and radio.bandwidth_khz so, on every node.");
        }
      }
      default -> throw LoraFaults.wrongChip(NAME, found, wiring.spi());
    }
    if (!ready) {
      chip.awaitReady();
    }
  }

  /** This is also the one sure chance to see that BUSY is on the right pin. */
  private void calibrate() {
    chip.awaitReady();
    long beganNanos = timer.nowNanos();
    chip.send(CALIBRATE, 1, ALL_BLOCKS);
    if (!chip.isBusy() && timer.nowNanos() - beganNanos < SURELY_BUSY_NANOS) {
      throw new HardwareException(
          ("GPIO %d stays low while the SX1262 is busy. Check that the chip's BUSY is wired to it,"
                  + " or set radio.busy_pin.")
              .formatted(settings.module().busyPin()));
    }
    if (!chip.becomesReady()) {
      throw noOscillator();
    }
  }

  private void startOscillator() {
    chip.send(SET_STANDBY, 1, STANDBY_XOSC);
    if (!chip.becomesReady()
        || chip.mode() != MODE_STANDBY_XOSC
        || (chip.get(GET_DEVICE_ERRORS, 2) & XOSC_START_ERROR) != 0) {
      throw noOscillator();
    }
  }

  private HardwareException noOscillator() {
    return new HardwareException(
        "the oscillator of the SX1262 does not start. Check its supply. If the board has "
            + (settings.module().hasTcxo()
                ? "a plain crystal, set radio.tcxo_volts = \"none\"."
                : "a TCXO, set radio.tcxo_volts, for most to 1.8."));
  }

  /** Frequency and power cannot be read back, so the bus must be shown to carry every bit. */
  private void verifyBus() {
    for (int i = 0; i < pattern.length; i++) {
      pattern[i] = (byte) (i * 0x55);
    }
    chip.writeBuffer(pattern, pattern.length);
    chip.readBuffer(0, echo, echo.length);
    if (!Arrays.equals(pattern, echo)) {
      throw LoraFaults.garbledBus(NAME, settings.wiring().spi());
    }
  }

  /** In standby. A hop has no time to calibrate the image, so the next recalibration does. */
  void setFrequency(long newFrequencyHz) {
    frequencyHz = newFrequencyHz;
    image.include(frequencyHz);
    sendChecked(SET_RF_FREQUENCY, 4, ((frequencyHz << 25) + CRYSTAL_HZ / 2) / CRYSTAL_HZ);
  }

  /** In standby: sets frequency and power, and checks that the chip took each. */
  void tune() {
    setFrequency(frequencyHz);
    sendChecked(SET_PA_CONFIG, 4, FULL_AMPLIFIER);
    long chipDbm = settings.powerDbm() - (long) settings.module().amplifierDb();
    sendChecked(SET_TX_PARAMS, 2, (chipDbm << 8) | RAMP_40_MICROS);
  }

  private void sendChecked(int opcode, int length, long parameters) {
    chip.send(opcode, length, parameters);
    if (chip.lastCommandFailed()) {
      verifyNotReset();
      throw LoraFaults.misbehaves(NAME, "refuses its frequency or power");
    }
  }

  private void setModulation() {
    LoraModulation lora = settings.modulation();
    int width = FIRST_BANDWIDTH_CODE + LoraModulation.BANDWIDTHS_HZ.indexOf(lora.bandwidthHz());
    int parameters =
        (lora.spreadingFactor() << 24)
            | (width << 16)
            | ((lora.codingRate() - 4) << 8)
            | (lora.lowDataRate() ? 1 : 0);
    chip.send(SET_MODULATION_PARAMS, 4, parameters);
  }

  /** Sets the length to send, or the most to receive; with explicit header, CRC and plain IQ. */
  void setPayloadLength(int bytes) {
    long preamble = settings.modulation().preambleSymbols();
    chip.send(SET_PACKET_PARAMS, 6, (preamble << 32) | ((long) bytes << 16) | 0x0100);
  }

  private void setRegisters() {
    // The private sync word, which an SX127x knows as 12.
    writeChecked(SYNC_WORD_MSB, 0xFF, 0x14);
    writeChecked(SYNC_WORD_LSB, 0xFF, 0x24);
    writeChecked(RX_GAIN, 0xFF, BOOSTED_GAIN);
    // Not read back, since nothing says that every chip of the family has the bit.
    chip.writeRegister(RX_SENSITIVITY, chip.readRegister(RX_SENSITIVITY) | 0x01);
    // The known limitations of the datasheet's chapter 15.
    setBits(TX_MODULATION, 0x04, settings.modulation().bandwidthHz() != 500_000);
    setBits(TX_CLAMP_CONFIG, 0x1E, true);
    setBits(IQ_POLARITY, 0x04, true);
  }

  private void setBits(int register, int bits, boolean set) {
    int value = chip.readRegister(register);
    writeChecked(register, bits, set ? value | bits : value & ~bits);
  }

  private void writeChecked(int register, int checkedBits, int value) {
    chip.writeRegister(register, value);
    if (((chip.readRegister(register) ^ value) & checkedBits) != 0) {
      verifyNotReset();
      throw LoraFaults.misbehaves(NAME, "does not keep its register %04X".formatted(register));
    }
  }

  /** A chip that was reset is in FSK mode, and a dead bus reads 00 or FF. */
  void verifyNotReset() {
    if (chip.get(GET_PACKET_TYPE, 1) != PACKET_TYPE_LORA) {
      throw LoraFaults.lostSettings(NAME);
    }
  }

  /** Checks that no calibration, oscillator, synthesiser or amplifier has failed. */
  void verifyHealthy() {
    int errors = chip.get(GET_DEVICE_ERRORS, 2);
    // Asked second: a reset or a dead bus gives errors too, and is then the cause to name.
    verifyNotReset();
    if (errors != 0) {
      throw LoraFaults.misbehaves(NAME, "reports the device errors %04X".formatted(errors));
    }
  }
}
