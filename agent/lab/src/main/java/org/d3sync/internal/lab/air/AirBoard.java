package org.d3sync.internal.lab.air;

import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.host.AirAddress;
import org.d3sync.internal.hal.Board;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.hal.IrqLine;
import org.d3sync.internal.hal.OutputPin;
import org.d3sync.internal.hal.SerialPort;
import org.d3sync.internal.hal.SlotTimer;
import org.d3sync.internal.hal.SpiBus;
import org.d3sync.internal.hal.SpiPort;
import org.d3sync.internal.runtime.FrameListener;
import org.d3sync.internal.sim.SerialInput;
import org.jspecify.annotations.Nullable;

/**
 * A board whose buses and pins lead to a chip in a shared air, and whose timer is the host's.
 *
 * <p>It joins when a bus or pin is first used. If the air goes, one call fails, so that the driver
 * starts over, and each later call tries to join again.
 */
final class AirBoard implements Board, FrameListener {
  /** The kernel's default for one line. */
  private static final int QUEUE_EDGES = 16;

  private static final int MAX_TRANSFER_BYTES = 1024;

  private final Path air;

  private final Board host;
  private final Runnable prioritise;
  private final AirTimer timer;
  private final Map<Integer, Boolean> outputs = new LinkedHashMap<>();
  private final List<Line> lines = new ArrayList<>();
  private final ByteBuffer request = ByteBuffer.allocate(MessageChannel.MAX_BODY_BYTES);
  private @Nullable AirConnection connection;
  private @Nullable Port serial;
  private Hello hello;
  private boolean frameUntold;
  private boolean hasJoined;
  private boolean lossUnreported;

  /**
   * Touches no socket yet.
   *
   * @param host gives the timer, which must run on {@link System#nanoTime}; it is closed with this
   * @param prioritise is run by the thread that stands in for the kernel's interrupt handling
   */
  AirBoard(Path air, NodeConfig node, Board host, Runnable prioritise) {
    this.air = air;
    hello = Hello.of(node);
    this.host = host;
    timer = new AirTimer(host.timer(), this::hasInput);
    this.prioritise = prioritise;
  }

  @Override
  public SlotTimer timer() {
    return timer;
  }

  /** The air is told with the driver's next request, where a lost air is the driver's to handle. */
  @Override
  public void onFrame(int slots, long slotNanos) {
    frameUntold |= slots != hello.slots() || slotNanos != hello.slotNanos();
    hello = hello.withFrame(slots, slotNanos);
  }

  @Override
  public SpiBus openSpi(SpiPort port) {
    return (buffer, length) -> {
      if (length > MAX_TRANSFER_BYTES) {
        throw new IllegalArgumentException("a transfer of " + length + " bytes");
      }
      begin()
          .put((byte) port.bus())
          .put((byte) port.chipSelect())
          .putInt(port.speedHz())
          .put(buffer, 0, length);
      call(Message.TRANSFER).get(buffer, 0, length);
    };
  }

  /** The air's emulated boards have no jumpers. */
  @Override
  public boolean isHeldLow(int pin) {
    return false;
  }

  @Override
  public OutputPin openOutput(int pin, boolean high) {
    OutputPin output =
        level -> {
          outputs.put(pin, level);
          tell(Message.DRIVE, pin, level);
        };
    outputs.put(pin, high);
    if (connection != null) {
      output.set(high);
    }
    return output;
  }

  @Override
  public IrqLine openIrq(int pin, IrqLine.Polarity polarity) {
    Line line = new Line(pin, polarity == IrqLine.Polarity.ACTIVE_HIGH);
    lines.add(line);
    if (connection != null) {
      tell(Message.WATCH, pin, line.activeLevel);
    }
    return line;
  }

  @Override
  public SerialPort openSerial(String device, int baud) {
    Port port = new Port(device, baud);
    serial = port;
    if (connection != null) {
      port.openOnJoining();
    }
    return port;
  }

  @Override
  public void close() {
    disconnect();
    host.close();
  }

  private void tell(Message kind, int pin, boolean level) {
    begin().put((byte) pin).put((byte) (level ? 1 : 0));
    call(kind);
  }

  /** Joins if need be, and starts a request. */
  private ByteBuffer begin() {
    if (lossUnreported) {
      lossUnreported = false;
      throw lost();
    }
    if (connection == null) {
      frameUntold = false;
      join();
    } else if (frameUntold) {
      frameUntold = false;
      begin().putInt(hello.slots()).putLong(hello.slotNanos());
      call(Message.FRAME);
    }
    return request.clear().putLong(host.timer().nowNanos());
  }

  private ByteBuffer call(Message kind) {
    try {
      return Objects.requireNonNull(connection).call(kind, request);
    } catch (IOException | BufferUnderflowException e) {
      disconnect();
      throw hasJoined ? lost() : absent(e);
    }
  }

