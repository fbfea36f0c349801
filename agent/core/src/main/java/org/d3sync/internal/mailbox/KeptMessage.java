package org.d3sync.internal.mailbox;

import java.nio.ByteBuffer;
import java.util.function.LongSupplier;
import org.d3sync.internal.store.StoreClock;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Message;
import org.jspecify.annotations.Nullable;

/** A message that its sender keeps on the disk until it has a fate. */
final class KeptMessage {
  /** Receiver, port, run, sequence, the time of the offer, the time to keep it and the expiry. */
  private static final int HEAD_BYTES = 4 + 1 + 4 + 4 + StoreClock.Moment.BYTES + 8 + 8;

  final long ticket;
  final Outgoing message;
  final int run;
  final int sequence;
  final Age age;
  final long keepNanos;

  // Guarded by the keeper.
  boolean isSafe;
  boolean isUnderWay;
  boolean hasEnded;

  /** Whether the disk has its fate, so that no later run can send it again. */
  boolean isGone;

  KeptMessage(long ticket, Outgoing message, int run, int sequence, Age age, long keepNanos) {
    this.ticket = ticket;
    this.message = message;
    this.run = run;
    this.sequence = sequence;
    this.age = age;
    this.keepNanos = keepNanos;
  }

  /** The layout is on users' disks. */
  byte[] write(StoreClock clock) {
    ByteBuffer out = ByteBuffer.allocate(HEAD_BYTES + message.bytes.length);
    out.putInt(message.receiverId).put((byte) message.port).putInt(run).putInt(sequence);
    clock.at(age.offeredNanos()).write(out);
    return out.putLong(keepNanos).putLong(message.expiryNanos).put(message.bytes).array();
  }

  static KeptMessage read(long ticket, ByteBuffer in, StoreClock clock, LongSupplier machine) {
    int receiverId = in.getInt();
    int port = Byte.toUnsignedInt(in.get());
    int run = in.getInt();
    int sequence = in.getInt();
    StoreClock.Moment offered = StoreClock.Moment.read(in);
    long keepNanos = in.getLong();
    long expiryNanos = in.getLong();
    byte[] content = new byte[in.remaining()];
    in.get(content);
    Outgoing message = Outgoing.of(Delivery.RELIABLE, receiverId, content).onPort(port);
    message.expiryNanos = expiryNanos;
    Age age =
        new Age(machine, clock.machineNanos(offered), expiryNanos, clock.isBeforeBoot(offered));
    KeptMessage kept = new KeptMessage(ticket, message, run, sequence, age, keepNanos);
    kept.isSafe = true;
    return kept;
  }

  /** Returns its fate if no more try is to be made. */
  @Nullable Fate fateByAge() {
    if (age.hasExpired()) {
      return Fate.EXPIRED;
    }
    return age.nanos() > keepNanos ? Fate.GAVE_UP : null;
  }

  /** For the timing thread. */
  void label(Message into) {
    into.classify(true, false);
    into.number(run, sequence);
    into.setAgeIsLowerBound(age.isLowerBound());
  }
}
