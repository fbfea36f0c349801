package org.d3sync.internal.mailbox;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;

/**
 * Arrivals on their way from the timing thread, which neither waits nor allocates, to one other.
 * Each takes only the bytes that it needs, so a burst of short messages outlasts a long stall of
 * the other thread.
 */
final class ArrivalRing {
  /** It holds {@link Mailbox#INBOX_MESSAGES} messages of 200 bytes. */
  static final int CAPACITY_BYTES = 1 << 18;

  private static final List<Delivery> DELIVERIES = List.of(Delivery.values());

  /** Sender, port, delivery, sequence, count of a gap, length, age, stream and run. */
  private static final int HEAD_BYTES = 4 + 2 + 1 + 4 + 4 + 2 + 17 + 8 + 4;

  /** What {@link #poll} hands its arrivals to. */
  interface Reader {
    void onGap(Arrival.Gap gap);

    void onMessage(Arrival.Received message, Numbering numbering);
  }

  private final LongSupplier clock;

  /** A record that begins before the capacity may run past it. */
  private final byte[] bytes = new byte[CAPACITY_BYTES + HEAD_BYTES + Message.MAX_BYTES];

  private final ByteBuffer writer = ByteBuffer.wrap(bytes);
  private final ByteBuffer reader = ByteBuffer.wrap(bytes);
  private final GapTable waitingGaps = new GapTable();
  private final AtomicLong writtenBytes = new AtomicLong();
  private final AtomicLong takenBytes = new AtomicLong();

  ArrivalRing(LongSupplier clock) {
    this.clock = clock;
  }

  /** Adds a message, behind all gaps so far. Returns false if there is no room. */
  boolean offer(Message message) {
    flushGaps();
    if (!waitingGaps.isEmpty() || !hasRoomFor(message.length())) {
      return false;
    }
    begin(message.peerId(), message.port(), message.delivery(), message.wholeSequence(), 0)
        .putShort((short) message.length())
        .putLong(clock.getAsLong() - message.ageNanos())
        .putLong(message.lifetimeNanos())
        .put((byte) (message.isAgeLowerBound() ? 1 : 0))
        .putLong(Numbering.streamOf(message))
        .putInt(message.run())
        .put(message.bytes(), 0, message.length());
    writtenBytes.addAndGet(HEAD_BYTES + message.length());
    return true;
  }

  /** Notes a gap, which the next {@link #flushGaps} with room passes on. */
  void addGap(int senderId, int port, Delivery delivery, int firstSequence, int count) {
    waitingGaps.add(senderId, port, delivery, firstSequence, count);
  }

  /** Returns whether it passed any on. */
  boolean flushGaps() {
    boolean any = false;
    while (!waitingGaps.isEmpty() && hasRoomFor(0)) {
      GapTable.Entry gap = waitingGaps.remove();
      begin(gap.senderId, gap.port, gap.delivery, gap.firstSequence, gap.count);
      writtenBytes.addAndGet(HEAD_BYTES);
      any = true;
    }
    return any;
  }

  private boolean hasRoomFor(int contentBytes) {
    return writtenBytes.get() - takenBytes.get() + HEAD_BYTES + contentBytes <= CAPACITY_BYTES;
  }

  private ByteBuffer begin(int senderId, int port, Delivery delivery, int sequence, int count) {
    return writer
        .position((int) (writtenBytes.get() % CAPACITY_BYTES))
        .putInt(senderId)
        .putShort((short) port)
        .put((byte) DELIVERIES.indexOf(delivery))
        .putInt(sequence)
        .putInt(count);
  }

  /** The reading side's one method. Returns whether there was an arrival. */
  boolean poll(Reader to) {
    if (takenBytes.get() == writtenBytes.get()) {
      return false;
    }
    int senderId = reader.position((int) (takenBytes.get() % CAPACITY_BYTES)).getInt();
    int port = reader.getShort();
    Delivery delivery = DELIVERIES.get(reader.get());
    int sequence = reader.getInt();
    int count = reader.getInt();
    if (count > 0) {
      takenBytes.addAndGet(HEAD_BYTES);
      to.onGap(new Arrival.Gap(senderId, port, delivery, sequence & 0xFFFF, count));
      return true;
    }
    byte[] content = new byte[reader.getShort()];
    Age age = new Age(clock, reader.getLong(), reader.getLong(), reader.get() != 0);
    Numbering numbering = new Numbering(reader.getLong(), reader.getInt(), sequence);
    reader.get(content);
    takenBytes.addAndGet(HEAD_BYTES + content.length);
    to.onMessage(
        new Arrival.Received(senderId, port, delivery, sequence & 0xFFFF, content, age, null),
        numbering);
    return true;
  }
}
