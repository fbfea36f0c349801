package org.d3sync.internal.transport;

import java.util.BitSet;
import java.util.Objects;
import org.d3sync.internal.link.NodeId;
import org.jspecify.annotations.Nullable;

/** One envelope on its way over one hop: which of its bytes are still due, and its number there. */
final class Crossing {
  /** An envelope up to this size waits for the next packet rather than be split. */
  private static final int UNSPLIT_BYTES = 64;

  /** A fragment fills the rest of a packet only if that is more than its own header. */
  private static final int LEAST_FRAGMENT_BYTES = EnvelopeFormat.LEAD_BYTES;

  /** Its number, and the low bits of its offset. */
  private static final int FRAGMENT_FIELD_BYTES = 2;

  final BitSet due = new BitSet(EnvelopeFormat.MAX_BYTES);
  private final byte[] header = new byte[EnvelopeFormat.MAX_HEADER_BYTES];
  private int headerBytes;
  private int sentBytes;
  private int copiesLeft;
  private @Nullable HopFlow flow;
  private @Nullable Envelope envelope;

  int number;

  /** Whether the receiver has all of it, and cannot take it yet. */
  boolean isHeld;

  /** Begins a crossing. One for all neighbours has a number that its repeats will have too. */
  void begin(HopFlow owner, Envelope carried, EnvelopeFormat format, boolean follows) {
    flow = owner;
    envelope = carried;
    headerBytes = format.writeHeader(carried, owner.hopId(), follows, header);
    number = header[EnvelopeFormat.PREFIX_BYTES - 1] & 0xFF;
    sentBytes = 0;
    copiesLeft = carried.isUrgent ? 1 : 0;
    isHeld = false;
    due.clear();
    due.set(0, length());
  }

  HopFlow flow() {
    return Objects.requireNonNull(flow);
  }

  Envelope envelope() {
    return Objects.requireNonNull(envelope);
  }

  int length() {
    return headerBytes + envelope().length;
  }

  /** Returns whether all of it has been on the air. */
  boolean hasLeft() {
    return sentBytes == length();
  }

  /** Makes due again those of these bytes that have been on the air, or else are due anyway. */
  void lacks(int from, int to) {
    due.set(Math.min(from, length()), Math.min(to, length()));
  }

  void has(int from, int to) {
    due.clear(Math.min(from, sentBytes), Math.min(to, sentBytes));
  }

  /** Makes enough due to have the receiver answer. */
  void ask(int bytes) {
    lacks(0, isHeld ? EnvelopeFormat.LEAD_BYTES : bytes);
  }

  /** Returns the bytes of a whole envelope's chunk. */
  static int wholeBytes(int hopId, int headerAndContentBytes) {
    return Chunk.headBytes(hopId) + (hopId == NodeId.NONE ? 0 : 1) + headerAndContentBytes;
  }

  /** Returns how much of an envelope a fragment carries in this room. */
  static int fragmentBytes(int hopId, int roomBytes) {
    return roomBytes - Chunk.headBytes(hopId) - FRAGMENT_FIELD_BYTES;
  }

  /** Returns the bytes of the shortest chunk that holds all of an envelope. */
  static int leastBytes(Envelope envelope, int hopId, int wholeBytes, PacketWriter packet) {
    return hopId == NodeId.NONE
        ? Math.min(wholeBytes, ShortBroadcast.bytesOf(envelope, packet.airNanos()))
        : wholeBytes;
  }

  /** Returns whether an envelope of which nothing has been sent may begin in this packet. */
  static boolean mayBegin(Envelope envelope, int hopId, int wholeBytes, PacketWriter packet) {
    int leastBytes = leastBytes(envelope, hopId, wholeBytes, packet);
    if (leastBytes <= packet.roomBytes()) {
      return true;
    }
    // Nobody repeats a lost fragment of a broadcast unasked.
    boolean staysWhole =
        leastBytes <= packet.capacityBytes()
            && (hopId == NodeId.NONE || leastBytes <= UNSPLIT_BYTES);
    return !staysWhole && fragmentBytes(hopId, packet.roomBytes()) >= LEAST_FRAGMENT_BYTES;
  }

  /** Writes the first of its due bytes as one chunk. Returns false if the packet has no room. */
  boolean write(PacketWriter packet, int afterNumber) {
    int hopId = flow().hopId();
    int from = due.nextSetBit(0);
    int to = due.nextClearBit(from);
    if (from < EnvelopeFormat.LEAD_BYTES) {
      from = 0;
      to = Math.min(length(), Math.max(to, EnvelopeFormat.LEAD_BYTES));
      EnvelopeFormat.stamp(header, envelope(), packet.airNanos(), afterNumber);
    }
    if (to - from == length()) {
      int wholeBytes = wholeBytes(hopId, length() - EnvelopeFormat.PREFIX_BYTES);
      if (!mayBegin(envelope(), hopId, wholeBytes, packet)) {
        return false;
      }
      if (writeWhole(packet, hopId, wholeBytes)) {
        packet.carries(this, from, to);
        return true;
      }
    }
    int room = fragmentBytes(hopId, packet.roomBytes());
    if (room < Math.min(to - from, LEAST_FRAGMENT_BYTES)) {
      return false;
    }
    to = Math.min(to, from + room);
    packet.open(Chunk.FRAGMENT | (from >> Byte.SIZE), hopId);
    packet.put(1, number);
    packet.put(1, from);
    put(packet, from, to);
    packet.carries(this, from, to);
    return true;
  }

  private boolean writeWhole(PacketWriter packet, int hopId, int wholeBytes) {
    if (wholeBytes <= packet.roomBytes()) {
      packet.open(Chunk.WHOLE, hopId);
      packet.put(hopId == NodeId.NONE ? 0 : 1, number);
      put(packet, EnvelopeFormat.PREFIX_BYTES, length());
      return true;
    }
    if (hopId == NodeId.NONE
        && ShortBroadcast.bytesOf(envelope(), packet.airNanos()) <= packet.roomBytes()) {
      ShortBroadcast.write(envelope(), packet);
      return true;
    }
    return false;
  }

  private void put(PacketWriter packet, int from, int to) {
    int contentFrom = Math.max(from, headerBytes);
    if (from < headerBytes) {
      packet.put(header, from, Math.min(to, headerBytes) - from);
    }
    if (to > contentFrom) {
      packet.put(envelope().content, contentFrom - headerBytes, to - contentFrom);
    }
  }

  void onSent(int from, int to) {
    boolean hadLeft = hasLeft();
    boolean isRepeat = from < sentBytes;
    sentBytes = Math.max(sentBytes, to);
    if (copiesLeft > 0 && due.isEmpty()) {
      copiesLeft--;
      due.set(0, length());
    }
    flow().onSent(this, isRepeat, hasLeft() && !hadLeft);
  }
}
