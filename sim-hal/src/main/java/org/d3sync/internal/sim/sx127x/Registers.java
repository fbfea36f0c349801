package org.d3sync.internal.sim.sx127x;

import java.util.Arrays;
import org.d3sync.internal.sim.Signal;
import org.d3sync.internal.sim.semtech.LoRaFormat;
import org.d3sync.internal.sim.semtech.Modem;
import org.jspecify.annotations.Nullable;

/** Both pages of the register file, and what the settings in them mean on the air. */
final class Registers {
  static final int FIFO = 0x00;
  static final int OP_MODE = 0x01;
  static final int FRF_MSB = 0x06;
  static final int FRF_MID = 0x07;
  static final int FRF_LSB = 0x08;
  static final int PA_CONFIG = 0x09;
  static final int PA_RAMP = 0x0A;
  static final int FIFO_POINTER = 0x0D;
  static final int TX_BASE = 0x0E;
  static final int RX_BASE = 0x0F;
  static final int RX_CURRENT = 0x10;
  static final int IRQ_MASK = 0x11;
  static final int IRQ_FLAGS = 0x12;
  static final int RX_BYTES = 0x13;
  static final int PACKET_COUNT_MSB = 0x16;
  static final int PACKET_COUNT_LSB = 0x17;
  static final int MODEM_STATUS = 0x18;
  static final int PACKET_SNR = 0x19;
  static final int PACKET_RSSI = 0x1A;
  static final int HOP_CHANNEL = 0x1C;
  static final int MODEM_CONFIG_1 = 0x1D;
  static final int MODEM_CONFIG_2 = 0x1E;
  static final int PREAMBLE_MSB = 0x20;
  static final int PREAMBLE_LSB = 0x21;
  static final int PAYLOAD_LENGTH = 0x22;
  static final int MAX_PAYLOAD_LENGTH = 0x23;
  static final int MODEM_CONFIG_3 = 0x26;
  static final int DETECT_OPTIMIZE = 0x31;
  static final int INVERT_IQ = 0x33;
  static final int DETECT_THRESHOLD = 0x37;
  static final int SYNC_WORD = 0x39;
  static final int DIO_MAPPING_1 = 0x40;
  static final int VERSION = 0x42;
  static final int TCXO = 0x4B;
  static final int PA_DAC = 0x4D;

  /** Added to an address from 0D to 3F to name the register on the FSK page. */
  static final int FSK_PAGE = 0x80;

  static final int IMAGE_CALIBRATION = FSK_PAGE + 0x3B;

  /** Address in the high byte, value in the low one. */
  private static final int[] RESET_VALUES = {
    0x0109, 0x066C, 0x0780, 0x094F, 0x0A09, 0x0B2B, 0x0C20, 0x0E80, 0x1810, 0x1D72, 0x1E70, 0x1F64,
    0x2108, 0x2201, 0x23FF, 0x31C3, 0x3327, 0x370A, 0x3912, 0x3B1D, 0x4212, 0x4B09, 0x4D84, 0xBB82
  };

  private static final int[] BANDWIDTHS_HZ = {
    7_812, 10_417, 15_625, 20_833, 31_250, 41_667, 62_500, 125_000, 250_000, 500_000
  };
  private static final int[] RAMPS_MICROS = {
    3400, 2000, 1000, 500, 250, 125, 100, 62, 50, 40, 31, 25, 20, 15, 12, 10
  };

  private static final long LOW_BAND_TOP_HZ = 525_000_000;

  private final byte[] values = new byte[2 * FSK_PAGE];
  private long frequencySteps;
  private @Nullable Signal txSignal;
  private @Nullable Signal rxSignal;

  void reset() {
    Arrays.fill(values, (byte) 0);
    for (int entry : RESET_VALUES) {
      values[entry >> 8] = (byte) entry;
    }
    latchFrequency();
  }

  int get(int register) {
    return values[register] & 0xFF;
  }

  boolean bit(int register, int bit) {
    return (values[register] >> bit & 1) != 0;
  }

  void set(int register, int value) {
    if (values[register] != (byte) value && shapesSignal(register)) {
      txSignal = null;
      rxSignal = null;
    }
    values[register] = (byte) value;
    if (register == FRF_LSB) {
      latchFrequency();
    }
  }

  /** The synthesiser takes a new frequency only when its lowest byte is written. */
  private void latchFrequency() {
    frequencySteps = (long) get(FRF_MSB) << 16 | get(FRF_MID) << 8 | get(FRF_LSB);
    txSignal = null;
    rxSignal = null;
  }

  static boolean shapesSignal(int register) {
    return switch (register) {
      case FRF_MSB,
          FRF_MID,
          FRF_LSB,
          MODEM_CONFIG_1,
          MODEM_CONFIG_2,
          MODEM_CONFIG_3,
          PREAMBLE_MSB,
          PREAMBLE_LSB,
          INVERT_IQ,
          SYNC_WORD ->
          true;
      default -> false;
    };
  }

