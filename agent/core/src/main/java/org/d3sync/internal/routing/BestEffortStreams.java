package org.d3sync.internal.routing;

import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.link.Crc16;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.table.LongTable;
import org.d3sync.internal.transport.Delivery;
import org.d3sync.internal.transport.Envelope;
import org.d3sync.internal.transport.Envelopes;

/** Delivers the best-effort messages that end at this node in order, and reports those it lacks. */
final class BestEffortStreams {
  private static final int MAX_STREAMS = 8192;

  /** A stream that is heard this early in the node's life was under way before it. */
  private static final int STARTING_FRAMES = 2;

  /** But one that is no further on than this may as well have begun with it. */
  private static final int MAX_MISSED_AT_START = 64;

  /** A restarted sender listens and joins before it sends, which takes longer than this. */
  private static final int RESTART_FRAMES = 2;

  /** A neighbour is asked for its last broadcast in every other frame, for so many frames. */
  private static final int ASKING_FRAMES = 8;

  private static final int REMEMBERED = 64;
  private static final short SKIPPED = 0;
  private static final int NO_RUN = -1;

  /** One origin's messages of one kind on one port. It knows two runs, in case of twins. */
  private static final class Stream {
    int originId;
    int port;
    int run = NO_RUN;
    int expected;
    int otherRun = NO_RUN;
    int otherExpected;

    /** When the newest message left its origin, and when it or a mark came. */
    long leftNanos;

    long cameNanos;

    /**
     * By the lowest bits of their numbers: a hash of each of the last messages, or {@link
     * #SKIPPED}.
     */
    final short[] hashes = new short[REMEMBERED];

    /** Above 0 while it lacks the last broadcast of a burst. */
    int askingFrames;
  }

  private final int ownId;
  private final Now now;
  private final User user;
  private final Lanes lanes;
  private final Envelopes envelopes;
  private final LongTable<Stream> streams = new LongTable<>();
  private final List<Stream> asking = new ArrayList<>(8);

  BestEffortStreams(int ownId, Now now, User user, Lanes lanes, Envelopes envelopes) {
    this.ownId = ownId;
    this.now = now;
    this.user = user;
    this.lanes = lanes;
    this.envelopes = envelopes;
  }

  private Stream streamOf(Envelope envelope) {
    Envelope.Type type =
        envelope.type == Envelope.Type.MARK ? Envelope.Type.BROADCAST : envelope.type;
    int reach = type == Envelope.Type.BROADCAST ? envelope.reach : 0;
    long key = Keys.of(type, envelope.port, envelope.isForGateway, envelope.originId, reach);
    Stream stream = streams.use(key);
    if (stream == null) {
      streams.removeFirstOf(MAX_STREAMS);
      stream = new Stream();
      stream.originId = envelope.originId;
      stream.port = envelope.port;
      streams.add(key, stream);
    }
    return stream;
  }

  /** Returns whether an envelope is later than all of its stream so far. */
  boolean isNew(Envelope envelope) {
    if (envelope.type == Envelope.Type.DATAGRAM && envelope.leftNanos - now.startNanos < 0) {
      return false; // This node's last run may have had it, or a later one.
    }
    Stream stream = streamOf(envelope);
    if (isPast(stream, envelope)) {
      return hasBegunAgain(stream, envelope);
    }
    // A straggler from an earlier run of its origin can only have come through relays.
    return envelope.run == stream.run
        || stream.run == NO_RUN
        || envelope.reach == 1
        || envelope.leftNanos - stream.leftNanos > 0;
  }

  private static boolean isPast(Stream stream, Envelope envelope) {
    return (envelope.run == stream.run && (short) (envelope.sequence - stream.expected) < 0)
        || (envelope.run == stream.otherRun
            && (short) (envelope.sequence - stream.otherExpected) < 0);
  }

  /**
   * Returns whether an old number is that of a new run, which has drawn the same name. One that was
   * skipped is a straggler, whatever its age says: a host that stalls makes that too low.
   */
  private boolean hasBegunAgain(Stream stream, Envelope envelope) {
    short known = stream.hashes[envelope.sequence % REMEMBERED];
    return envelope.leftNanos - stream.cameNanos > RESTART_FRAMES * now.frameNanos
        && known != SKIPPED
        && known != hashOf(envelope);
  }

