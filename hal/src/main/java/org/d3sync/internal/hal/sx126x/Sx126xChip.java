package org.d3sync.internal.hal.sx126x;

import static org.d3sync.internal.hal.sx126x.Sx126xCommands.CLEAR_IRQ_STATUS;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.CRC_ERR;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.GET_IRQ_STATUS;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.GET_PACKET_STATUS;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.GET_RX_BUFFER_STATUS;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.MODE_RX;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.MODE_STANDBY_XOSC;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.RX_DONE;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.SET_RX;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.SET_STANDBY;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.SET_TX;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.STANDBY_XOSC;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.TICK_NANOS;
import static org.d3sync.internal.hal.sx126x.Sx126xCommands.TX_DONE;

import org.d3sync.internal.hal.Board;
import org.d3sync.internal.hal.SpiBus;
import org.d3sync.internal.hal.lora.ChipProbe;
import org.d3sync.internal.hal.lora.LoraChip;
import org.d3sync.internal.hal.lora.LoraFaults;
import org.d3sync.internal.hal.lora.LoraModulation;
import org.d3sync.internal.hal.lora.SpiLoraRadio;

/** Sending and receiving in the commands of an SX1262. */
final class Sx126xChip implements LoraChip {
  private static final int RX_CONTINUOUS = 0xFF_FFFF;
  private static final int ALL_FLAGS = 0x03FF;
  private static final long SEND_MARGIN_NANOS = 10_000_000;

  /** A listening chip raises BUSY unasked, and drops a command that comes at that instant. */
  private static final int MAX_TRIES = 3;

  /** Not in the datasheet, but read by Semtech's driver: the last header announced a CRC. */
  private static final int HEADER_CRC_REGISTER = 0x076B;

  private static final int HEADER_CRC_BIT = 0x10;

  private final LoraModulation modulation;
  private final Sx126xCommands chip;
  private final Sx126xSetup setup;
  private long sendTimeoutTicks;
  private int rssiDbm;

  Sx126xChip(Sx126xSettings settings, Board board) {
    modulation = settings.modulation();
    SpiBus bus = settings.wiring().openBus(board);
    chip = new Sx126xCommands(bus, board, settings.module().busyPin());
    setup = new Sx126xSetup(settings, bus, chip, board.timer());
  }

  @Override
  public String name() {
    return ChipProbe.SX1262;
  }

  @Override
  public String irqName() {
    return "DIO1";
  }

  @Override
  public void configure() {
    setup.configure();
    clearFlags();
  }

  @Override
  public void recalibrate() {
    setup.recalibrate();
  }

  @Override
  public void standBy() {
    // Whatever answers in place of the chip that was set up is not written to.
    verifyNotReset();
    for (int tries = 0; tries < MAX_TRIES; tries++) {
      chip.send(SET_STANDBY, 1, STANDBY_XOSC);
      if (chip.mode() == MODE_STANDBY_XOSC) {
        clearFlags();
        return;
      }
    }
    verifyNotReset();
    throw LoraFaults.misbehaves(name(), "does not go to standby");
  }

  @Override
  public void load(byte[] packet, int length) {
    setup.tune();
    setup.setPayloadLength(length);
    chip.writeBuffer(packet, length);
    setup.verifyHealthy();
    // The chip ends an overlong transmission itself, even if the host has died. Its timer is an RC.
    sendTimeoutTicks = (modulation.airtimeNanos(length) * 9 / 8 + SEND_MARGIN_NANOS) / TICK_NANOS;
  }

  @Override
  public void transmit() {
    // A chip that was reset would send FSK at its default frequency.
    verifyNotReset();
    chip.send(SET_TX, 3, sendTimeoutTicks);
  }

  @Override
  public void listen() {
    setup.setPayloadLength(SpiLoraRadio.MAX_PAYLOAD_BYTES);
    chip.send(SET_RX, 3, RX_CONTINUOUS);
  }

  @Override
  public boolean hasSent() {
    return (chip.get(GET_IRQ_STATUS, 2) & TX_DONE) != 0;
  }

  @Override
  public boolean hasReceived() {
    return (chip.get(GET_IRQ_STATUS, 2) & RX_DONE) != 0;
  }

  @Override
  public int fetch(byte[] into) {
    int place = chip.get(GET_RX_BUFFER_STATUS, 2);
    int length = place >> 8;
    int signal = chip.get(GET_PACKET_STATUS, 3);
    // Below the noise, only the strength after despreading is the packet's own.
    boolean belowNoise = (byte) (signal >> 8) < 0;
    rssiDbm = -(belowNoise ? signal & 0xFF : signal >> 16) / 2;
    if (length != NO_PACKET) {
      chip.readBuffer(place & 0xFF, into, length);
    }
    // The chip checks no CRC unless the sender's header announces one.
    boolean checked = (chip.readRegister(HEADER_CRC_REGISTER) & HEADER_CRC_BIT) != 0;
    // Asked last, so that the answer covers a packet that came during a stall above.
    int flags = chip.get(GET_IRQ_STATUS, 2);
    verifyNotReset();
    return checked && (flags & (RX_DONE | CRC_ERR)) == RX_DONE ? length : NO_PACKET;
  }

  @Override
  public int rssiDbm() {
    return rssiDbm;
  }

  @Override
  public void clearFlags() {
    for (int tries = 0; tries < MAX_TRIES; tries++) {
      chip.send(CLEAR_IRQ_STATUS, 2, ALL_FLAGS);
      if (chip.get(GET_IRQ_STATUS, 2) == 0) {
        return;
      }
    }
    throw LoraFaults.misbehaves(name(), "does not clear its flags");
  }

  @Override
  public void verifyNotReset() {
    setup.verifyNotReset();
  }

  @Override
  public void verifyListening() {
    int mode = chip.mode();
    setup.verifyHealthy();
    if (mode != MODE_RX) {
      throw LoraFaults.misbehaves(name(), "stopped listening by itself");
    }
  }

  @Override
  public void discardEdges() {
    chip.discardEdges();
  }

  @Override
  public long recalibrationNanos() {
    return setup.recalibrationNanos();
  }

  @Override
  public boolean isCalibratedForEveryChannel() {
    return setup.isCalibratedForEveryChannel();
  }

  @Override
  public void setFrequency(long frequencyHz) {
    setup.setFrequency(frequencyHz);
  }
}