  static boolean isReadOnly(int register) {
    return register == VERSION
        || register == RX_CURRENT
        || (register >= RX_BYTES && register <= HOP_CHANNEL);
  }

  boolean isLoRa() {
    return bit(OP_MODE, 7);
  }

  /** Returns the register that this SPI address reaches now. */
  int at(int address) {
    boolean paged = address >= FIFO_POINTER && address < DIO_MAPPING_1;
    return paged && (!isLoRa() || bit(OP_MODE, 6)) ? FSK_PAGE + address : address;
  }

  long frequencyHz() {
    return (frequencySteps * 32_000_000 + (1 << 18)) >> 19;
  }

  boolean usesBoostPin() {
    return bit(PA_CONFIG, 7);
  }

  int powerDbm() {
    int steps = get(PA_CONFIG) & 0x0F;
    if (usesBoostPin()) {
      return steps + ((get(PA_DAC) & 7) == 7 ? 5 : 2);
    }
    return (int) Math.round(10.8 + 0.6 * (get(PA_CONFIG) >> 4 & 7)) - (15 - steps);
  }

  long rampNanos() {
    return RAMPS_MICROS[get(PA_RAMP) & 0x0F] * 1000L;
  }

  boolean hasHeader() {
    return !bit(MODEM_CONFIG_1, 0);
  }

  /** Returns the length of a packet without a header, else the most that is accepted. */
  int rxBytes() {
    return get(hasHeader() ? MAX_PAYLOAD_LENGTH : PAYLOAD_LENGTH);
  }

  void setPacketCount(int count) {
    set(PACKET_COUNT_MSB, count >> 8);
    set(PACKET_COUNT_LSB, count);
  }

  /** Fills the status registers, which tell of the newest packet only. */
  void describePacket(Modem.Reception packet, int address, int length) {
    int rssiOffset = frequencyHz() > LOW_BAND_TOP_HZ ? 157 : 164;
    set(RX_CURRENT, address);
    set(RX_BYTES, length);
    set(PACKET_SNR, 4 * packet.snrDb);
    int db = packet.rssiDbm + rssiOffset;
    int steps = packet.snrDb < 0 ? db - packet.snrDb : Math.round(db * 15 / 16f);
    set(PACKET_RSSI, Math.max(0, steps));
    set(HOP_CHANNEL, hasHeader() && packet.hasCrc ? 0x40 : 0);
    set(MODEM_STATUS, packet.codingRate << 5 | 0x10);
    if (!packet.crcFailed) {
      setPacketCount((get(PACKET_COUNT_MSB) << 8 | get(PACKET_COUNT_LSB)) + 1);
    }
  }

  /** Returns why the modem cannot work as it is set, or null if it can. */
  @Nullable String brokenRule() {
    int spreadingFactor = get(MODEM_CONFIG_2) >> 4;
    int codingRate = get(MODEM_CONFIG_1) >> 1 & 7;
    if (spreadingFactor < 6
        || spreadingFactor > 12
        || codingRate < 1
        || codingRate > 4
        || get(MODEM_CONFIG_1) >> 4 >= BANDWIDTHS_HZ.length) {
      return "reserved spreading factor, bandwidth or coding rate";
    }
    if (spreadingFactor == 6 && hasHeader()) {
      return "SF6 needs an implicit header";
    }
    if ((get(DETECT_OPTIMIZE) & 7) != (spreadingFactor == 6 ? 5 : 3)
        || get(DETECT_THRESHOLD) != (spreadingFactor == 6 ? 0x0C : 0x0A)) {
      return "registers 31 and 37 do not suit the spreading factor";
    }
    if (get(PAYLOAD_LENGTH) == 0) {
      return "a payload length of 0";
    }
    if (frequencyHz() < 137_000_000 || frequencyHz() > 1_020_000_000) {
      return "tuned outside 137 to 1020 MHz";
    }
    return ((LoRaFormat) signal(true).format()).lacksLowDataRate()
        ? "symbols longer than 16 ms need LowDataRateOptimize"
        : null;
  }

  Signal signal(boolean sending) {
    if (txSignal == null || rxSignal == null) {
      // The transmitter has a bit of its own, which is set for normal IQ.
      txSignal = newSignal(!bit(INVERT_IQ, 0));
      rxSignal = newSignal(bit(INVERT_IQ, 6));
    }
    return sending ? txSignal : rxSignal;
  }

  private Signal newSignal(boolean invertedIq) {
    int bandwidthHz = BANDWIDTHS_HZ[get(MODEM_CONFIG_1) >> 4];
    return new Signal(
        frequencyHz(),
        bandwidthHz,
        new LoRaFormat(
            get(MODEM_CONFIG_2) >> 4,
            bandwidthHz,
            get(MODEM_CONFIG_1) >> 1 & 7,
            bit(MODEM_CONFIG_3, 3),
            get(PREAMBLE_MSB) << 8 | get(PREAMBLE_LSB),
            !hasHeader(),
            bit(MODEM_CONFIG_2, 2),
            invertedIq,
            get(SYNC_WORD),
            false));
  }
}
