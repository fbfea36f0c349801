package org.d3sync.internal.routing;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.function.Consumer;
import org.d3sync.internal.table.LongTable;
import org.d3sync.internal.table.Pool;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Envelope;
import org.d3sync.internal.transport.Envelopes;
import org.d3sync.internal.transport.Message;
import org.jspecify.annotations.Nullable;

/**
 * Delivers the reliable messages that end at this node once and in order, and confirms each when
 * the user has it safe.
 *
 * <p>No handshake opens a stream. Its first message says that it is the first, and how long it has
 * been on its way. One that left its origin after this node's start cannot have reached an earlier
 * run. Of any other, the store tells whether it has.
 */
final class ReliableStreams {
  private static final int MAX_STREAMS = 8192;

  /** A number further behind is no repeat: its sender has sent millions to another gateway. */
  private static final int MAX_BEHIND = 1 << 16;

  /** A sender that is held back hears why in every so many frames. */
  private static final int FULL_FRAMES = 32;

  /** One run of an origin's numbering on one port. */
  private static final class Session {
    final Envelope confirmation;
    int expected;

    /** Bit i says that the message i + 1 before the first unconfirmed one had expired. */
    int expired;

    long toldFullFrame = Now.LONG_AGO;

    Session(Envelope confirmation) {
      this.confirmation = confirmation;
    }
  }

  /** The last two sessions of an origin and port. Twins would otherwise displace each other. */
  private static final class Stream {
    @Nullable Session newest;
    @Nullable Session other;

    /** Whether no earlier run of this node has had any of it. */
    boolean isFresh;

    long leftNanos;
  }

  /** A message that is confirmed once the user has stored so many. */
  private static final class Receipt {
    @Nullable Session session;
    int sequence;
    boolean hadExpired;
    long storedCount;
  }

  private final int ownId;
  private final Now now;
  private final User user;
  private final Envelopes envelopes;
  private final Consumer<Envelope> replies;
  private final LongTable<Stream> streams = new LongTable<>();
  private final Pool<Receipt> spare = new Pool<>(16, Receipt::new);
  private final Deque<Receipt> receipts = new ArrayDeque<>();
  private long deliveredCount;
  private boolean hasEvicted;
  private long evictedNanos;

  /** {@code replies} takes each confirmation, and releases it. */
  ReliableStreams(int ownId, Now now, User user, Envelopes envelopes, Consumer<Envelope> replies) {
    this.ownId = ownId;
    this.now = now;
    this.user = user;
    this.envelopes = envelopes;
    this.replies = replies;
  }

  /** Returns false if the hop is to hold the message until the inbox has room. */
  boolean onMessage(Envelope message, boolean mayRefuse) {
    int storage = message.port <= Port.MAX_USER ? user.storage() : DataPort.STORE_WORKS;
    if (storage == DataPort.STORE_IS_MISSING || storage == DataPort.LACKS_KEY) {
      refuse(message, storage == DataPort.LACKS_KEY ? Confirmation.NO_KEY : Confirmation.NO_STORE);
      return true;
    }
    Stream stream = streamOf(message);
    if (stream.newest == null && !hasEvicted) {
      resume(stream, message);
    }
    Session session = sessionOf(stream, message.run);
    int ahead = session == null ? 0 : Confirmation.ahead(message.sequence, session.expected);
    boolean isQuery = message.isVoid && message.lifetimeNanos == Message.FOR_EVER;
    boolean isRepeat = ahead < 0 && ahead > -MAX_BEHIND;
    if (session == null && !message.isFirst) {
      refuse(message, Confirmation.UNKNOWN);
    } else if (session != null && isRepeat) {
      boolean isUnsafe = session.expected != session.confirmation.sequence;
      confirm(session, isUnsafe && storage == DataPort.STORE_FAILS ? Confirmation.FULL : 0);
    } else if (session != null && (isQuery || (ahead != 0 && !message.isFirst))) {
      confirm(session, Confirmation.LACKS);
    } else if (isStraggler(stream, message)
        || (session == null && mayHaveComeBefore(stream, message))) {
      refuse(message, Confirmation.FORGOTTEN);
    } else {
      return deliver(message, follow(stream, session, message)) || !mayRefuse;
    }
    return true;
  }

  /** Goes on where an earlier run of this node has left the message's run, if one has. */
  private void resume(Stream stream, Envelope message) {
    long resumption = user.resume(message);
    stream.isFresh = resumption == Resumption.FRESH;
    if (resumption >= 0) {
      Session session = follow(stream, null, message);
      session.expected = Resumption.nextSequence(resumption);
      session.confirmation.sequence = session.expected;
      session.expired = Resumption.absent(resumption);
    }
  }

