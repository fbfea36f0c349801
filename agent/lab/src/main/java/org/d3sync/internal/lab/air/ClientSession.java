package org.d3sync.internal.lab.air;

import java.io.EOFException;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.util.Objects;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.sim.DatasheetViolation;
import org.d3sync.internal.sim.Station;
import org.jspecify.annotations.Nullable;

/** The air's end of one connection. */
final class ClientSession implements StationListener {
  final long sessionId;
  private final SelectionKey key;
  private final MessageChannel channel;
  private final AirServer server;
  private final SessionListener listener;
  private final ByteBuffer answer = ByteBuffer.allocate(MessageChannel.MAX_BODY_BYTES);
  private final ByteBuffer notice = ByteBuffer.allocate(MessageChannel.MAX_BODY_BYTES);
  private @Nullable Hello hello;
  private @Nullable Header header;
  private @Nullable Message request;
  private long calledNanos;
  private boolean answered;
  private boolean gone;
  private @Nullable ClientSession bell;
  private boolean ringDue;
  private boolean serialFailed;

  ClientSession(long sessionId, SelectionKey key, AirServer server, SessionListener listener) {
    this.sessionId = sessionId;
    this.key = key;
    channel = new MessageChannel((SocketChannel) key.channel());
    this.server = server;
    this.listener = listener;
  }

  Hello hello() {
    return Objects.requireNonNull(hello);
  }

  /** Connects the node to a station, which must hold the chip that the node expects. */
  void admit(Station station) {
    header = new Header(station, this);
    answered = true;
    send(
        Message.DONE,
        answer
            .clear()
            .putLong(System.nanoTime())
            .putLong(sessionId)
            .putDouble(station.crystal().driftPpm()));
  }

  /** Answers with a fault that the node shows to its user. */
  void refuse(String why) {
    answered = true;
    MessageChannel.putText(answer.clear(), why);
    send(Message.FAULT, answer);
  }

  /** Reads, and returns whether a request now waits for {@link #serve}. */
  boolean receive() {
    try {
      channel.fill();
      Message message = gone ? null : channel.next();
      if (message == Message.HELLO && hello == null) {
        greet();
      } else if (message == Message.BELL && hello == null) {
        ClientSession owner = server.find(channel.body().getLong()).orElseThrow(EOFException::new);
        owner.bell = this;
        owner.ringDue = true;
      } else if (message != null && header == null) {
        throw new IOException("a request before admission");
      } else if (message != null) {
        request = message;
        calledNanos = channel.body().getLong();
        return true;
      }
    } catch (IOException | BufferUnderflowException e) {
      gone = true;
    }
    return false;
  }

  private void greet() {
    try {
      hello = Hello.read(channel.body());
    } catch (InputException e) {
      refuse("the air refuses this node: " + e.getMessage());
      return;
    }
    answered = false;
    listener.arrived(this);
    if (!answered) {
      send(Message.HOLD, answer.clear());
    }
  }

  /** Returns when the node made the waiting request, on the machine's clock. */
  long calledNanos() {
    return calledNanos;
  }

  void serve() {
    serialFailed &= request != Message.SERIAL_OPEN;
    try {
      answer.clear();
      if (request == Message.FRAME) {
        reframe(channel.body());
      } else {
        Objects.requireNonNull(header)
            .serve(Objects.requireNonNull(request), channel.body(), answer);
      }
      send(Message.DONE, answer);
      ringDue = false; // The node reads the notices on its way to the answer.
    } catch (DatasheetViolation e) {
      refuse(
          "the driver broke a rule of the datasheet ("
              + e.getMessage()
              + "). Report this as a bug in d3sync");
      listener.violated(hello().name() + ": " + e.getMessage());
    } catch (IOException | BufferUnderflowException e) {
      gone = true;
    }
  }

  private void reframe(ByteBuffer body) throws IOException {
    Hello next = hello().withFrame(body.getInt(), body.getLong());
    if (!next.hasPossibleFrame()) {
      throw new IOException("no network has that frame");
    }
    hello = next;
    listener.reframed(this);
  }

  /** A node that has long been stopped loses edges, as it would to the kernel's full queue. */
  @Override
  public void edge(int pin, long trueNanos) {
    if (channel.hasSpareRoom()) {
      send(Message.EDGE, notice.clear().put((byte) pin).putLong(server.toMachineNanos(trueNanos)));
      ringDue = true;
    }
  }

  /** Input that cannot be passed on fails the port, as on a real one: there is no silent gap. */
  @Override
  public void serialInput(byte[] bytes, long trueNanos) {
    if (!channel.hasSpareRoom() || Long.BYTES + bytes.length > notice.capacity()) {
      serialGone();
    } else if (!serialFailed) {
      send(
          Message.SERIAL_INPUT,
          notice.clear().putLong(server.toMachineNanos(trueNanos)).put(bytes));
      ringDue = true;
    }
  }

  @Override
  public void serialGone() {
    if (!serialFailed) {
      serialFailed = true;
      send(Message.SERIAL_GONE, notice.clear());
      ringDue = true;
    }
  }

  private void send(Message kind, ByteBuffer body) {
    try {
      channel.queue(kind, body);
    } catch (IOException e) {
      gone = true;
    }
  }

  /** Sends what is queued, and returns whether the connection still stands. */
  boolean flush() {
    try {
      if (!gone) {
        key.interestOps(SelectionKey.OP_READ | (channel.flush() ? 0 : SelectionKey.OP_WRITE));
      }
    } catch (IOException e) {
      gone = true;
    }
    if (ringDue && bell != null && bell.channel.hasSpareRoom()) {
      ringDue = false;
      bell.send(Message.BELL, notice.clear());
      bell.flush();
    }
    return !gone;
  }

  boolean hasArrived() {
    return hello != null;
  }

  /** Cuts the node off from its station at once. */
  void close() {
    gone = true;
    channel.close();
    if (bell != null) {
      bell.gone = true;
    }
    if (header != null) {
      header.release();
      header = null;
    }
  }
}
