package org.d3sync.internal.hal.sx127x;

import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.ALL_FLAGS;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.DIO_MAPPING_1;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.FIFO_ADDR_PTR;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.FIFO_RX_CURRENT_ADDR;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.HOP_CHANNEL;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.IRQ_FLAGS;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.OP_MODE;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.PAYLOAD_CRC_ERROR;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.PAYLOAD_LENGTH;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.PKT_RSSI_VALUE;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.PKT_SNR_VALUE;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.RX_CONTINUOUS;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.RX_DONE;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.RX_NB_BYTES;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.STANDBY;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.TX;
import static org.d3sync.internal.hal.sx127x.Sx127xRegisters.TX_DONE;

import org.d3sync.internal.hal.Board;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.hal.SpiBus;
import org.d3sync.internal.hal.lora.ChipProbe;
import org.d3sync.internal.hal.lora.LoraChip;
import org.d3sync.internal.hal.lora.LoraFaults;

/** Sending and receiving in the registers of an SX1276. */
final class Sx127xChip implements LoraChip {
  private static final int DIO0_RX_DONE = 0x00;
  private static final int DIO0_TX_DONE = 0x40;
  private static final int CRC_ON_PAYLOAD = 0x40;

  private final Sx127xSettings settings;
  private final SpiBus bus;
  private final Sx127xRegisters chip;
  private final Sx127xSetup setup;
  private int rssiDbm;

  Sx127xChip(Sx127xSettings settings, Board board) {
    this.settings = settings;
    bus = settings.wiring().openBus(board);
    chip = new Sx127xRegisters(bus);
    setup = new Sx127xSetup(settings, chip, board.timer());
  }

  @Override
  public String name() {
    return ChipProbe.SX1276;
  }

  @Override
  public String irqName() {
    return "DIO0";
  }

  @Override
  public void configure() {
    String found =
        ChipProbe.any(bus).orElseThrow(() -> LoraFaults.noChip(name(), settings.wiring(), ""));
    if (found.equals(ChipProbe.SX1272)) {
      throw new HardwareException(
          "an SX1272 answers on %s, and there is no driver for it. Use an SX1276 (RFM95) or SX1262."
              .formatted(settings.wiring().spi().device()));
    }
    if (!found.equals(name())) {
      throw LoraFaults.wrongChip(name(), found, settings.wiring().spi());
    }
    setup.configure();
    chip.write(DIO_MAPPING_1, DIO0_RX_DONE);
    clearFlags();
  }

  @Override
  public void recalibrate() {
    // A gain that sticks has been confirmed on the SX126x only.
  }

  @Override
  public void standBy() {
    // Whatever answers in place of the chip that was set up is not written to.
    verifyNotReset();
    chip.write(OP_MODE, setup.opMode(STANDBY));
    clearFlags();
  }

  @Override
  public void load(byte[] packet, int length) {
    if (!setup.isConfigured()) {
      throw LoraFaults.lostSettings(name());
    }
    chip.write(DIO_MAPPING_1, DIO0_TX_DONE);
    chip.write(PAYLOAD_LENGTH, length);
    chip.write(FIFO_ADDR_PTR, 0);
    chip.writeFifo(packet, length);
  }

  @Override
  public void transmit() {
    // A chip that was reset would send FSK at 434 MHz.
    verifyNotReset();
    chip.write(OP_MODE, setup.opMode(TX));
  }

  @Override
  public void listen() {
    chip.write(DIO_MAPPING_1, DIO0_RX_DONE);
    chip.write(OP_MODE, setup.opMode(RX_CONTINUOUS));
  }

  @Override
  public boolean hasSent() {
    return (chip.read(IRQ_FLAGS) & TX_DONE) != 0;
  }

  @Override
  public boolean hasReceived() {
    return (chip.read(IRQ_FLAGS) & RX_DONE) != 0;
  }

  @Override
  public int fetch(byte[] into) {
    // One transfer, so that a stall cannot mix the facts of two packets.
    chip.readBurst(FIFO_RX_CURRENT_ADDR, HOP_CHANNEL);
    int start = chip.fromBurst(FIFO_RX_CURRENT_ADDR);
    // The chip checks no CRC unless the sender's header announces one.
    boolean whole =
        (chip.fromBurst(IRQ_FLAGS) & (RX_DONE | PAYLOAD_CRC_ERROR)) == RX_DONE
            && (chip.fromBurst(HOP_CHANNEL) & CRC_ON_PAYLOAD) != 0;
    int length = whole ? chip.fromBurst(RX_NB_BYTES) : NO_PACKET;
    int snrDb = (byte) chip.fromBurst(PKT_SNR_VALUE) / 4;
    int steps = chip.fromBurst(PKT_RSSI_VALUE);
    // Above the noise a step is 16/15 dB (datasheet 5.5.5).
    int aboveOffsetDb = snrDb < 0 ? steps + snrDb : Math.round(steps * 16 / 15f);
    rssiDbm = (settings.isLowBand() ? -164 : -157) + aboveOffsetDb;
    if (length != NO_PACKET) {
      chip.write(FIFO_ADDR_PTR, start);
      chip.readFifo(into, length);
    }
    verifyNotReset();
    return length;
  }

  @Override
  public int rssiDbm() {
    return rssiDbm;
  }

  @Override
  public void clearFlags() {
    chip.write(IRQ_FLAGS, ALL_FLAGS);
  }

  @Override
  public void verifyNotReset() {
    if (!setup.isLora(chip.read(OP_MODE))) {
      throw LoraFaults.lostSettings(name());
    }
  }

  @Override
  public void verifyListening() {
    if (!setup.isConfigured()) {
      throw LoraFaults.lostSettings(name());
    }
    if (chip.fromBurst(OP_MODE) != setup.opMode(RX_CONTINUOUS)
        || chip.fromBurst(DIO_MAPPING_1) != DIO0_RX_DONE) {
      throw LoraFaults.misbehaves(name(), "stopped listening by itself");
    }
  }

  @Override
  public long recalibrationNanos() {
    return 0;
  }

  @Override
  public void setFrequency(long frequencyHz) {
    setup.setFrequency(frequencyHz);
  }
}
