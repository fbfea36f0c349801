package org.d3sync.internal.hal.sx127x;

import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.DETECTION_THRESHOLD;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.DETECT_OPTIMIZE;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.FIFO_RX_BASE_ADDR;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.FIFO_TX_BASE_ADDR;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.FRF_LSB;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.FRF_MID;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.FRF_MSB;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.HIGH_BW_OPTIMIZE_1;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.HIGH_BW_OPTIMIZE_2;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.IF_FREQ_1;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.IF_FREQ_2;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.IMAGE_CAL;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.INVERT_IQ;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.IRQ_FLAGS_MASK;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.LNA;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.LONG_RANGE_MODE;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.LOW_FREQUENCY_MODE;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.MAX_PAYLOAD_LENGTH;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.MODEM_CONFIG_1;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.MODEM_CONFIG_2;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.MODEM_CONFIG_3;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.MODE_BITS;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.OCP;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.OP_MODE;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.PA_CONFIG;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.PA_DAC;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.PA_RAMP;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.PREAMBLE_LSB;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.PREAMBLE_MSB;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.SLEEP;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.STANDBY;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.SYNC_WORD;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.TCXO;

import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.hal.lora.ChipProbe;
import org.d3sync.internal.hal.lora.LoraFaults;
import org.d3sync.internal.hal.lora.LoraModulation;
import org.d3sync.internal.hal.lora.SpiLoraRadio;

/** Sets an SX1276 up for LoRa from any state, and tells whether it still is. */
final class Sx127xSetup {
  private static final long CRYSTAL_HZ = 32_000_000;
  private static final int PA_BOOST = 0x80;
  private static final int CRC_ON = 0x04;
  private static final int LOW_DATA_RATE_OPTIMIZE = 0x08;
  private static final int AGC_AUTO_ON = 0x04;
  private static final int FIRST_BANDWIDTH_CODE = 6;

  /** The sync word of private networks, which keeps LoRaWAN's packets out. */
  private static final int PRIVATE_SYNC_WORD = 0x12;

  /** Leaves out the recalibration on a change of temperature, during which the chip is deaf. */
  private static final int IMAGE_CAL_BY_HAND = 0x02;

  private static final int IMAGE_CAL_START = 0x40;
  private static final int IMAGE_CAL_RUNNING = 0x20;

  /** The oscillator takes 250 µs to start, and a change of mode less. */
  private static final long MODE_CHANGE_NANOS = 1_000_000;

  private static final long CALIBRATION_TIMEOUT_NANOS = 100_000_000;

  private record Setting(int register, int value) {}

  private final Sx127xSettings settings;
  private final Sx127xRegisters chip;
  private final SlotTimer timer;
  private final int bandBit;
  private int frequencySteps;
  private final Setting[] wanted;

  Sx127xSetup(Sx127xSettings settings, Sx127xRegisters chip, SlotTimer timer) {
    this.settings = settings;
    this.chip = chip;
    this.timer = timer;
    bandBit = settings.isLowBand() ? LOW_FREQUENCY_MODE : 0;
    LoraModulation lora = settings.modulation();
    int width = FIRST_BANDWIDTH_CODE + LoraModulation.BANDWIDTHS_HZ.indexOf(lora.bandwidthHz());
    wanted =
        new Setting[] {
          new Setting(PA_CONFIG, PA_BOOST | (settings.powerDbm() - Sx127xSettings.MIN_POWER_DBM)),
          new Setting(PA_DAC, 0x84), // Not the 20 dBm mode.
          new Setting(PA_RAMP, 0x09), // 40 µs
          new Setting(OCP, 0x2B), // 100 mA
          new Setting(FIFO_TX_BASE_ADDR, 0),
          new Setting(FIFO_RX_BASE_ADDR, 0),
          new Setting(IRQ_FLAGS_MASK, 0),
          new Setting(MODEM_CONFIG_1, (width << 4) | ((lora.codingRate() - 4) << 1)),
          new Setting(MODEM_CONFIG_2, (lora.spreadingFactor() << 4) | CRC_ON),
          new Setting(
              MODEM_CONFIG_3, AGC_AUTO_ON | (lora.lowDataRate() ? LOW_DATA_RATE_OPTIMIZE : 0)),
          new Setting(PREAMBLE_MSB, lora.preambleSymbols() >> 8),
          new Setting(PREAMBLE_LSB, lora.preambleSymbols() & 0xFF),
          new Setting(MAX_PAYLOAD_LENGTH, SpiLoraRadio.MAX_PAYLOAD_BYTES),
          new Setting(DETECTION_THRESHOLD, 0x0A), // SF7 to SF12
          new Setting(SYNC_WORD, PRIVATE_SYNC_WORD),
        };
  }