  private Stream streamOf(Envelope message) {
    long key = Keys.of(message, message.originId, 0);
    Stream stream = streams.use(key);
    if (stream == null) {
      if (streams.removeFirstOf(MAX_STREAMS) != null) {
        hasEvicted = true;
        evictedNanos = now.nanos;
      }
      stream = new Stream();
      streams.add(key, stream);
    }
    return stream;
  }

  private static @Nullable Session sessionOf(Stream stream, int run) {
    if (stream.newest != null && stream.newest.confirmation.run == run) {
      return stream.newest;
    }
    return stream.other != null && stream.other.confirmation.run == run ? stream.other : null;
  }

  /** Returns whether it is of an earlier run of its origin, and a later run's has overtaken it. */
  private static boolean isStraggler(Stream stream, Envelope message) {
    return stream.newest != null
        && stream.newest.confirmation.run != message.run
        && message.leftNanos - stream.leftNanos <= 0;
  }

  private boolean mayHaveComeBefore(Stream stream, Envelope message) {
    return !stream.isFresh && message.leftNanos - (hasEvicted ? evictedNanos : now.startNanos) < 0;
  }

  /** Makes the message's session the newest of its stream, and returns it. */
  private Session follow(Stream stream, @Nullable Session known, Envelope message) {
    Session session = known;
    if (session == null) {
      session = new Session(replyTo(message));
      session.expected = message.sequence;
      // Its sender may ask again about the kept ones before it, which have not come here.
      session.expired =
          message.isKept ? (int) ((1L << Math.min(Integer.SIZE, message.sequence)) - 1) : 0;
    }
    if (!session.equals(stream.newest)) {
      stream.other = stream.newest;
      stream.newest = session;
    }
    stream.leftNanos = message.leftNanos;
    return session;
  }

  private boolean deliver(Envelope message, Session session) {
    boolean hasExpired = message.isVoid || message.hasExpired(now.nanos);
    if (hasExpired) {
      user.missed(message.originId, message.port, Delivery.RELIABLE, message.sequence & 0xFFFF, 1);
    } else if (user.deliver(message, Delivery.RELIABLE, now.nanos)) {
      deliveredCount++;
    } else {
      if (now.framesSince(session.toldFullFrame) >= FULL_FRAMES) {
        session.toldFullFrame = now.frame;
        confirm(session, Confirmation.FULL);
      }
      return false;
    }
    session.expected = (message.sequence + 1) & Envelope.RELIABLE_MASK;
    Receipt receipt = spare.take();
    receipt.session = session;
    receipt.sequence = message.sequence;
    receipt.hadExpired = hasExpired;
    receipt.storedCount = deliveredCount;
    receipts.addLast(receipt);
    return true;
  }

  /** Confirms the messages that the user has safe by now. */
  void confirmStored() {
    long storedCount = receipts.isEmpty() ? 0 : user.stored();
    while (!receipts.isEmpty() && receipts.getFirst().storedCount <= storedCount) {
      Receipt receipt = receipts.removeFirst();
      Session session = Objects.requireNonNull(receipt.session);
      int before = session.confirmation.isKept ? session.confirmation.sequence : receipt.sequence;
      long after = Resumption.after(Resumption.of(before, session.expired), receipt.sequence);
      session.expired = Resumption.absent(after) | (receipt.hadExpired ? 1 : 0);
      session.confirmation.sequence = (receipt.sequence + 1) & Envelope.RELIABLE_MASK;
      spare.release(receipt);
      confirm(session, 0);
    }
  }

  private void confirm(Session session, int flags) {
    Envelope reply = envelopes.copyHeader(session.confirmation, Confirmation.MAX_BYTES);
    reply.leftNanos = now.nanos;
    Confirmation.write(reply, flags, session.expired);
    replies.accept(reply);
  }

  private void refuse(Envelope message, int flags) {
    Envelope reply = replyTo(message);
    Confirmation.write(reply, flags, 0);
    replies.accept(reply);
  }

  private Envelope replyTo(Envelope message) {
    Envelope reply = envelopes.take(Envelope.Type.CONFIRMATION, Confirmation.MAX_BYTES);
    reply.originId = ownId;
    reply.destinationId = message.originId;
    reply.port = message.port;
    reply.isForGateway = message.isForGateway;
    reply.isKept = message.isKept;
    reply.run = message.run;
    reply.sequence = message.sequence;
    reply.leftNanos = now.nanos;
    return reply;
  }
}