  private void join() {
    try {
      connection = new AirConnection(air, new Inbox());
    } catch (IOException e) {
      throw hasJoined ? lost() : absent(e);
    }
    try {
      long sessionId = greet();
      Objects.requireNonNull(connection).hangBell(sessionId, host.timer(), prioritise);
      outputs.forEach((pin, level) -> tell(Message.DRIVE, pin, level));
      lines.forEach(line -> tell(Message.WATCH, line.pin, line.activeLevel));
      if (serial != null) {
        serial.openOnJoining();
      }
      hasJoined = true;
    } catch (IOException e) {
      disconnect();
      throw lost();
    } catch (HardwareException e) {
      disconnect();
      throw e;
    }
  }

  /** Returns the sessionId for the bell. */
  private long greet() {
    long askedNanos = host.timer().nowNanos();
    hello.write(request.clear());
    ByteBuffer answer = call(Message.HELLO);
    long airNanos = answer.remaining() == 3 * Long.BYTES ? answer.getLong() : Long.MIN_VALUE;
    if (airNanos < askedNanos || airNanos > host.timer().nowNanos()) {
      throw new HardwareException(
          "the air at "
              + air
              + " has another monotonic clock than this node. Run both on one machine, in one time namespace");
    }
    long sessionId = answer.getLong();
    timer.setDriftPpm(answer.getDouble());
    return sessionId;
  }

  private HardwareException absent(Exception cause) {
    String flag = air.equals(AirAddress.standard()) ? "" : " --socket " + air;
    return new HardwareException(
        "board \"%s\" needs a simulated air, and none answers at %s (%s). Start `d3sync air%s` first, or set radio.air to the socket of one that runs"
            .formatted(hello.board(), air, cause.getMessage(), flag),
        cause);
  }

  /** Always the same words, since the agent reports a fault again when its words change. */
  private HardwareException lost() {
    return new HardwareException(
        "the simulated air at "
            + air
            + " has gone. Start `d3sync air` there again, and this node rejoins by itself");
  }

  private void disconnect() {
    if (connection != null) {
      connection.close();
      connection = null;
    }
    lines.forEach(line -> line.taken = line.added);
    if (serial != null) {
      serial.input.close();
    }
  }

  /** Takes in notices, and returns whether the driver has input, or a lost air, to attend to. */
  private boolean hasInput() {
    if (connection != null) {
      try {
        connection.drain();
      } catch (IOException | BufferUnderflowException e) {
        disconnect();
        lossUnreported = true;
        return true;
      }
    }
    for (Line line : lines) {
      if (line.taken < line.added) {
        return true;
      }
    }
    return serial != null && serial.input.isReady();
  }

  private final class Inbox implements StationListener {
    @Override
    public void edge(int pin, long stampNanos) {
      for (Line line : lines) {
        if (line.pin == pin) {
          line.stampsNanos[(int) (line.added++ % QUEUE_EDGES)] = timer.toLocalNanos(stampNanos);
          line.taken = Math.max(line.taken, line.added - QUEUE_EDGES);
        }
      }
    }

    @Override
    public void serialInput(byte[] bytes, long stampNanos) {
      if (serial != null) {
        serial.input.arrived(bytes, timer.toLocalNanos(stampNanos));
      }
    }

    @Override
    public void serialGone() {
      if (serial != null) {
        serial.input.unplugged();
      }
    }
  }

  private final class Port implements SerialPort {
    final SerialInput input;
    private final String device;
    private int baud;

    Port(String device, int baud) {
      this.device = device;
      this.baud = baud;
      input = new SerialInput(device, () -> {});
    }

    void openOnJoining() {
      input.openedAtBoot(open());
    }

    private boolean open() {
      MessageChannel.putText(begin().putInt(baud), device);
      return call(Message.SERIAL_OPEN).get() != 0;
    }

    @Override
    public void reopen(int baud) {
      this.baud = baud;
      input.opened(open());
    }

    @Override
    public int read(byte[] buffer) {
      if (!input.isReady()) {
        hasInput();
      }
      begin();
      return input.read(buffer);
    }

    @Override
    public long arrivalNanos() {
      return Math.min(input.arrivalNanos(), timer.nowNanos());
    }

    @Override
    public void write(byte[] buffer, int length) {
      Objects.checkFromIndexSize(0, length, buffer.length);
      for (int from = 0; from < length; from += MAX_TRANSFER_BYTES) {
        begin().put(buffer, from, Math.min(MAX_TRANSFER_BYTES, length - from));
        input.requireWorking();
        call(Message.SERIAL_WRITE);
      }
    }
  }

  private final class Line implements IrqLine {
    final int pin;
    final boolean activeLevel;
    final long[] stampsNanos = new long[QUEUE_EDGES];
    long added;
    long taken;

    Line(int pin, boolean activeLevel) {
      this.pin = pin;
      this.activeLevel = activeLevel;
    }

    @Override
    public boolean isActive() {
      begin().put((byte) pin);
      return (call(Message.READ).get() != 0) == activeLevel;
    }

    @Override
    public long takeEdgeNanos() {
      if (taken == added) {
        hasInput();
      }
      if (lossUnreported) {
        lossUnreported = false;
        throw lost();
      }
      return taken < added ? stampsNanos[(int) (taken++ % QUEUE_EDGES)] : NO_EDGE;
    }
  }
}