  /** Returns the value of OpMode for one of the modes of LoRa. */
  int opMode(int mode) {
    return LONG_RANGE_MODE | bandBit | mode;
  }

  /** Ends in standby. It does not count on the reset, whose pin may be miswired. */
  void configure() {
    // The chip changes between LoRa and FSK only while it sleeps.
    enter((chip.read(OP_MODE) & LONG_RANGE_MODE) | bandBit | SLEEP);
    enter(bandBit | SLEEP);
    chip.write(TCXO, settings.tcxo() ? 0x19 : 0x09);
    enter(bandBit | STANDBY);
    calibrateImage();
    enter(bandBit | SLEEP);
    enter(opMode(SLEEP));
    enter(opMode(STANDBY));
    setFrequency(settings.frequencyHz());
    write(wanted);
    chip.write(LNA, settings.isLowBand() ? 0x20 : 0x23); // The high band has a boost.
    chip.write(INVERT_IQ, 0x27); // Not inverted.
    applyErrata();
    if (!isConfigured() || chip.fromBurst(OP_MODE) != opMode(STANDBY)) {
      throw LoraFaults.garbledBus(ChipProbe.SX1276, settings.wiring().spi());
    }
  }

  /** In standby. The lowest byte comes last, since writing it is what changes the frequency. */
  void setFrequency(long frequencyHz) {
    frequencySteps = (int) (((frequencyHz << 19) + CRYSTAL_HZ / 2) / CRYSTAL_HZ);
    chip.write(FRF_MSB, frequencySteps >> 16);
    chip.write(FRF_MID, (frequencySteps >> 8) & 0xFF);
    chip.write(FRF_LSB, frequencySteps & 0xFF);
  }

  /** Reads all settings back in one transfer, which {@link Sx127xRegisters#fromBurst} then has. */
  boolean isConfigured() {
    chip.readBurst(OP_MODE, PA_DAC);
    for (Setting setting : wanted) {
      if (chip.fromBurst(setting.register()) != setting.value()) {
        return false;
      }
    }
    int steps =
        chip.fromBurst(FRF_MSB) << 16 | chip.fromBurst(FRF_MID) << 8 | chip.fromBurst(FRF_LSB);
    return steps == frequencySteps && isLora(chip.fromBurst(OP_MODE));
  }

  /** A chip that was reset is in FSK mode, and a dead bus reads 00 or FF. */
  boolean isLora(int opMode) {
    return (opMode & ~MODE_BITS) == opMode(SLEEP);
  }

  private void enter(int opMode) {
    chip.write(OP_MODE, opMode);
    timer.sleepFor(MODE_CHANGE_NANOS);
  }

  private void write(Setting[] values) {
    for (Setting setting : values) {
      chip.write(setting.register(), setting.value());
    }
  }

  /** The chip calibrates itself for 434 MHz only. This needs FSK standby. */
  private void calibrateImage() {
    chip.write(PA_CONFIG, 0); // Parts the amplifier from the antenna meanwhile.
    setFrequency(settings.frequencyHz());
    chip.write(IMAGE_CAL, IMAGE_CAL_BY_HAND | IMAGE_CAL_START);
    long deadlineNanos = timer.nowNanos() + CALIBRATION_TIMEOUT_NANOS;
    boolean overdue = false;
    while (!overdue) {
      timer.sleepFor(MODE_CHANGE_NANOS);
      overdue = timer.nowNanos() > deadlineNanos;
      if ((chip.read(IMAGE_CAL) & IMAGE_CAL_RUNNING) == 0) {
        return;
      }
    }
    throw new HardwareException(
        ("the SX1276 does not finish its calibration, so its oscillator may not run."
                + " Check its supply, and try radio.tcxo = %b.")
            .formatted(!settings.tcxo()));
  }

  /** Sections 2.1 (sensitivity at 500 kHz) and 2.3 (spurious reception) of the errata note. */
  private void applyErrata() {
    if (settings.modulation().bandwidthHz() == 500_000) {
      chip.write(DETECT_OPTIMIZE, 0xC3);
      chip.write(HIGH_BW_OPTIMIZE_1, 0x02);
      chip.write(HIGH_BW_OPTIMIZE_2, settings.isLowBand() ? 0x7F : 0x64);
    } else {
      chip.write(DETECT_OPTIMIZE, 0x43);
      chip.write(IF_FREQ_2, 0x40);
      chip.write(IF_FREQ_1, 0x00);
      chip.write(HIGH_BW_OPTIMIZE_1, 0x03);
    }
  }
}
