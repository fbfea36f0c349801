package org.d3sync.internal.transport;

import static org.d3sync.internal.link.BigEndian.get;
import static org.d3sync.internal.link.BigEndian.put;

import java.util.List;
import java.util.zip.CRC32C;
import org.d3sync.internal.link.NodeId;
import org.jspecify.annotations.Nullable;

/**
 * An envelope as the bytes of one hop; docs/wire-format.md has the layout. They begin with a prefix
 * that only a fragmented envelope carries. Its length and checksum keep the fragments of two
 * envelopes apart, and tell a repeat from a new envelope with the same number.
 */
final class EnvelopeFormat {
  static final int PREFIX_BYTES = 4;

  /** A first fragment holds at least this much: all that changes from one try to the next. */
  static final int LEAD_BYTES = PREFIX_BYTES + 1 + Ages.BYTES + 1;

  static final int MAX_HEADER_BYTES = LEAD_BYTES + 20;
  static final int MAX_BYTES = MAX_HEADER_BYTES + Message.MAX_BYTES;

  private static final int TRANSIT_AT = PREFIX_BYTES + 1;
  private static final int AFTER_AT = TRANSIT_AT + Ages.BYTES;
  private static final int CHECKSUM_BITS = 20;
  private static final int ID_BYTES = 3;
  private static final int SERVICE_PORTS_FROM = 256;
  private static final List<Envelope.Type> TYPES = List.of(Envelope.Type.values());

  // The first byte of flags. Its lowest three bits are the type.
  private static final int TYPE_MASK = 0x07;
  private static final int FIRST_RELIABLE = 0x07;
  private static final int RELAYED = 0x08;
  private static final int ONWARD = 0x10;
  private static final int HAS_PORT = 0x20;
  private static final int FOLLOWS = 0x40;
  private static final int MORE_FLAGS = 0x80;

  // The second.
  private static final int SERVICE = 0x01;
  private static final int EXPIRES = 0x02;
  private static final int HELD = 0x04;
  private static final int LATEST = 0x08;
  private static final int VOID = 0x10;
  private static final int FOR_GATEWAY = 0x20;
  private static final int KEPT = 0x40;
  private static final int AGE_IS_LOWER_BOUND = 0x80;

  private final int ownId;
  private final Envelopes envelopes;
  private final CRC32C checksum = new CRC32C();
  private final Envelope parsed = new Envelope(0);
  private byte[] bytes = new byte[0];
  private int at;
  private int end;

  EnvelopeFormat(int ownId, Envelopes envelopes) {
    this.ownId = ownId;
    this.envelopes = envelopes;
  }

  /**
   * Writes the prefix and the header, and returns their length.
   *
   * @param hopId {@link NodeId#NONE} for all neighbours
   * @param follows whether to leave room for the number of the envelope that it must not overtake
   */
  int writeHeader(Envelope envelope, int hopId, boolean follows, byte[] into) {
    int moreFlags = moreFlagsOf(envelope);
    int flags =
        flagsOf(envelope, hopId) | (follows ? FOLLOWS : 0) | (moreFlags == 0 ? 0 : MORE_FLAGS);
    into[PREFIX_BYTES] = (byte) flags;
    bytes = into;
    at = stableFrom(into);
    write(moreFlags != 0, 1, moreFlags);
    write((flags & HAS_PORT) != 0, 1, envelope.port);
    write((flags & RELAYED) != 0, ID_BYTES, envelope.originId);
    write((flags & RELAYED) != 0, 1, envelope.hops);
    write((flags & ONWARD) != 0, ID_BYTES, envelope.destinationId);
    write(envelope.type == Envelope.Type.BROADCAST && hopId != NodeId.NONE, 1, envelope.reach);
    write(true, runBytes(envelope.type), envelope.run);
    write(true, sequenceBytes(envelope.type), envelope.sequence);
    write((moreFlags & HELD) != 0, Ages.BYTES, Ages.atLeast(envelope.heldNanos));
    write((moreFlags & EXPIRES) != 0, Ages.BYTES, Ages.atMost(envelope.lifetimeNanos));
    begin(into, at);
    checksum.update(envelope.content, 0, envelope.length);
    put(into, 0, PREFIX_BYTES, prefix(at + envelope.length));
    return at;
  }

  /** Returns what {@link #writeHeader} would, without the prefix. */
  int headerBytes(Envelope envelope, int hopId, boolean follows) {
    int flags = flagsOf(envelope, hopId);
    int moreFlags = moreFlagsOf(envelope);
    return leastHeaderBytes(envelope.type)
        + (follows ? 1 : 0)
        + (moreFlags != 0 ? 1 : 0)
        + ((flags & HAS_PORT) != 0 ? 1 : 0)
        + ((flags & RELAYED) != 0 ? ID_BYTES + 1 : 0)
        + ((flags & ONWARD) != 0 ? ID_BYTES : 0)
        + (envelope.type == Envelope.Type.BROADCAST && hopId != NodeId.NONE ? 1 : 0)
        + Ages.BYTES * Integer.bitCount(moreFlags & (HELD | EXPIRES));
  }

  /** Returns the length of the header of a plain message for a neighbour. */
  static int leastHeaderBytes(Envelope.Type type) {
    return 1 + Ages.BYTES + runBytes(type) + sequenceBytes(type);
  }

  private static int flagsOf(Envelope envelope, int hopId) {
    boolean isOnward = envelope.destinationId != NodeId.NONE && envelope.destinationId != hopId;
    return (envelope.isFirst ? FIRST_RELIABLE : TYPES.indexOf(envelope.type))
        | (envelope.hops > 0 ? RELAYED : 0)
        | (isOnward ? ONWARD : 0)
        | (envelope.port % SERVICE_PORTS_FROM != 0 ? HAS_PORT : 0);
  }

