package org.d3sync.internal.transport;

import java.util.ArrayList;
import java.util.List;
import org.d3sync.internal.link.BigEndian;
import org.d3sync.internal.link.NodeId;
import org.d3sync.internal.link.PacketKind;

/** Packs chunks into one packet, and remembers what they were until the packet has left. */
public final class PacketWriter {
  private static final int MAX_CHUNKS = 64;
  private static final int NO_CHUNK = -1;

  private final List<Crossing> crossings = new ArrayList<>(MAX_CHUNKS);
  private final int[] fromBytes = new int[MAX_CHUNKS];
  private final int[] toBytes = new int[MAX_CHUNKS];
  private byte[] packet = new byte[0];
  private int at;
  private int end;
  private int capacityBytes;
  private int lastChunkAt;
  private long airNanos;

  PacketWriter() {}

  void begin(byte[] into, int packetBytes, int senderId, long latestAirNanos) {
    packet = into;
    packet[0] = PacketKind.DATA;
    BigEndian.put(packet, Chunk.SENDER_AT, Chunk.ID_BYTES, senderId);
    at = Chunk.FIRST_AT;
    capacityBytes = Chunk.roomIn(packetBytes);
    end = at + capacityBytes;
    lastChunkAt = NO_CHUNK;
    airNanos = latestAirNanos;
  }

  /** Returns a time by which the packet will be on the air. */
  public long airNanos() {
    return airNanos;
  }

  /** Returns the most bytes that one more chunk may have. */
  public int roomBytes() {
    // The chunk before it would then have to state its length.
    return crossings.size() == MAX_CHUNKS ? 0 : end - at - (isEmpty() ? 0 : 1);
  }

  /** Returns the most bytes that the open chunk may still grow by. */
  int leftBytes() {
    return end - at;
  }

  /** Returns the room of the packet when it was empty. */
  int capacityBytes() {
    return capacityBytes;
  }

  boolean isEmpty() {
    return lastChunkAt == NO_CHUNK;
  }

  int length() {
    return at;
  }

  /** Begins a chunk for one neighbour, or with {@link NodeId#NONE} for all. */
  void open(int bits, int receiverId) {
    begin(bits | (receiverId == NodeId.NONE ? Chunk.FOR_ALL : 0));
    put(Chunk.headBytes(receiverId) - 1, receiverId);
  }

  /** Begins a chunk after which there is no other. */
  void openLast(int firstByte) {
    begin(firstByte);
    end = at;
  }

  private void begin(int firstByte) {
    if (!isEmpty()) {
      int bodyBytes = at - lastChunkAt - 1;
      System.arraycopy(packet, lastChunkAt + 1, packet, lastChunkAt + 2, bodyBytes);
      mark(Chunk.HAS_LENGTH);
      packet[lastChunkAt + 1] = (byte) bodyBytes;
      at++;
    }
    lastChunkAt = at;
    put(1, firstByte);
  }

  /** Sets more bits in the first byte of the open chunk. */
  void mark(int bits) {
    packet[lastChunkAt] = (byte) (packet[lastChunkAt] | bits);
  }

  void put(int bytes, int value) {
    BigEndian.put(packet, at, bytes, value);
    at += bytes;
  }

  void put(byte[] source, int from, int count) {
    System.arraycopy(source, from, packet, at, count);
    at += count;
  }

  /** Notes that the packet carries these bytes of an envelope. */
  void carries(Crossing crossing, int from, int to) {
    fromBytes[crossings.size()] = from;
    toBytes[crossings.size()] = to;
    crossings.add(crossing);
    crossing.due.clear(from, to);
  }

  boolean carriesEnvelopes() {
    return !crossings.isEmpty();
  }

  void onSent() {
    for (int i = 0; i < crossings.size(); i++) {
      crossings.get(i).onSent(fromBytes[i], toBytes[i]);
    }
    crossings.clear();
  }

  /** Makes due again what a packet carries that has not left. */
  void takeBack() {
    for (int i = 0; i < crossings.size(); i++) {
      crossings.get(i).due.set(fromBytes[i], toBytes[i]);
    }
    crossings.clear();
  }
}
