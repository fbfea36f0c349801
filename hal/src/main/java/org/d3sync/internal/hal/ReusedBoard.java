package org.d3sync.internal.hal;

import java.util.HashMap;
import java.util.Map;

/**
 * A board on which a radio can be opened again with other tuning. It hands out what it has claimed
 * before.
 */
public final class ReusedBoard implements Board {
  private final Board board;
  private final Map<SpiPort, SpiBus> buses = new HashMap<>();
  private final Map<Integer, Boolean> levels = new HashMap<>();
  private final Map<Integer, OutputPin> outputs = new HashMap<>();
  private final Map<Integer, IrqLine> lines = new HashMap<>();
  private final Map<String, SerialPort> ports = new HashMap<>();

  public ReusedBoard(Board board) {
    this.board = board;
  }

  @Override
  public SlotTimer timer() {
    return board.timer();
  }

  @Override
  public SpiBus openSpi(SpiPort port) {
    return buses.computeIfAbsent(port, board::openSpi);
  }

  @Override
  public boolean isHeldLow(int pin) {
    return levels.computeIfAbsent(pin, board::isHeldLow);
  }

  /** A pin that is claimed already keeps its level, at which the stopped radio has left it. */
  @Override
  public OutputPin openOutput(int pin, boolean high) {
    return outputs.computeIfAbsent(pin, unused -> board.openOutput(pin, high));
  }

  @Override
  public IrqLine openIrq(int pin, IrqLine.Polarity polarity) {
    return lines.computeIfAbsent(pin, unused -> board.openIrq(pin, polarity));
  }

  @Override
  public SerialPort openSerial(String device, int baud) {
    return ports.computeIfAbsent(device, unused -> board.openSerial(device, baud));
  }

  @Override
  public void close() {
    board.close();
  }
}