  private static int moreFlagsOf(Envelope envelope) {
    return (envelope.port >= SERVICE_PORTS_FROM ? SERVICE : 0)
        | (envelope.lifetimeNanos != Message.FOR_EVER ? EXPIRES : 0)
        | (envelope.heldNanos > 0 ? HELD : 0)
        // Only a relay needs to know.
        | (envelope.isLatest && envelope.reach != 1 ? LATEST : 0)
        | (envelope.isVoid ? VOID : 0)
        | (envelope.isForGateway ? FOR_GATEWAY : 0)
        | (envelope.isKept ? KEPT : 0)
        | (envelope.isAgeLowerBound ? AGE_IS_LOWER_BOUND : 0);
  }

  private static int runBytes(Envelope.Type type) {
    return switch (type) {
      case ROUTES, ECHO -> 0;
      case DATAGRAM, BROADCAST, MARK -> 1;
      case RELIABLE, CONFIRMATION -> 3;
    };
  }

  private static int sequenceBytes(Envelope.Type type) {
    return switch (type) {
      case ROUTES -> 0;
      case DATAGRAM, BROADCAST, MARK, ECHO -> 2;
      case RELIABLE, CONFIRMATION -> 3;
    };
  }

  private void write(boolean isPresent, int count, int value) {
    if (isPresent) {
      put(bytes, at, count, value);
      at += count;
    }
  }

  /** Writes into a header what holds for a try that is on the air by this time. */
  static void stamp(byte[] header, Envelope envelope, long airNanos, int afterNumber) {
    put(header, TRANSIT_AT, Ages.BYTES, Ages.atLeast(airNanos - envelope.leftNanos));
    if (follows(header)) {
      header[AFTER_AT] = (byte) afterNumber;
    }
  }

  private static boolean follows(byte[] header) {
    return (header[PREFIX_BYTES] & FOLLOWS) != 0;
  }

  /** Returns the number of the envelope that must be taken first, or else its own. */
  static int afterNumber(byte[] header, int ownNumber) {
    return follows(header) ? get(header, AFTER_AT, 1) : ownNumber;
  }

  static long transitNanos(byte[] header) {
    return Ages.nanos(get(header, TRANSIT_AT, Ages.BYTES));
  }

  static int statedPrefix(byte[] header) {
    return get(header, 0, PREFIX_BYTES);
  }

  /** Returns the length of all of an envelope's bytes. */
  static int lengthOf(int prefix) {
    return prefix >>> CHECKSUM_BITS;
  }

  /** Returns the prefix that these bytes should have. It is never 0. */
  int prefixOf(byte[] whole, int length) {
    begin(whole, length);
    return prefix(length);
  }

  private void begin(byte[] header, int length) {
    checksum.reset();
    checksum.update(header[PREFIX_BYTES]);
    checksum.update(header, stableFrom(header), Math.max(0, length - stableFrom(header)));
  }

  private int prefix(int length) {
    return (length << CHECKSUM_BITS) | ((int) checksum.getValue() & ((1 << CHECKSUM_BITS) - 1));
  }

  private static int stableFrom(byte[] header) {
    return follows(header) ? AFTER_AT + 1 : AFTER_AT;
  }

  /** Returns the envelope, without its time of leaving, or null if the bytes are none. */
  @Nullable Envelope read(byte[] whole, int length, int senderId, boolean isForAll) {
    bytes = whole;
    at = stableFrom(whole);
    end = length;
    int flags = whole[PREFIX_BYTES];
    int moreFlags = read((flags & MORE_FLAGS) != 0, 1, 0);
    parsed.isFirst = (flags & TYPE_MASK) == FIRST_RELIABLE;
    parsed.type = parsed.isFirst ? Envelope.Type.RELIABLE : TYPES.get(flags & TYPE_MASK);
    boolean isBroadcast = parsed.type == Envelope.Type.BROADCAST;
    parsed.port =
        read((flags & HAS_PORT) != 0, 1, 0) + ((moreFlags & SERVICE) != 0 ? SERVICE_PORTS_FROM : 0);
    parsed.originId = read((flags & RELAYED) != 0, ID_BYTES, senderId);
    parsed.hops = read((flags & RELAYED) != 0, 1, 0) + 1;
    parsed.destinationId =
        read((flags & ONWARD) != 0, ID_BYTES, isForAll || isBroadcast ? NodeId.NONE : ownId);
    parsed.reach = read(isBroadcast && !isForAll, 1, isForAll ? 1 : Message.ANY_HOPS);
    parsed.run = read(true, runBytes(parsed.type), 0);
    parsed.sequence = read(true, sequenceBytes(parsed.type), 0);
    parsed.heldNanos = Ages.nanos(read((moreFlags & HELD) != 0, Ages.BYTES, 0));
    parsed.lifetimeNanos = Ages.nanos(read((moreFlags & EXPIRES) != 0, Ages.BYTES, 0));
    parsed.isLatest = (moreFlags & LATEST) != 0;
    parsed.isVoid = (moreFlags & VOID) != 0;
    parsed.isForGateway = (moreFlags & FOR_GATEWAY) != 0;
    parsed.isKept = (moreFlags & KEPT) != 0;
    parsed.isAgeLowerBound = (moreFlags & AGE_IS_LOWER_BOUND) != 0;
    if (at > end || end - at > Message.MAX_BYTES) {
      return null;
    }
    Envelope envelope = envelopes.copyHeader(parsed, end - at);
    envelope.append(whole, at, end - at);
    envelope.fromId = senderId;
    return envelope;
  }

  private int read(boolean isPresent, int count, int otherwise) {
    if (!isPresent) {
      return otherwise;
    }
    at += count;
    return at > end ? otherwise : get(bytes, at - count, count);
  }
}
