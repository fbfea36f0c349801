package org.d3sync.internal.mailbox;

import java.nio.ByteBuffer;
import java.util.function.LongSupplier;
import org.d3sync.internal.store.StoreClock;
import org.d3sync.internal.transport.Delivery;

/** A received message as the store holds it. The layout is on users' disks. */
final class ArrivalRecord {
  private static final int WAS_READ = 1;
  private static final int WAS_PUBLISHED = 2;
  private static final int AGE_IS_LOWER_BOUND = 4;

  /** Flags, sender, port, sequence, the time of the offer and the lifetime. */
  private static final int HEAD_BYTES = 1 + 4 + 1 + 2 + StoreClock.Moment.BYTES + 8;

  private ArrivalRecord() {}

  static byte[] write(
      Arrival.Received message, boolean wasRead, boolean wasPublished, StoreClock clock) {
    Age age = message.age();
    int flags =
        (wasRead ? WAS_READ : 0)
            | (wasPublished ? WAS_PUBLISHED : 0)
            | (age.isLowerBound() ? AGE_IS_LOWER_BOUND : 0);
    ByteBuffer out = ByteBuffer.allocate(HEAD_BYTES + message.length());
    out.put((byte) flags)
        .putInt(message.senderId())
        .put((byte) message.port())
        .putChar((char) message.sequence());
    clock.at(age.offeredNanos()).write(out);
    return out.putLong(age.lifetimeNanos()).put(message.bytes()).array();
  }

  /** Sets what the claim is owed, as if there were a broker. */
  static Arrival.Received read(ByteBuffer in, Claim claim, StoreClock clock, LongSupplier machine) {
    int flags = in.get();
    claim.isOwedToReader = (flags & WAS_READ) == 0;
    claim.isOwedToBroker = (flags & WAS_PUBLISHED) == 0;
    int senderId = in.getInt();
    int port = Byte.toUnsignedInt(in.get());
    int sequence = in.getChar();
    StoreClock.Moment offered = StoreClock.Moment.read(in);
    boolean isLowerBound = (flags & AGE_IS_LOWER_BOUND) != 0 || clock.isBeforeBoot(offered);
    Age age = new Age(machine, clock.machineNanos(offered), in.getLong(), isLowerBound);
    byte[] content = new byte[in.remaining()];
    in.get(content);
    return new Arrival.Received(senderId, port, Delivery.RELIABLE, sequence, content, age, claim);
  }
}