  /** On an open air, an outsider may send a packet again. */
  private static short hashOf(Envelope envelope) {
    return (short) (Crc16.of(envelope.content, envelope.length) + envelope.sequence);
  }

  /** Takes a message that {@link #isNew}. */
  void onMessage(Envelope message) {
    Stream stream = streamOf(message);
    Delivery delivery =
        message.type == Envelope.Type.BROADCAST ? Delivery.BROADCAST : Delivery.ADDRESSED;
    follow(stream, message);
    skipTo(stream, message.sequence, delivery);
    stream.hashes[message.sequence % REMEMBERED] = hashOf(message);
    stream.askingFrames = 0;
    stream.leftNanos = message.leftNanos;
    stream.cameNanos = now.nanos;
    if (message.hasExpired(now.nanos) || !user.deliver(message, delivery, now.nanos)) {
      user.missed(stream.originId, stream.port, delivery, message.sequence, 1);
    }
    stream.expected = (message.sequence + 1) & 0xFFFF;
  }

  /** Makes the envelope's run the stream's. */
  private void follow(Stream stream, Envelope envelope) {
    boolean isPast = isPast(stream, envelope);
    if (envelope.run != stream.run) {
      int expected = envelope.run == stream.otherRun ? stream.otherExpected : 0;
      boolean wasUnderWay =
          stream.run == NO_RUN
              && now.frame < STARTING_FRAMES
              && envelope.sequence > MAX_MISSED_AT_START;
      stream.otherRun = stream.run;
      stream.otherExpected = stream.expected;
      stream.run = envelope.run;
      stream.expected = wasUnderWay ? envelope.sequence : expected;
    }
    stream.expected = isPast ? 0 : stream.expected;
  }

  private void skipTo(Stream stream, int sequence, Delivery delivery) {
    int skipped = (sequence - stream.expected) & 0xFFFF;
    if (skipped > 0) {
      user.missed(stream.originId, stream.port, delivery, stream.expected, skipped);
    }
    for (int i = 0; i < Math.min(skipped, REMEMBERED); i++) {
      stream.hashes[(stream.expected + i) % REMEMBERED] = SKIPPED;
    }
    stream.expected = sequence & 0xFFFF;
  }

  /** Takes a neighbour's word of the number that its next broadcast will have. */
  void onMark(Envelope mark) {
    Stream stream = streamOf(mark);
    if (isPast(stream, mark)) {
      return;
    }
    follow(stream, mark);
    stream.cameNanos = now.nanos;
    if (mark.sequence != stream.expected) {
      boolean isAsking =
          stream.askingFrames > 0 && ((mark.sequence - stream.expected) & 0xFFFF) == 1;
      skipTo(stream, mark.sequence - 1, Delivery.BROADCAST);
      if (!isAsking) {
        stream.askingFrames = ASKING_FRAMES;
        ask(stream);
      }
      if (!asking.contains(stream)) {
        asking.add(stream);
      }
    }
  }

  private void ask(Stream stream) {
    Envelope wish = envelopes.take(Envelope.Type.MARK, 0);
    wish.originId = ownId;
    wish.destinationId = stream.originId;
    wish.port = stream.port;
    wish.run = stream.run;
    wish.sequence = (stream.expected + 1) & 0xFFFF;
    wish.leftNanos = now.nanos;
    lanes.add(wish, NodeId.NONE);
  }

  void onFrame() {
    for (int i = asking.size() - 1; i >= 0; i--) {
      Stream stream = asking.get(i);
      if (stream.askingFrames == 1) {
        skipTo(stream, stream.expected + 1, Delivery.BROADCAST);
      }
      if (--stream.askingFrames <= 0) {
        stream.askingFrames = 0;
        asking.remove(i);
      } else if (stream.askingFrames % 2 == 0) {
        ask(stream);
      }
    }
  }
}
